// Between a plan and its job: what was read, the contract, and how long to search.

import { call } from "../app/connect.js";
import { jobAddress, loadJob } from "../app/jobs.js";
import { feedback, heading, waiting } from "../app/page.js";
import { fill, html } from "../common/dom.js";
import { formatsFor } from "../common/format.js";
import { card } from "../common/parts.js";
import { projectOutline } from "../result/view.js";
import { adoptedCard } from "../setup/adopted-card.js";
import { draftOfJob, draftOfSource, opened, readDraft, redrafted } from "../setup/draft.js";
import { planCard } from "../setup/plan-card.js";
import { nameFor, searchForm } from "../setup/search-form.js";
import { keyAt, keysOfKind } from "../setup/terms-file.js";
import { formTerms, termsForm, withPresets } from "../setup/terms-form.js";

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
  const terms = formTerms(draft.plan, draft.changes);
  const title = instance.name || draft.source?.file.name || "Project";
  const contract = termsForm(terms, draft);
  const search = searchForm(draft.settings);
  const allChanges = () => withPresets({ ...draft.changes, ...contract.changes() }, terms);
  const status = feedback();

  async function start() {
    if (!contract.settle()) return;
    let plan;
    try {
      plan = Object.keys(contract.changes()).length ? await readDraft(draft, allChanges(), signal) : draft.plan;
      contract.mark([]);
    } catch (error) {
      const faults = (error.faults ?? []).map((fault) => ({ ...fault, field: keyAt(fault.field, allChanges()) }));
      if (contract.mark(faults)) return;
      throw error;
    }
    const request = {
      instance: plan.instance,
      baselineSchedule: plan.baselineSchedule,
      provenance: plan.provenance,
      source: plan.source ?? draft.source,
      ...search.choices(),
    };
    const job = await call("JobService/CreateJob", request, signal);
    const isNew = ({ message }) => !draft.plan.warnings?.some((shown) => shown.message === message);
    opened.newWarnings.set(job.id, plan.warnings?.filter(isNew));
    location.hash = jobAddress(job);
  }

  function show(next) {
    const shown = { ...next, settings: search.choices().settings };
    if (opened.draft === draft) opened.draft = shown;
    setup(shown, signal, page).querySelector("h1").focus();
  }

  async function reread(change) {
    const adopted = keysOfKind(draft.changes, "adopted").map((key) => [key, draft.changes[key]]);
    const source = { ...draft.source, ...change };
    const next = await (adopted.length
      ? redrafted({ source }, Object.fromEntries(adopted), signal)
      : draftOfSource(source, signal));
    show({ ...next, typed: allChanges() });
  }

  async function unadopt(key) {
    const { [key]: _, ...changes } = draft.changes;
    show({ ...(await redrafted(draft, changes, signal)), typed: contract.changes() });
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
    html("div.stack", adoptedCard(draft.changes, unadopt), planCard(draft, reread), contract.element),
    html("div.side", go),
  );
  return fill(page, heading(title, projectOutline(instance, formatsFor(instance))), form);
}
