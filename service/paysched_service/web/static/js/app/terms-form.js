// The contract in everyday words. The service names and explains each term; this file only arranges them.

import { html } from "../common/dom.js";
import { sentence } from "../common/format.js";
import { card, disclosure, select } from "../common/parts.js";
import { field } from "./page.js";

const GROUPS = {
  "Getting paid": ["billing", "days_to_pay", "retention_percent", "margin_percent", "price", "advance_percent"],
  "Your money": ["yearly_interest_percent", "overhead_per_day", "credit_limit"],
  Dates: ["deadline", "due", "penalty_per_day"],
};
// These take a number as well as their words.
const OPEN_ENDED = ["billing"];

function controlFor({ key, value = "", choices }) {
  if (choices && !OPEN_ENDED.includes(key)) {
    return select({ name: key }, [...new Set([value, ...choices])].map((choice) => [choice, choice]), value);
  }
  return html("input", { name: key, value, autocomplete: "off", list: choices && `choices-${key}` });
}

function fieldFor({ key, label, description, origin, choices }, control) {
  const element = field([label, origin === "TERM_ORIGIN_DEFAULT" && html("span.badge.assumed", "Assumed")], control, description);
  if (OPEN_ENDED.includes(key)) element.append(html("datalist", { id: `choices-${key}` }, choices?.map((value) => html("option", { value }))));
  return element;
}

/** The controls and fields for `terms`, by key. `changes()` gives the values that differ from those shown at first. */
export function termFields(terms) {
  const controls = new Map(terms.map((term) => [term.key, controlFor(term)]));
  function changes() {
    const changed = terms.filter(({ key, value = "" }) => controls.get(key).value.trim() !== value);
    return Object.fromEntries(changed.map(({ key }) => [key, controls.get(key).value.trim() || "none"]));
  }
  return { controls, changes, fields: new Map(terms.map((term) => [term.key, fieldFor(term, controls.get(term.key))])) };
}

/** `mark(faults)` shows each fault beside its field, and tells whether they all have one. */
export function termsForm(terms) {
  const { controls, fields, changes } = termFields(terms);
  const fieldsOf = (keys) => html("div.fields", keys.map((key) => fields.get(key)));
  const groups = Object.entries(GROUPS).map(([title, keys]) => html("fieldset", html("legend", title), fieldsOf(keys)));
  const others = [...fields.keys()].filter((key) => !Object.values(GROUPS).flat().includes(key));
  const assumed = terms.some(({ origin }) => origin === "TERM_ORIGIN_DEFAULT");
  const lead = assumed ? "The plan does not state the terms marked as assumed. Check them: the best schedule depends on them." : "Change any of these to see what it is worth.";
  const element = card("Contract", lead, groups, disclosure("More terms", fieldsOf(others)));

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
