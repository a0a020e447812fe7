// How far from the best possible a schedule can be, at most.

import { LEAST_SHARE, percent } from "../common/format.js";
import { headlines } from "./caveats.js";

// Of the price.
const THIN_NPV = 0.01;

/** The gap in money, and a remark with its shares. Not every stored result has `gapAmount`, so it is worked out here. */
export function gapWords({ outcome, upperBound, evaluation, warnings }, formats) {
  if (outcome === "OUTCOME_OPTIMAL") return [headlines({ warnings }).length ? "Best as read" : "Proved best", ""];
  if (upperBound === undefined || !evaluation) return ["Not known", ""];
  const { npv = 0, price = 0 } = evaluation;
  const amount = Math.max(upperBound - npv, 0);
  const shares = [
    price > 0 && `${share(amount / price)} of the price`,
    npv > Math.max(amount, THIN_NPV * price) && `${share(amount / npv)} of the net present value`,
  ].filter(Boolean);
  return [formats.money(amount), `At most this much more is possible${shares.length ? `: ${shares.join(", ")}` : ""}`];
}

function share(part) {
  return part > 0 && part < LEAST_SHARE ? `under ${percent(LEAST_SHARE)}` : percent(part);
}
