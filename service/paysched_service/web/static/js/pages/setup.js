// Between a plan and its job: what was read, the contract, and how long to search.

import { call } from "../app/connect.js";
import { draftOfJob, draftOfSource, opened, readDraft } from "../app/draft.js";
import { fileButton, fileMessage } from "../app/files.js";
import { jobAddress, loadJob } from "../app/jobs.js";
import { feedback, field, heading, waiting } from "../app/page.js";
import { termsForm, withCrewTerms } from "../app/terms-form.js";
import { fill, html } from "../common/dom.js";
import { count, duration, formatsFor } from "../common/format.js";
import { card, disclosure, facts, findingList, notice, select } from "../common/parts.js";
import { ALGORITHMS } from "../result/basis.js";
import { projectOutline } from "../result/view.js";

const SECONDS = [2, 10, 30, 60, 300, 1800];
const DEFAULT_SECONDS = 10;
const WARNINGS_SHOWN = 4;
const CHANGES_NAMED = 2;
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
  const { instance } = draft.plan;
  const terms = withCrewTerms(draft.plan.terms, draft.changes);
  const title = instance.name || draft.source?.file.name || "Project";
  const contract = termsForm(terms, draft.typed);
  const search = searchForm(draft.settings);
  const allChanges = () => ({ ...draft.changes, ...contract.changes() });
  const status = feedback();

  async function start() {
    let plan;
    try {
      plan = Object.keys(contract.changes()).length ? await readDraft(draft, allChanges(), signal) : draft.plan;
      contract.mark([]);
    } catch (error) {
      if (contract.mark(error.faults ?? [])) return;
      throw error;
    }
    const request = {
      instance: plan.instance,
      baselineSchedule: plan.baselineSchedule,
      source: plan.source ?? draft.source,
      ...search.choices(),
    };
    location.hash = jobAddress(await call("JobService/CreateJob", request, signal));
  }

  async function reread(change) {
    const next = await draftOfSource({ ...draft.source, ...change }, signal);
    setup({ ...next, typed: allChanges(), settings: search.choices().settings }, signal, page)
      .querySelector("h1")
      .focus();
  }

  const onsubmit = (event) => {
    event.preventDefault();
    status.run("Starting…", "The search could not start", start);
  };
  const go = card("Search", "", search.element, status.element, html("button.primary.large", "Find the best schedule"));
  const oninput = () => search.suggestName(nameFor(title, terms, allChanges()));
  oninput();
  const form = html(
    "form.setup",
    { onsubmit, oninput },
    html("div.stack", planCard(draft, reread), contract.element),
    html("div.side", go),
  );
  return fill(page, heading(title, projectOutline(instance, formatsFor(instance))), form);
}

/** "Tower (days to pay: 60)", so that a list of jobs tells them apart. */
function nameFor(title, terms, changes) {
  const inWords = ({ key, label }) =>
    `${label.replace(" (%)", "").toLowerCase()}: ${changes[key]}${label.endsWith("(%)") && Number(changes[key]) ? "%" : ""}`;
  const changed = terms.filter(({ key }) => key in changes).map(inWords);
  if (changed.length > CHANGES_NAMED) return `${title} (${changed.length} terms changed)`;
  return changed.length ? `${title} (${changed.join(", ")})` : title;
}

function planCard({ source, plan }, reread) {
  const { projects = [], warnings = [], baselineSchedule } = plan;
  const status = feedback();
  const change = (makeChange) =>
    status.run("Reading…", "That could not be read", async () => reread(await makeChange()));
  const options = projects.map(({ id, name, activityCount = 0 }) => [
    id,
    `${name || id} (${count(activityCount, "activity", "activities")})`,
  ]);
  const onchange = ({ target }) => change(() => ({ project: target.value }));
  const onTerms = (file) => change(async () => ({ terms: await fileMessage(file) }));
  const [shown, more] = [warnings.slice(0, WARNINGS_SHOWN), warnings.slice(WARNINGS_SHOWN)];
  return card(
    "Plan",
    "",
    facts([
      ["File", source?.file.name],
      [
        "Project",
        projects.length > 1 &&
          select({ "aria-label": "Project", onchange }, options, projects.find(({ selected }) => selected)?.id),
      ],
      [
        "Gain is measured against",
        baselineSchedule ? "The plan’s own dates" : "A plain schedule, as early as possible",
      ],
      [
        "Rates, and terms for single activities",
        source && [
          source.terms && `${source.terms.name} `,
          fileButton("button.link", source.terms ? "Replace" : "Add a terms file", onTerms),
        ],
      ],
    ]),
    status.element,
    shown.length &&
      notice(
        "warning",
        "Worth checking",
        findingList(shown),
        more.length && disclosure(`${more.length} more`, findingList(more)),
      ),
  );
}

function searchForm(settings) {
  const seconds = settings.timeLimitSeconds ?? DEFAULT_SECONDS;
  const limits = [...new Set([...SECONDS, seconds])].sort((a, b) => a - b).map((limit) => [limit, duration(limit)]);
  const time = select({ name: "time" }, limits, seconds);
  const method = select({ name: "method" }, Object.entries(ALGORITHMS), settings.algorithm);
  const title = html("input", { name: "title", maxlength: LONGEST_NAME, autocomplete: "off" });
  return {
    element: [
      field("Job name", title),
      field("Search for", time, "You can stop sooner and keep the best."),
      field("Method", method),
    ],
    // Once the user has typed a name, the browser stops showing the default one.
    suggestName: (name) => (title.defaultValue = [...name].slice(0, LONGEST_NAME).join("")),
    choices: () => ({
      displayName: title.value,
      settings: { ...settings, timeLimitSeconds: Number(time.value), algorithm: method.value },
    }),
  };
}
