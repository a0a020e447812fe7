// Where the gain and the NPV come from.

import { barList } from "../charts/bar-list.js";
import { html } from "../common/dom.js";
import { LEAST_MONEY } from "../common/format.js";
import { card } from "../common/parts.js";

const NPV_PARTS = {
  advance: "Advance",
  progressPayments: "Progress payments",
  finalPayment: "Final payment",
  holdback: "Holdback",
  bonuses: "Bonuses",
  completionCash: "Other cash",
  costs: "Crews and materials",
  overhead: "Site overhead",
  restarts: "Restarts",
  modeChanges: "Changes of crew",
  standing: "Standing costs",
  penalties: "Penalties",
};
const GAIN_PARTS = {
  costs: "Crew costs",
  overhead: "Site overhead",
  restarts: "Restarts",
  modeChanges: "Changes of crew",
  standing: "Standing costs",
  bonuses: "Bonuses",
  penalties: "Penalties",
  price: "Price",
  timing: "Timing of cash",
};

const itemised = (names, amounts = {}) => Object.entries(names).map(([field, name]) => [name, amounts[field]]);

export function breakdownCards({ result, evaluation, baselineName, formats }) {
  const gain = Math.abs(result.gain?.npv ?? 0) >= LEAST_MONEY && result.gain;
  const gainBars = gain && barList(itemised(GAIN_PARTS, gain.breakdown), ["Gain", gain.npv], formats.signedMoney);
  const npvBars = barList(
    itemised(NPV_PARTS, evaluation.breakdown),
    ["Net present value", evaluation.npv ?? 0],
    formats.money,
  );
  return html(
    "div.columns",
    gain && card("Where the gain comes from", `Against ${baselineName}. A plus is in your favour.`, gainBars),
    card("Where the value comes from", "Each amount is discounted to the project’s start.", npvBars),
  );
}
