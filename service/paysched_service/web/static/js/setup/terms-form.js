// The contract in everyday words. The service names and explains the terms; this file arranges them.

import { field } from "../app/page.js";
import { html } from "../common/dom.js";
import { nameOf, sentence } from "../common/format.js";
import { card, disclosure, select } from "../common/parts.js";
import { standingKey } from "./terms-file.js";

const GROUPS = {
  "Getting paid": ["billing", "days_to_pay", "retention_percent", "margin_percent", "price", "advance_percent"],
  "Your money": ["yearly_interest_percent", "overhead_per_day", "credit_limit"],
  Dates: ["deadline", "due", "penalty_per_day"],
  "Ways of working": ["crew.size", "crew.efficiency_percent", "keep_gaps"],
  "Interruptions and changes of crew": [
    "interruptible",
    "restart_cost",
    "min_run_days",
    "may_change_crew",
    "crew_change_cost",
  ],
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
const STANDING_HELP =
  "What a resource costs on every calendar day from its first use to its last, such as a crane’s hire.";
// These take a number as well as their words.
const OPEN_ENDED = ["billing"];

const isAssumed = ({ origin }) => origin === "TERM_ORIGIN_DEFAULT";

function controlFor({ key, value = "", choices }) {
  if (choices && !OPEN_ENDED.includes(key)) {
    return select(
      { name: key },
      [...new Set([value, ...choices])].map((choice) => [choice, choice || "as in the plan"]),
      value,
    );
  }
  return html("input", { name: key, value, autocomplete: "off", list: choices && `choices-${key}` });
}

function fieldFor(term, control) {
  const { key, label, description, choices } = term;
  const element = field([label, isAssumed(term) && html("span.badge.assumed", "Assumed")], control, description);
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
    fields: new Map(terms.map((term) => [term.key, fieldFor(term, controls.get(term.key))])),
  };
}

/**
 * The service's terms, the crew's as `changes` last set them, and each resource's standing cost. Only a plan with dates
 * of its own has gaps.
 */
export const formTerms = ({ terms, instance }, changes) => [
  ...terms.filter(({ key, value }) => key !== "keep_gaps" || value),
  ...CREW_TERMS.map((term) => ({ ...term, value: changes[term.key] })),
  ...(instance.resources ?? []).map((resource) => ({
    key: standingKey(resource.id),
    label: `Standing cost of ${nameOf(resource)}`,
    value: String(resource.standingCost ?? ""),
    isStanding: true,
  })),
];

/**
 * `typed` are earlier changes to keep. `mark(faults)` shows each fault beside its field, and tells whether they all
 * have one.
 */
export function termsForm(terms, typed = {}) {
  const { controls, fields, changes } = termFields(terms);
  const fieldsOf = (keys) =>
    html(
      "div.fields",
      keys.map((key) => fields.get(key)),
    );
  const others = terms.filter(({ key, isStanding }) => !isStanding && !Object.values(GROUPS).flat().includes(key));
  const standing = terms.filter(({ isStanding }) => isStanding).map(({ key }) => key);
  // What was assumed must not hide behind "More terms".
  const [alsoAssumed, more] = [true, false].map((wanted) =>
    others.filter((term) => isAssumed(term) === wanted).map(({ key }) => key),
  );
  const group = ([title, keys]) => keys.length && html("fieldset", html("legend", title), fieldsOf(keys));
  const groups = Object.entries({ ...GROUPS, "Also assumed": alsoAssumed }).map(group);
  const lead = terms.some(isAssumed)
    ? "The plan does not state the terms marked as assumed. Check them: the best schedule depends on them."
    : "Change any of these to see what it is worth.";
  const element = card(
    "Contract",
    lead,
    groups,
    standing.length &&
      disclosure("Standing costs", html("div.stack", html("p.help", STANDING_HELP), fieldsOf(standing))),
    disclosure("More terms", fieldsOf(more)),
  );
  for (const [key, value] of Object.entries(typed)) if (controls.has(key)) controls.get(key).value = value;

  function mark(faults) {
    element.querySelectorAll(".fault").forEach((fault) => fault.remove());
    controls.forEach((control) => control.removeAttribute("aria-invalid"));
    for (const { field: key, message } of faults.filter((fault) => controls.has(fault.field))) {
      const control = controls.get(key);
      control.setAttribute("aria-invalid", "true");
      control.after(html("p.fault", { role: "alert" }, sentence(message)));
      control.closest("details")?.setAttribute("open", "");
    }
    element.querySelector("[aria-invalid]")?.focus();
    return faults.length > 0 && faults.every((fault) => controls.has(fault.field));
  }

  return { element, changes, mark };
}
