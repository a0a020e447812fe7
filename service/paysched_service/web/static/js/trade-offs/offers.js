// The form in which candidate terms are typed, one offer to a row.

import { button } from "../app/page.js";
import { html } from "../common/dom.js";
import { table } from "../common/parts.js";
import { suggestions } from "./suggestions.js";

const COLUMNS = {
  days_to_pay: "Days to pay",
  retention_percent: "Retention (%)",
  advance_percent: "Advance (%)",
  cut: "Price cut (%)",
};
const LETTERS = "ABCDEFGH";

/**
 * `offers()` gives each row that differs from today as { name, changes }, with the changes in a terms file's keys.
 * `follow(rate)` fits the suggested cuts to the employer's daily rate, in the rows that the user has not touched.
 */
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

  const suggested = new Set(suggestions(today, project).map(({ terms, cutAt }) => ({ inputs: add(terms), cutAt })));
  for (const row of suggested)
    for (const input of row.inputs) input.addEventListener("input", () => suggested.delete(row));
  const follow = (rate) => suggested.forEach(({ inputs, cutAt }) => (inputs.at(-1).value = cutAt(rate)));
  follow(project.instance.employer?.discountRatePerDay ?? 0);
  return {
    follow,
    element: html("div.offers", element, more),
    offers: () => rows.map(offerOf).filter(({ changes }) => Object.keys(changes).length),
  };
}
