// A plan on its way to becoming a job: its file, and the terms that the user has changed.

import { call } from "../app/connect.js";
import { textFile, textOf } from "../app/files.js";
import { caveatsAfter } from "./provenance.js";
import { changesIn, keysOfKind, termsText, withAdopted } from "./terms-file.js";

const FORM_FILE = "dashboard-terms.toml";
const MOST_CAVEATS = 200;

const importPlan = (source, signal, baselineSchedule) =>
  call("PlanService/ImportPlan", { source, baselineSchedule }, signal);

/** The source with `changes` as its terms file, or as a second one if it has the user's own. */
async function withChanges(source, changes) {
  if (!Object.keys(changes).length) return source;
  return { ...source, [source.terms ? "moreTerms" : "terms"]: await textFile(FORM_FILE, termsText(changes)) };
}

/** The reverse of `withChanges`. */
function withoutChanges(source) {
  const slot = ["terms", "moreTerms"].find((name) => source?.[name]?.name === FORM_FILE);
  return slot
    ? { source: { ...source, [slot]: undefined }, changes: changesIn(textOf(source[slot])) }
    : { source, changes: {} };
}

/** Both sets of changes. The adopted lines of each are numbered from 1, and all stay. */
function together(earlier, later) {
  const adopted = keysOfKind(later, "adopted");
  const typed = Object.entries(later).filter(([key]) => !adopted.includes(key));
  return { ...adopted.map((key) => later[key]).reduce(withAdopted, earlier), ...Object.fromEntries(typed) };
}

/**
 * Reads the plan with `changes` on top of it. Gives an ImportPlanResponse with the `source` to keep beside it. With a
 * `base`, which is a job's request, the changes apply to that instance and the file is not read.
 */
export async function readDraft({ source, base }, changes, signal) {
  if (!base) {
    const changed = await withChanges(source, changes);
    return { ...(await importPlan(changed, signal)), source: changed };
  }
  const file = await textFile("plan.json", JSON.stringify(base.instance));
  const plan = await importPlan(await withChanges({ file }, changes), signal, base.baselineSchedule);
  // The job's own caveats have the gaps, as its file showed them.
  const warnings = (plan.warnings ?? []).filter(({ code }) => code !== "GAPS");
  // Other terms can move a deadline that was assumed.
  const moved = plan.instance.deadlineDay !== base.instance.deadlineDay && { deadline: "" };
  const caveats = caveatsAfter(base.provenance?.caveats, { ...changes, ...moved }, plan.terms);
  const earlier = withoutChanges(base.source);
  return {
    ...plan,
    warnings,
    baselineSchedule: plan.baselineSchedule ?? base.baselineSchedule,
    provenance: { ...base.provenance, caveats: [...caveats, ...warnings].slice(0, MOST_CAVEATS) },
    source: earlier.source && (await withChanges(earlier.source, together(earlier.changes, changes))),
  };
}

export async function draftOfSource(source, signal) {
  return { source, changes: {}, plan: await importPlan(source, signal), settings: {} };
}

/** The draft, read again with these changes in place of its own. */
export async function redrafted(draft, changes, signal) {
  return { ...draft, changes, typed: {}, plan: await readDraft(draft, changes, signal) };
}

/**
 * Adds lines of TOML to a draft's terms, and opens the form, which lists them and can remove them. For a job, pass what
 * `draftOfJob` gives. Rejects, and changes nothing, if the plan cannot be read with them.
 */
export async function adoptTerms(tomlText, draft = opened.draft, signal = undefined) {
  opened.draft = await redrafted(draft, withAdopted({ ...draft.changes, ...draft.typed }, tomlText), signal);
  location.hash = "#/terms";
}

/** The order of a map's keys is arbitrary. */
const canonical = (message) =>
  JSON.stringify(message, (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );

/** From the job's file if that gives the job's plan. A program may have changed the instance, or sent no file. */
export async function draftOfJob({ request }, signal) {
  const draft = { ...withoutChanges(request.source), settings: request.settings ?? {} };
  const fromForm = Object.keys(draft.changes).length > 0;
  try {
    const plan = draft.source && (await readDraft(draft, draft.changes, signal));
    const gives = (part) => canonical(plan[part]) === canonical(request[part]);
    // A job of the form's from before there were provenances came from its file, however that reads today.
    if (plan && ((fromForm && !request.provenance) || ["instance", "baselineSchedule"].every(gives)))
      return { ...draft, plan };
  } catch (error) {
    if (error.code !== "invalid_argument") throw error;
  }
  return { ...draft, base: request, changes: {}, plan: await readDraft({ base: request }, {}, signal) };
}

/**
 * What one page leaves for the next: the draft that the form at #/terms shows, and by job id the warnings that came only
 * with the changed terms, which the terms page had no chance to show.
 */
export const opened = { draft: undefined, newWarnings: new Map() };
