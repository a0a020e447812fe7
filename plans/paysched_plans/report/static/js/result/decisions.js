// The decisions that make the gain, by worth, and those that were refused.

import { html } from "../common/dom.js";
import { count, LEAST_MONEY, number, sentence } from "../common/format.js";
import { card, disclosure } from "../common/parts.js";

const SHOWN_AT_FIRST = 5;
/** An instance's labels hold the refused decisions, under this and a number from 1. */
export const REFUSAL_LABEL = "refused_decision_";

export function refusalsOf({ labels = {} }) {
  const refusals = [];
  while (labels[REFUSAL_LABEL + (refusals.length + 1)]) refusals.push(labels[REFUSAL_LABEL + (refusals.length + 1)]);
  return refusals;
}

/** `show(name, ids)` shows activities in the schedule. With `refuse(decision)`, each decision gets a button for it. */
export function decisionsCard(project, show, { refuse, afterRefusals }) {
  const { decisions, instance } = project;
  const [refusals, givenUp] = [refusalsOf(instance), givenUpWords(project)];
  const unlisted = (project.result.gain?.stepCount ?? 0) - decisions.flatMap(({ steps }) => steps).length;
  if (!decisions.length && !refusals.length && !givenUp && unlisted <= 0) return undefined;
  const list = (some) =>
    html(
      "ol.decisions",
      { start: some[0].rank },
      some.map((decision) => item(project, decision, show, refuse)),
    );
  const others = decisions.slice(SHOWN_AT_FIRST);
  const refused = html(
    "ul.findings",
    { "aria-label": "Refused" },
    refusals.map((text) => html("li", sentence(text))),
  );
  return card(
    "Decisions",
    lead(project),
    decisions.length && list(decisions.slice(0, SHOWN_AT_FIRST)),
    others.length && disclosure(count(others.length, "more decision"), list(others)),
    unlisted > 0 &&
      html("p.lead", `The schedule has ${count(unlisted, "more change")}, which there was no time or room to list.`),
    givenUp && html("p.lead", givenUp),
    refusals.length && html("div.refusals", html("h3", "Refused"), refused, afterRefusals),
  );
}

function lead({ decisions, result, baselineName }) {
  if (!result.gain) return "";
  if (!decisions.length) return result.gain.changes ? "" : `Nothing in ${baselineName} is worth changing.`;
  const first = decisions.slice(0, SHOWN_AT_FIRST).findLast(({ runningGain }) => runningGain > 0);
  const share = first && decisions.length > first.rank && shareOf(first.runningGain, result.gain);
  const these = first?.rank === 1 ? "The first gives" : `The first ${first?.rank} give`;
  return [
    `What to change in ${baselineName}. `,
    share && html("b", `${these} ${share} of the gain. `),
    "Each is worth what would be lost if it alone were undone, so the worths need not add up.",
    decisions.some(({ runningGain }) => runningGain <= -LEAST_MONEY) &&
      " A running total below zero means that the decisions so far pay only together with later ones.",
  ];
}

/** Empty if there is no gain to have a share of. */
const shareOf = (amount, { npv }) => (npv >= LEAST_MONEY ? `${number(Math.round((100 * amount) / npv))}%` : "");

function givenUpWords({ result: { gain }, formats }) {
  if (!(gain?.npvGivenUp >= LEAST_MONEY)) return "";
  const least = gain.minChangeGain
    ? ` Each decision had to be worth ${formats.money(gain.minChangeGain)} or more.`
    : "";
  return `${formats.money(gain.npvGivenUp)} was given up to keep the changes few.${least}`;
}

function item({ result, formats }, decision, show, refuse) {
  const { rank, action, consequences, worth, runningGain, steps, movedActivityIds = [] } = decision;
  const ids = [
    ...steps.flatMap(({ activityId, otherActivityId }) => [activityId, otherActivityId ?? []]).flat(),
    ...movedActivityIds,
  ];
  const share = runningGain >= 0 && shareOf(runningGain, result.gain);
  const act = (text, label, onclick) => html("button", { type: "button", "aria-label": label, onclick }, text);
  return html(
    "li",
    html("b.rank", { "aria-hidden": "true" }, String(rank)),
    html("div.what", html("p", action), html("p.muted", consequences)),
    html("p.amount", html("span.muted", "Worth"), html("b", worth === undefined ? "Not known" : formats.money(worth))),
    html(
      "p.amount",
      html("span.muted", "Running total"),
      runningGain === undefined ? "Not known" : [formats.money(runningGain), share && ` (${share})`],
      share && html("i.share", { style: { "--share": `${(100 * runningGain) / result.gain.npv}%` } }),
    ),
    html(
      "div.actions",
      act("Show", `Show decision ${rank}`, () => show(`Decision ${rank}`, ids)),
      refuse && act("Refuse", `Refuse decision ${rank}`, () => refuse(decision)),
    ),
  );
}
