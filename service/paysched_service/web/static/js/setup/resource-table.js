// Rates, capacities and the like, typed in a table with a row for each resource.

import { html } from "../common/dom.js";
import { nameOf } from "../common/format.js";
import { disclosure, table } from "../common/parts.js";
import { resourceKey } from "./terms-file.js";

const SIGNIFICANT_DIGITS = 8;
const HELP =
  "A capacity that you type is held, even if the plan’s dates break it; blank is no limit. A standing cost is paid on " +
  "every calendar day from a resource’s first use to its last, such as a crane’s hire.";

const amount = (value) => (value === undefined ? "" : String(Number(value.toPrecision(SIGNIFICANT_DIGITS))));
const COLUMNS = [
  { term: "cost_per_day", heading: "Cost per day", valueOf: ({ unitCost }) => amount(unitCost) },
  { term: "capacity", heading: "Capacity", valueOf: ({ capacity }) => amount(capacity) },
  { term: "standing_cost_per_day", heading: "Standing cost", valueOf: ({ standingCost }) => amount(standingCost) },
  {
    term: "plant",
    heading: "Plant",
    valueOf: ({ plant }) => ({ true: "yes", false: "no" })[plant] ?? "",
    choices: ["yes", "no"],
    blank: "not stated",
  },
];

/** A term for each cell. */
export const resourceTerms = (resources) =>
  resources.flatMap((resource) =>
    COLUMNS.map(({ term, heading, valueOf, ...choices }) => ({
      key: resourceKey(term, resource.id),
      label: `${heading} of ${nameOf(resource)}`,
      value: valueOf(resource),
      isCell: true,
      ...choices,
    })),
  );

/** `controls` has those of `resourceTerms`, by key. */
export function resourceTable(resources, controls, isOpen) {
  if (!resources.length) return undefined;
  const rowOf = (resource) => [
    nameOf(resource),
    ...COLUMNS.map(({ term }) => controls.get(resourceKey(term, resource.id))),
  ];
  const headings = ["Resource", ...COLUMNS.map(({ heading }) => heading)];
  const element = disclosure(
    "Rates, capacities and standing costs",
    html("div.stack.rates", html("p.help", HELP), table("Resources", headings, resources.map(rowOf))),
  );
  element.open = isOpen;
  return element;
}
