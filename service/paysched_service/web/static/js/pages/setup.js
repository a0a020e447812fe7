// Between a plan and its job: what was read, the contract, and how long to search.

import { call } from "../app/connect.js";
import { draftOfJob, draftOfSource, opened, readDraft } from "../app/draft.js";
import { fileButton, fileMessage } from "../app/files.js";
import { jobAddress, loadJob } from "../app/jobs.js";
import { feedback, field, heading, waiting } from "../app/page.js";
import { termsForm } from "../app/terms-form.js";
import { fill, html } from "../common/dom.js";
import { count, duration, formatsFor } from "../common/format.js";
import { card, disclosure, facts, findingList, select } from "../common/parts.js";
import { ALGORITHMS } from "../result/basis.js";
import { projectOutline } from "../result/view.js";

const SECONDS = [2, 10, 30, 60, 300, 1800];
const DEFAULT_SECONDS = 10;
const WARNINGS_SHOWN = 4;
const LONGEST_NAME = 200;

export function setupPage(signal) {
  if (opened.draft) return setup(opened.draft, signal);
  location.replace("#/");
  return [heading("New plan"), waiting("Loading…")];
}

export async function runAgainPage(signal, id) {
  return setup(await draftOfJob(await loadJob(id, signal), signal), signal);
}

function setup(draft, signal, page = html("div")) {
  const { instance, terms } = draft.plan;
  const title = instance.name || draft.source?.file.name || "Project";
  const contract = termsForm(terms);
  const search = searchForm(title, draft.settings);
  const status = feedback();

  async function start() {
    let plan;
    try {
      const changes = contract.changes();
      plan = Object.keys(changes).length ? await readDraft(draft, { ...draft.changes, ...changes }, signal) : draft.plan;
      contract.mark([]);
    } catch (error) {
      if (contract.mark(error.faults ?? [])) return;
      throw error;
    }
    const request = { instance: plan.instance, baselineSchedule: plan.baselineSchedule, source: plan.source ?? draft.source, ...search.choices() };
    location.hash = jobAddress(await call("JobService/CreateJob", request, signal));
  }

  async function reread(change) {
    const next = await draftOfSource({ ...draft.source, ...change }, signal);
    setup({ ...next, settings: search.choices().settings }, signal, page).querySelector("h1").focus();
  }

  const onsubmit = (event) => {
    event.preventDefault();
    status.run("Starting…", "The search could not start", start);
  };
  const go = card("Search", "", search.element, status.element, html("button.primary.large", "Find the best schedule"));
  const form = html("form.setup", { onsubmit }, html("div.stack", planCard(draft, reread), contract.element), html("div.side", go));
  return fill(page, heading(title, projectOutline(instance, formatsFor(instance))), form);
}

function planCard({ source, plan }, reread) {
  const { projects = [], warnings = [], baselineSchedule } = plan;
  const status = feedback();
  const change = (makeChange) => status.run("Reading…", "That could not be read", async () => reread(await makeChange()));
  const options = projects.map(({ id, name, activityCount = 0 }) => [id, `${name || id} (${count(activityCount, "activity", "activities")})`]);
  const onchange = ({ target }) => change(() => ({ project: target.value }));
  const onTerms = (file) => change(async () => ({ terms: await fileMessage(file) }));
  const [shown, more] = [warnings.slice(0, WARNINGS_SHOWN), warnings.slice(WARNINGS_SHOWN)];
  return card(
    "Plan",
    "",
    facts([
      ["File", source?.file.name],
      ["Project", projects.length > 1 && select({ "aria-label": "Project", onchange }, options, projects.find(({ selected }) => selected)?.id)],
      ["Gain is measured against", baselineSchedule ? "The plan’s own dates" : "A plain schedule, as early as possible"],
      ["Rates, due dates and other crews", source && [source.terms && `${source.terms.name} `, fileButton("button.link", source.terms ? "Replace" : "Add a terms file", onTerms)]],
    ]),
    status.element,
    shown.length && html("div.notice.warning", html("strong", "Worth checking"), findingList(shown), more.length && disclosure(`${more.length} more`, findingList(more))),
  );
}

function searchForm(name, settings) {
  const seconds = settings.timeLimitSeconds ?? DEFAULT_SECONDS;
  const limits = [...new Set([...SECONDS, seconds])].sort((a, b) => a - b).map((limit) => [limit, duration(limit)]);
  const time = select({ name: "time" }, limits, seconds);
  const method = select({ name: "method" }, Object.entries(ALGORITHMS), settings.algorithm);
  const title = html("input", { name: "title", value: name.slice(0, LONGEST_NAME), maxlength: LONGEST_NAME, autocomplete: "off" });
  return {
    element: [field("Job name", title), field("Search for", time, "You can stop sooner and keep the best."), field("Method", method)],
    choices: () => ({ displayName: title.value, settings: { ...settings, timeLimitSeconds: Number(time.value), algorithm: method.value } }),
  };
}
