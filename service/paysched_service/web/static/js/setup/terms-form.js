// The contract in everyday words. The service names and explains the terms; this file arranges them.

import { field } from "../app/page.js";
import { html } from "../common/dom.js";
import { sentence } from "../common/format.js";
import { card, disclosure, select } from "../common/parts.js";
import { lockForm } from "./lock-form.js";
import { resourceTable, resourceTerms } from "./resource-table.js";

const KEEPING = "Keep as planned";
const GROUPS = {
  "Getting paid": ["billing", "days_to_pay", "retention_percent", "margin_percent", "price", "advance_percent"],
  "Your money": ["yearly_interest_percent", "overhead_per_day", "credit_limit"],
  Dates: ["deadline", "due", "penalty_per_day"],
  "Ways of working": ["crew.size", "crew.efficiency_percent", "whole_crews", "exempt_plant"],
  "Interruptions and changes of crew": [
    "interruptible",
    "restart_cost",
    "min_run_days",
    "may_change_crew",
    "crew_change_cost",
  ],
  [KEEPING]: ["lock_weeks", "least_float_days", "keep_gaps"],
};
// The service lists the terms of the whole project. These two make a rule for every activity.
const CREW_TERMS = [
  {
    key: "crew.size",
    label: "Another crew size",
    description: "Lets the search use another crew, such as 1.5 times the plan’s own. Blank: none.",
  },
  {
    key: "crew.efficiency_percent",
    label: "Its efficiency (%)",
    description: "What each of them gets done, against the plan’s own crew. Blank: 100.",
  },
];
export const ON_FOR_NEW_CREWS = ["whole_crews", "exempt_plant"];
// These take a number as well as their words.
const OPEN_ENDED = ["billing"];

const isAssumed = ({ origin }) => origin === "TERM_ORIGIN_DEFAULT";

function controlFor({ key, label, value = "", choices, blank = "as in the plan", isCell }) {
  const naming = { name: key, "aria-label": isCell && label };
  if (choices && !OPEN_ENDED.includes(key)) {
    return select(
      naming,
      [...new Set([value, ...choices])].map((choice) => [choice, choice || blank]),
      value,
    );
  }
  return html("input", { ...naming, value, autocomplete: "off", list: choices && `choices-${key}` });
}

function fieldFor(term, control) {
  const { key, label, description, choices, reason } = term;
  const help = reason ? sentence(reason) : description;
  const element = field([label, isAssumed(term) && html("span.badge.assumed", "Assumed")], control, help);
  if (OPEN_ENDED.includes(key))
    element.append(
      html(
        "datalist",
        { id: `choices-${key}` },
        choices?.map((value) => html("option", { value })),
      ),
    );
  return element;
}

/** The controls and fields for `terms`, by key. `changes()` gives the values that differ from those shown at first. */
export function termFields(terms) {
  const controls = new Map(terms.map((term) => [term.key, controlFor(term)]));
  function changes() {
    const changed = terms.filter(({ key, value = "" }) => controls.get(key).value.trim() !== value);
    return Object.fromEntries(changed.map(({ key }) => [key, controls.get(key).value.trim() || "none"]));
  }
  return {
    controls,
    changes,
    fields: new Map(
      terms.filter(({ isCell }) => !isCell).map((term) => [term.key, fieldFor(term, controls.get(term.key))]),
    ),
  };
}

/** The service's terms, the crew's as `changes` last set them, and each resource's. Only a plan with dates has gaps. */
export const formTerms = ({ terms, instance }, changes) => [
  ...terms
    .filter(({ key, value }) => key !== "keep_gaps" || value)
    .map((term) =>
      ON_FOR_NEW_CREWS.includes(term.key) && !term.value ? { ...term, value: "yes", isPreset: true } : term,
    ),
  ...CREW_TERMS.map((term) => ({ ...term, value: changes[term.key] === "none" ? "" : changes[term.key] })),
  ...resourceTerms(instance.resources ?? []),
];

/** The changes with the presets that their crew rule is to have. A terms file's own crews get none. */
export function withPresets(changes, terms) {
  const hasCrew = CREW_TERMS.some(({ key }) => (changes[key] ?? "none") !== "none");
  const presets = terms.filter(({ isPreset }) => isPreset && hasCrew).map(({ key, value }) => [key, value]);
  return { ...Object.fromEntries(presets), ...changes };
}

/**
 * A draft's `typed` are changes to keep that its plan was not read with. `settle()` tells whether the form can be sent.
 * `mark(faults)` shows each fault beside its field, and tells whether they all have one.
 */
export function termsForm(terms, { plan: { instance, warnings = [] }, changes: given, typed = {} }) {
  const { controls: ofTerms, fields, changes } = termFields(terms);
  const locks = lockForm(instance, given, typed);
  const fieldsOf = (keys) =>
    html(
      "div.fields",
      keys.map((key) => fields.get(key)),
    );
  const others = terms.filter(({ key, isCell }) => !isCell && !Object.values(GROUPS).flat().includes(key));
  // What was assumed must not hide behind "More terms".
  const [alsoAssumed, more] = [true, false].map((wanted) =>
    others.filter((term) => isAssumed(term) === wanted).map(({ key }) => key),
  );
  const group = ([title, keys]) =>
    keys.length && html("fieldset", html("legend", title), fieldsOf(keys), title === KEEPING && locks.element);
  const groups = Object.entries({ ...GROUPS, "Also assumed": alsoAssumed }).map(group);
  const lacksRates = warnings.some(({ code }) => code === "NO_COSTS");
  const lead = terms.some(isAssumed)
    ? "The plan does not state the terms marked as assumed. Check them: the best schedule depends on them."
    : "Change any of these to see what it is worth.";
  const element = card(
    "Contract",
    lead,
    groups,
    resourceTable(instance.resources ?? [], ofTerms, lacksRates),
    disclosure("More terms", fieldsOf(more)),
  );
  for (const [key, value] of Object.entries(typed)) if (ofTerms.has(key)) ofTerms.get(key).value = value;

  function mark(faults) {
    const controls = new Map([...ofTerms, ...locks.controls]);
    element.querySelectorAll(".fault.of-reading").forEach((fault) => fault.remove());
    controls.forEach((control) => control.removeAttribute("aria-invalid"));
    for (const { field: key, message } of faults.filter((fault) => controls.has(fault.field))) {
      const control = controls.get(key);
      control.setAttribute("aria-invalid", "true");
      control.after(html("p.fault.of-reading", { role: "alert" }, sentence(message)));
      control.closest("details")?.setAttribute("open", "");
    }
    element.querySelector("[aria-invalid]")?.focus();
    return faults.length > 0 && faults.every((fault) => controls.has(fault.field));
  }

  return { element, mark, settle: locks.settle, changes: () => ({ ...changes(), ...locks.changes() }) };
}
