// What a result rests on: the contract in words, and the search.

import { html } from "../common/dom.js";
import { count, duration, number, percent } from "../common/format.js";
import { card, facts } from "../common/parts.js";

export const ALGORITHMS = {
  ALGORITHM_AUTO: "Automatic",
  ALGORITHM_GA: "Genetic algorithm",
  ALGORITHM_SA: "Simulated annealing",
  ALGORITHM_EXACT: "Exact, for small projects",
};
export const BASELINES = {
  BASELINE_SOURCE_GIVEN: "The dates of your own plan",
  BASELINE_SOURCE_ADJUSTED: "Your plan, with work moved to fit its links and status date",
  BASELINE_SOURCE_LEVELLED: "A plain schedule: one crew for each activity, as early as links and resources allow",
};
const STOP_REASONS = {
  STOP_REASON_TIME_LIMIT: "The time was up",
  STOP_REASON_EVALUATION_LIMIT: "It had tried as many schedules as allowed",
  STOP_REASON_NO_IMPROVEMENT: "It had stopped improving",
  STOP_REASON_REQUESTED: "It was asked to stop",
  STOP_REASON_GAP_REACHED: "The gap was small enough",
  STOP_REASON_COMPLETED: "Nothing was left to try",
};

function recovery({ advanceProportion, advanceRecoveryRate, advanceRecoveryThreshold }) {
  if (advanceRecoveryRate === 0) return "From the final payment";
  const share = percent(advanceRecoveryRate ?? advanceProportion);
  return advanceRecoveryRate && advanceRecoveryThreshold
    ? `${share} of the value earned beyond ${percent(advanceRecoveryThreshold)} of the price`
    : `${share} of each bill`;
}

/** The terms as [name, words]; the words are empty for a clause that the contract does not have. */
export function contractTerms({ instance, contract, formats }) {
  const after = (days, event) => (days ? `${count(days, "day")} after ${event}` : `On ${event}`);
  const interval = contract.paymentIntervalDays && `Every ${count(contract.paymentIntervalDays, "day")}`;
  const billing = contract.billAtMonthEnd ? "At each month’s end" : interval;
  const costsDue =
    contract.costTiming === "COST_TIMING_DAILY" ? "the day worked" : billing ? "the billing day" : "completion";
  return [
    ["Pricing", contract.pricing === "PRICING_COST_PLUS" ? "Cost plus" : "Fixed price"],
    ["Margin on cost", contract.margin && percent(contract.margin)],
    ["Interest", `${percent(Math.expm1(365 * (contract.discountRatePerDay ?? 0)))} a year`],
    ["Billing", billing || "Once, on completion"],
    ["You are paid", after(contract.paymentLagDays, "billing")],
    [
      "Retention",
      billing && contract.paymentProportion < 1 && `${percent(1 - contract.paymentProportion)} of each bill`,
    ],
    [
      "Retention cap",
      contract.retentionCapProportion !== undefined && `${percent(contract.retentionCapProportion)} of the price`,
    ],
    [
      "Holdback",
      contract.holdbackProportion &&
        `${percent(contract.holdbackProportion)} of the price, for ${count(contract.holdbackDays ?? 0, "day")}`,
    ],
    ["Advance", contract.advanceProportion && `${percent(contract.advanceProportion)} of the price`],
    ["Advance recovered", billing && contract.advanceProportion && recovery(contract)],
    ["You pay costs", after(contract.costLagDays, costsDue)],
    ["Site overhead", contract.overheadPerDay && `${formats.money(contract.overheadPerDay)} a day`],
    ["Credit limit", contract.creditLimit !== undefined && formats.money(contract.creditLimit)],
    ["Deadline", formats.day(instance.deadlineDay)],
  ];
}

export function basisCards(project) {
  const { result, evaluation, formats } = project;
  const statistics = result.statistics;
  const money = [
    ["Price", evaluation && formats.money(evaluation.price)],
    ["Employer’s net present value", evaluation?.employerNpv !== undefined && formats.money(evaluation.employerNpv)],
  ];
  const search = statistics && [
    ["Method", ALGORITHMS[statistics.algorithm]],
    ["Time taken", duration(statistics.elapsedSeconds ?? 0)],
    ["Schedules tried", number(statistics.evaluations ?? 0)],
    ["Why it ended", STOP_REASONS[result.stopReason]],
    ["Baseline", result.gain && (BASELINES[result.gain.baselineSource] ?? BASELINES.BASELINE_SOURCE_LEVELLED)],
  ];
  return html(
    "div.columns",
    card("Contract", "", facts([...money, ...contractTerms(project)])),
    search && card("Search", "", facts(search)),
  );
}
