// A plan on its way to becoming a job: its file, and the terms that the user has changed.

import { call } from "../app/connect.js";
import { textFile, textOf } from "../app/files.js";

const FORM_FILE = "dashboard-terms.toml";
const CREW_TABLE = "[[crew]]\n";

/** Changed terms as a TOML file. A JSON string is also a TOML string. Keys such as "crew.size" make one crew rule. */
function termsFile(changes) {
  const lines = Object.entries(changes).map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`);
  const flat = lines.filter((line) => !line.startsWith("crew."));
  const crew = lines
    .filter((line) => !flat.includes(line) && !line.endsWith('"none"\n'))
    .map((line) => line.replace("crew.", ""));
  return textFile(FORM_FILE, [...flat, crew.length ? CREW_TABLE : "", ...crew].join(""));
}

function changesIn(file) {
  const entries = (text, prefix) =>
    [...text.matchAll(/^(\w+) = (".*")$/gm)].map(([, key, value]) => [prefix + key, JSON.parse(value)]);
  const [flat, crew = ""] = textOf(file).split(CREW_TABLE);
  return Object.fromEntries([...entries(flat, ""), ...entries(crew, "crew.")]);
}

const importPlan = (source, signal) => call("PlanService/ImportPlan", { source }, signal);

/** Reads the plan with `changes` on top of it. Gives an ImportPlanResponse with the `source` to keep beside it. */
export async function readDraft({ source, base }, changes, signal) {
  const terms = Object.keys(changes).length ? await termsFile(changes) : undefined;
  if (!base) return { ...(await importPlan({ ...source, terms }, signal)), source: { ...source, terms } };
  // A plan takes one terms file, so changes on top of the user's own file apply to the instance that it gave.
  const file = await textFile("plan.json", JSON.stringify(base.instance));
  return { ...(await importPlan({ file, terms }, signal)), baselineSchedule: base.baselineSchedule, source };
}

export async function draftOfSource(source, signal) {
  const plan = await importPlan(source, signal);
  return { source, base: source.terms && plan, changes: {}, plan, settings: {} };
}

export async function draftOfJob({ request }, signal) {
  const { source, settings = {} } = request;
  const fromForm = source?.terms?.name === FORM_FILE;
  const draft = fromForm
    ? { source: { ...source, terms: undefined }, changes: changesIn(source.terms) }
    : { source, base: request, changes: {} };
  return { ...draft, settings, plan: await readDraft(draft, draft.changes, signal) };
}

/**
 * What one page leaves for the next: the draft that the home page has read, and by job id the warnings that came only
 * with the changed terms, which the terms page had no chance to show.
 */
export const opened = { draft: undefined, newWarnings: new Map() };
