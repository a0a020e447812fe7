// The form in which candidate terms are typed, one offer to a row.

import { button } from "../app/page.js";
import { html } from "../common/dom.js";
import { table } from "../common/parts.js";

const COLUMNS = {
  days_to_pay: "Days to pay",
  retention_percent: "Retention (%)",
  advance_percent: "Advance (%)",
  cut: "Price cut (%)",
};
const LETTERS = "ABCDEFGH";
const SUGGESTED_ADVANCE = 10;

/** Three offers to begin with. Each brings cash forward, for a cut that roughly splits the interest saved. */
function suggestions(today, { contract, instance, evaluation }) {
  const rate = ((contract.discountRatePerDay ?? 0) + (instance.employer?.discountRatePerDay ?? 0)) / 2;
  const cutFor = (percent, days) => String(Number((percent * days * rate).toPrecision(2)));
  const [days, retention, advance] = [today.days_to_pay, today.retention_percent, today.advance_percent].map(
    (text) => Number(text) || 0,
  );
  const halfway = (evaluation.completionDay ?? 0) / 2;
  return [
    days > 1 && { days_to_pay: String(Math.floor(days / 2)), cut: cutFor(100, days / 2) },
    retention > 0 && { retention_percent: String(retention / 2), cut: cutFor(retention / 2, halfway) },
    retention + advance + SUGGESTED_ADVANCE <= 100 && {
      advance_percent: String(advance + SUGGESTED_ADVANCE),
      cut: cutFor(SUGGESTED_ADVANCE, halfway + days),
    },
  ].filter(Boolean);
}

/** `offers()` gives each row that differs from today as { name, changes }, with the changes in a terms file's keys. */
export function offersForm(terms, project) {
  const today = Object.fromEntries(terms.map(({ key, value }) => [key, value]));
  const keys = Object.keys(COLUMNS);
  const element = table(
    "Offers",
    ["Offer", ...Object.values(COLUMNS)],
    [["Today", ...keys.map((key) => today[key] || "0")]],
  );
  const rows = [];
  const more = button("button.link", "Add an offer", () => add({})[0].focus());

  function add(values) {
    const name = LETTERS[rows.length];
    const limits = (key) => (key === "cut" ? { min: -100, max: 100 } : { min: 0 });
    const inputFor = (key) =>
      html("input", {
        type: "number",
        step: "any",
        ...limits(key),
        name: key,
        value: values[key],
        placeholder: "same",
        "aria-label": `Offer ${name}: ${COLUMNS[key]}`,
      });
    const inputs = keys.map(inputFor);
    rows.push({ name, inputs });
    element.querySelector("tbody").append(
      html(
        "tr",
        html("th", { scope: "row" }, name),
        inputs.map((input) => html("td", input)),
      ),
    );
    more.hidden = rows.length === LETTERS.length;
    return inputs;
  }

  function offerOf({ name, inputs }) {
    const changed = inputs.filter((input) => input.value && input.valueAsNumber !== Number(today[input.name] ?? 0));
    const { cut, ...changes } = Object.fromEntries(changed.map((input) => [input.name, input.valueAsNumber]));
    if (cut) changes.price = (project.evaluation.price ?? 0) * (1 - cut / 100);
    return { name, changes };
  }

  suggestions(today, project).forEach(add);
  return {
    element: html("div.offers", element, more),
    offers: () => rows.map(offerOf).filter(({ changes }) => Object.keys(changes).length),
  };
}
