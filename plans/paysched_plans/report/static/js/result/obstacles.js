// What to tell someone whose project has no schedule.

import { html } from "../common/dom.js";
import { card, figure, findingList } from "../common/parts.js";

export function noScheduleCard({ result, contract, formats }) {
  const [title, lead] =
    result.outcome === "OUTCOME_INFEASIBLE"
      ? [
          "No schedule can keep all the rules",
          "This is proved, so a longer search will not help. Ease one of the rules below and run again.",
        ]
      : ["No schedule was found", "One may still exist. Search for longer, or ease the rules that stood in the way."];
  const { leastFinancing, financingBound, obstacles } = result;
  const bounded = financingBound !== undefined;
  const shortfall = (leastFinancing?.amount ?? financingBound) - contract.creditLimit;
  const financing =
    (leastFinancing || bounded) &&
    html(
      "dl.figures",
      leastFinancing &&
        figure("Least financing found", formats.money(leastFinancing.amount), `On ${formats.day(leastFinancing.day)}`),
      bounded &&
        figure("Needed at least", formats.money(financingBound), "By any schedule that keeps the other rules"),
      figure("Credit limit", formats.money(contract.creditLimit), shortfall > 0 && `${formats.money(shortfall)} short`),
    );
  const element = card(
    title,
    lead,
    financing,
    obstacles && [html("h3", "What stands in the way"), findingList(obstacles)],
  );
  element.classList.add("no-schedule");
  return element;
}
