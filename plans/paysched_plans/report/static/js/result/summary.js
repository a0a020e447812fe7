// The four figures that a result leads with.

import { html } from "../common/dom.js";
import { count, LEAST_MONEY, LEAST_SHARE, percent, sentence, shift } from "../common/format.js";
import { disclosure, figure, findingList, notice } from "../common/parts.js";
import { BASELINES } from "./basis.js";
import { cautionNotice, headlineNotice, headlines } from "./caveats.js";
import { gapWords } from "./gap.js";

// Of the price.
const LITTLE_GAIN = 0.001;

/** `advice` says where to get advice, for a result that gains little. */
export function summary(project, advice) {
  const figures = [gainFigure, gapFigure, completionFigure, financingFigure].map((make) => make(project));
  const { violations } = project.evaluation;
  return [
    violations && notice("error", "This schedule breaks the project’s rules", findingList(violations)),
    html("dl.figures.headline", figures),
    cautionNotice(project),
    headlineNotice(project.result),
    baselineNotice(project),
    noCostsNotice(project),
    littleGainNotice(project, advice),
  ];
}

function gainFigure({ result, evaluation, baseline, baselineName, formats }) {
  if (!result.gain)
    return figure("Net present value", formats.money(evaluation.npv), "All cash, discounted to the project’s start");
  const { npv: gain = 0, npvFromGaps, baselineSource } = result.gain;
  const share = baseline.npv > 0 ? Math.abs(gain) / baseline.npv : 0;
  const relative = share >= LEAST_SHARE ? `, ${gain > 0 ? "up" : "down"} ${percent(share)} from` : ", against";
  const remark = [
    "Net present value ",
    html("b", formats.money(evaluation.npv)),
    `${relative} `,
    html("span", formats.money(baseline.npv)),
    npvFromGaps >= LEAST_MONEY &&
      html("p", html("b", formats.money(npvFromGaps)), " of the gain comes from closing gaps"),
    baselineSource === "BASELINE_SOURCE_ADJUSTED" && html("p", `Baseline: ${BASELINES[baselineSource].toLowerCase()}`),
  ];
  return figure(`Gain over ${baselineName}`, formats.signedMoney(gain), remark);
}

function gapFigure({ result, formats }) {
  let [gap, remark] = gapWords(result, formats);
  const proved = headlines(result).length
    ? "Proved only for the plan as read"
    : "No schedule that keeps the rules is worth more";
  if (result.outcome === "OUTCOME_OPTIMAL") remark = proved;
  else if (result.upperBound === undefined) remark = sentence(result.noBoundReason);
  return figure("Gap to the best possible", gap, remark);
}

function completionFigure({ instance, evaluation, baseline, baselineName, formats }) {
  const day = evaluation.completionDay ?? 0;
  const moved = baseline && shift(day - (baseline.completionDay ?? 0));
  const comparison = moved ? `${moved} than ${baselineName}` : `The same day as ${baselineName}`;
  return figure(
    "Completion",
    formats.day(day),
    baseline ? comparison : `The deadline is ${formats.day(instance.deadlineDay)}`,
  );
}

function financingFigure({ contract, evaluation, baseline, baselineName, formats }) {
  const limit =
    contract.creditLimit === undefined ? "" : `; the credit limit is ${formats.money(contract.creditLimit)}`;
  const when = evaluation.peakFinancing ? `On ${formats.day(evaluation.peakFinancingDay)}` : "Never overdrawn";
  const rise = (evaluation.peakFinancing ?? 0) - (baseline?.peakFinancing ?? 0);
  const comparison =
    Math.abs(rise) < LEAST_MONEY
      ? `The same as ${baselineName}`
      : `${formats.money(Math.abs(rise))} ${rise > 0 ? "more" : "less"} than the ${formats.money(baseline?.peakFinancing)} of ${baselineName}`;
  return figure("Peak financing", formats.money(evaluation.peakFinancing), [
    baseline && html("p", comparison),
    html("p", when + limit),
  ]);
}

function baselineNotice({ baseline }) {
  const broken = baseline?.violations ?? [];
  const rules = broken.length >= 100 ? "100 or more rules" : count(broken.length, "rule");
  const title = `The baseline breaks ${rules}, so the gain is measured against a plan that cannot be worked`;
  return broken.length > 0 && notice("warning", title, disclosure("What it breaks", findingList(broken)));
}

/** Many planners' files carry no rates, and the figures must not then pass for a profit. */
function noCostsNotice({ result, evaluation }) {
  if (headlines(result).some(({ code }) => code === "NO_COSTS")) return false;
  const advice = "Its value is the discounted price alone, not a profit. Give it rates for true figures.";
  return !evaluation.breakdown?.costs && notice("warning", "The work in this plan has no costs", advice);
}

function littleGainNotice({ result, evaluation, baseline, rows }, advice) {
  if (!baseline?.legal || (result.gain.npv ?? 0) > (evaluation.price ?? 0) * LITTLE_GAIN) return false;
  const rigid = rows.every(
    ({ milestone, activity }) => milestone || (activity.continuous && activity.modes.length === 1),
  );
  const [title, cause] = rigid
    ? ["Only the dates were free to change", "Each activity has one crew and may not be interrupted. "]
    : ["This schedule gains little", ""];
  const offer = "Advice prices what is not yet allowed, such as larger crews, overtime or sooner payment.";
  return (rigid || advice) && notice("info", title, html("p", cause, advice && offer), advice);
}
