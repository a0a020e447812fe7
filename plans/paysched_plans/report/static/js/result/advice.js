// An Advice: today's figures, the options by who decides them, and those that were not priced.

import { html } from "../common/dom.js";
import { LEAST_MONEY, shift } from "../common/format.js";
import { card, disclosure, facts, figure, findingList, notice } from "../common/parts.js";
import { caveatsCard, headlineNotice } from "./caveats.js";

export const ADVICE_TITLE = "Where the money is";
const TODAY = "The best schedule found under your terms. Every gain is measured from it.";
const PARTIES = { PARTY_EMPLOYER: "The employer", PARTY_BANK: "The bank" };
const ENDINGS = {
  STOP_REASON_TIME_LIMIT: "The time ran out before all was looked at. A longer search gives the rest.",
  STOP_REASON_REQUESTED: "It was stopped early, so a gain may be further from what a search finds.",
};

/** `adoptButton(option)` makes the control that adopts an option. A report has none. */
export function adviceView(advice, formats, adoptButton) {
  const { today, options = [], leftOut = [], leastGain = 0, obstacles, stopReason } = advice;
  const pays = ({ gain }) => gain === undefined || gain > leastGain;

  function group(title, lead, members) {
    const [paying, others] = [members.filter(pays), members.filter((option) => !pays(option))];
    const item = (option) => optionItem(option, today, formats, adoptButton?.(option));
    return (
      members.length > 0 &&
      card(
        title,
        paying.length ? lead : "None of these gains anything worth having under today’s terms.",
        paying.map(item),
        others.map((option) => idleItem(option, today, formats)),
      )
    );
  }

  const howToAdopt = adoptButton
    ? "Adopting one opens your terms with its lines added."
    : "To adopt one, add its lines to your terms and solve again.";
  const agreed = options.filter(({ needsAgreementOf }) => needsAgreementOf);
  const own = options.filter((option) => !agreed.includes(option));
  const reasons = leftOut.map(({ name, reason, breakEven }) => [name, `${reason} ${breakEven?.description ?? ""}`]);
  return [
    ENDINGS[stopReason] && notice("info", ENDINGS[stopReason]),
    headlineNotice(advice),
    today
      ? card("Today", TODAY, figuresOf(today, formats))
      : obstacles && notice("warning", "No schedule was found under today’s terms", findingList(obstacles)),
    group("You can decide these", howToAdopt, own),
    group("These need someone’s agreement", "A gain is the most that it is worth giving in return.", agreed),
    reasons.length > 0 && card("Not priced", "", facts(reasons)),
    caveatsCard({ result: advice }),
  ];
}

function figuresOf({ npv, completionDay, peakFinancing }, formats) {
  return html(
    "dl.figures",
    figure("Net present value", formats.money(npv)),
    figure("Completion", formats.day(completionDay)),
    figure("Overdraft", formats.money(peakFinancing)),
  );
}

function changesOf({ gain, schedule }, today, formats) {
  const { npv, completionDay = 0, peakFinancing = 0 } = schedule;
  const more = today && peakFinancing - (today.peakFinancing ?? 0);
  const borrowed = Math.abs(more) >= LEAST_MONEY && `${formats.money(Math.abs(more))} ${more > 0 ? "more" : "less"}`;
  const moved = today && shift(completionDay - (today.completionDay ?? 0));
  return html(
    "dl.figures",
    today ? figure("Gain", formats.signedMoney(gain)) : figure("Net present value", formats.money(npv)),
    figure("Completion", formats.day(completionDay), today && (moved || "unchanged")),
    figure("Overdraft", formats.money(peakFinancing), today && (borrowed || "unchanged")),
  );
}

function assumptionsOf({ assumptions = [] }) {
  return html(
    "ul.findings.muted",
    assumptions.map((sentence) => html("li", sentence)),
  );
}

const linesOf = ({ terms }) => html("pre", terms);
const breakEvenOf = ({ breakEven }) => breakEven && html("p", breakEven.description);

function optionItem(option, today, formats, adopt) {
  const parties = option.needsAgreementOf?.map((party) => html("span.badge", PARTIES[party]));
  return html(
    "section.option",
    { "aria-label": option.name },
    html("header", html("h3", option.name), parties),
    changesOf(option, today, formats),
    assumptionsOf(option),
    breakEvenOf(option),
    disclosure("Its lines for a terms file", linesOf(option)),
    adopt,
  );
}

/** An option that gains too little to adopt. */
function idleItem(option, today, formats) {
  return html(
    "section.option",
    { "aria-label": option.name },
    html("header", html("h3", option.name), html("span.badge", "No gain worth having")),
    breakEvenOf(option),
    disclosure("Details", html("div.stack", changesOf(option, today, formats), assumptionsOf(option), linesOf(option))),
  );
}
