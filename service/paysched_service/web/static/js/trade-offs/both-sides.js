// What other payment terms would be worth to the contractor and to the employer.

import { call } from "../app/connect.js";
import { button } from "../app/page.js";
import { moneyAxis } from "../charts/axes.js";
import { scatterChart } from "../charts/scatter-chart.js";
import { html } from "../common/dom.js";
import { plainFault } from "../common/field-paths.js";
import { card, notice, table } from "../common/parts.js";
import { projectOf } from "../result/project.js";
import { readDraft } from "../setup/draft.js";
import { termFields } from "../setup/terms-form.js";
import { offersForm } from "./offers.js";
import { question } from "./question.js";

const EMPLOYER_RATE = "employer_yearly_interest_percent";
const EMPLOYER_TERMS = [EMPLOYER_RATE, "employer_benefit"];
const REPLANNING = "The schedule changes only where that earns you something that today’s terms would not also give.";
const UNPROVED = " Another search may re-plan differently. That moves the employer’s figure more than yours.";

/** `terms` are those in force. `open` shows one of the schedules in full. */
export function bothSidesCard(terms, { job, formats, open }, pageSignal) {
  const employer = termFields(terms.filter(({ key }) => EMPLOYER_TERMS.includes(key)));
  const form = offersForm(terms, projectOf(job.request.instance, job.result));
  const rateControl = employer.controls.get(EMPLOYER_RATE);
  rateControl.addEventListener("input", () => {
    const percent = parseFloat(rateControl.value.replace(",", ".")) || 0;
    if (percent >= 0) form.follow(Math.log1p(percent / 100) / 365);
  });

  async function instanceUnder(changes, place, signal) {
    try {
      return (await readDraft({ base: job.request }, changes, signal)).instance;
    } catch (error) {
      error.faults?.forEach((fault) => (fault.field = `${place}: ${plainFault(fault).field}`));
      throw error;
    }
  }

  async function answer(settings, signal) {
    const offers = form.offers();
    if (!offers.length) return notice("info", "Type an offer that differs from today’s terms");
    const instance = await instanceUnder(employer.changes(), "Employer", signal);
    const candidates = [];
    for (const { name, changes } of offers)
      candidates.push({ name, contract: (await instanceUnder(changes, `Offer ${name}`, signal)).contract });
    const { provenance } = job.request;
    const response = await call(
      "AnalysisService/CompareTerms",
      { instance, candidates, settings, initialSchedule: job.result.schedule, provenance },
      signal,
    );
    const openOffer = ({ name, result }, index) =>
      open({
        title: `Offer ${name}`,
        result,
        instance: { ...instance, contract: candidates[index].contract },
        changes: offers[index].changes,
      });
    const caution =
      !instance.employer?.discountRatePerDay &&
      notice(
        "warning",
        "The employer is taken to pay no interest",
        "Paying sooner then costs them nothing. Enter their rate for a fair picture.",
      );
    return html("div.stack", caution, outcomes(response, formats, openOffer), effects(response, formats));
  }

  const fields = [html("div.fields", [...employer.fields.values()]), form.element];
  const lead =
    "An employer who borrows more cheaply than you can pay sooner for a lower price, and you both gain. " +
    "The suggested cuts split the difference, and follow the employer’s rate.";
  return card(
    "Which terms suit both sides?",
    lead,
    question({ action: "Compare the offers", fields, answer }, pageSignal),
  );
}

/** Each offer's effect on today's schedule, apart from that of re-planning. */
function effects({ candidates }, { signedMoney }) {
  const compared = candidates.filter(({ contractorGain }) => contractorGain !== undefined);
  const cells = ({ contractorGain, employerGain }) => [signedMoney(contractorGain), signedMoney(employerGain)];
  const row = ({ name, onTodaysSchedule, ofReplanning }) => [
    `Offer ${name}`,
    ...(onTodaysSchedule ? [...cells(onTodaysSchedule), ...cells(ofReplanning)] : ["Breaks these terms", "", "", ""]),
  ];
  const isUnproved = ({ ofReplanning, result }) => ofReplanning?.contractorGain && result.outcome !== "OUTCOME_OPTIMAL";
  const headings = ["On today’s schedule", "From re-planning"].flatMap((part) => [`${part}: you`, "The employer"]);
  return (
    compared.length > 0 && [
      table("Effects", ["Where it comes from", ...headings], compared.map(row)),
      html("p.help", REPLANNING, compared.some(isUnproved) && UNPROVED),
    ]
  );
}

function outcomes({ current, candidates }, formats, openOffer) {
  if (!current.result.evaluation) return notice("warning", "No schedule was found under today’s terms in that time");
  const { money, signedMoney } = formats;
  const pointOf = ({ name, employerGain, contractorGain, bothBetterOff }) => ({
    x: employerGain,
    y: contractorGain,
    look: bothBetterOff ? "blue" : "hollow",
    letter: name,
    title: `Offer ${name}: you ${signedMoney(contractorGain)}, the employer ${signedMoney(employerGain)}`,
  });
  const points = [
    { x: 0, y: 0, look: "ink", title: "Today" },
    ...candidates.filter(({ result }) => result.evaluation).map(pointOf),
  ];
  const worth = (npv, gain) => [html("b", signedMoney(gain)), html("p.help", money(npv))];
  const row = (outcome, index) => {
    const { name, result, contractorGain, employerGain, bothBetterOff } = outcome;
    const title = [
      button("button.link", `Offer ${name}`, () => openOffer(outcome, index)),
      " ",
      bothBetterOff && html("span.badge.good", "Both gain"),
    ];
    if (!result.evaluation) return [title, "No schedule", ""];
    return [title, worth(result.evaluation.npv, contractorGain), worth(result.evaluation.employerNpv, employerGain)];
  };
  const { npv, employerNpv } = current.result.evaluation;
  const axis = moneyAxis(formats);
  return html(
    "div.columns",
    scatterChart({
      xTitle: "The employer’s gain",
      yTitle: "Your gain",
      xAxis: axis,
      yAxis: axis,
      points,
      goodCorner: "Both gain",
    }),
    table(
      "Outcomes",
      ["Net present value", "Yours", "The employer’s"],
      [["Today", money(npv), money(employerNpv)], ...candidates.map(row)],
    ),
  );
}
