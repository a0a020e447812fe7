// What it costs to finish sooner, or to borrow less.

import { call } from "../app/connect.js";
import { button } from "../app/page.js";
import { dayAxis, moneyAxis } from "../charts/axes.js";
import { scatterChart } from "../charts/scatter-chart.js";
import { html } from "../common/dom.js";
import { count } from "../common/format.js";
import { card, findingList, notice, table } from "../common/parts.js";
import { question } from "./question.js";

const MOST_POINTS = 12;

export const SOONER = {
  title: "What does finishing sooner cost?",
  lead: "The best schedule for each earlier completion date.",
  action: "Find sooner schedules",
  none: "No schedule was found that finishes sooner than the best one",
  otherwise: "To finish sooner, change the terms to allow another crew size or more of a resource.",
  peers: "finish as early",
  tradeOff: "TRADE_OFF_COMPLETION_DAY",
  field: "completionDay",
  headings: ["Completion", "Sooner by"],
  axis: dayAxis,
  saving: (days) => count(days, "day"),
};

export const LEANER = {
  title: "What does borrowing less cost?",
  lead: "The best schedule for each smaller overdraft.",
  action: "Find leaner schedules",
  none: "No schedule was found that needs less financing than the best one",
  otherwise: "To borrow less, change the terms to allow interruptions or a later deadline.",
  peers: "borrow as little",
  tradeOff: "TRADE_OFF_PEAK_FINANCING",
  field: "peakFinancing",
  headings: ["Peak financing", "Less by"],
  axis: moneyAxis,
  saving: (amount, formats) => formats.money(amount),
};

/** `kind` is SOONER or LEANER. `open` shows one of the schedules in full. */
export function frontierCard(kind, { job, formats, open }, pageSignal) {
  async function answer(settings, signal) {
    const request = {
      instance: job.request.instance,
      initialSchedule: job.result.schedule,
      tradeOff: kind.tradeOff,
      maxPoints: MOST_POINTS,
      settings,
    };
    const { results, obstacles = [], stopReason } = await call("AnalysisService/TraceFrontier", request, signal);
    if (!results) return notice("warning", "No schedule was found in that time", findingList(obstacles));
    const advice =
      stopReason === "STOP_REASON_TIME_LIMIT" &&
      html("p.lead", "The time ran out. A longer search may find more, and better ones.");
    return results.length === 1
      ? notice("info", kind.none, advice || html("p", kind.otherwise))
      : html("div.stack", frontier(kind, results, formats, open), advice);
  }
  return card(kind.title, kind.lead, question({ action: kind.action, answer }, pageSignal));
}

function frontier({ field, headings, axis, saving, peers }, results, formats, open) {
  const xAxis = axis(formats);
  const points = results.map(({ evaluation }, index) => {
    const [x, y] = [evaluation[field] ?? 0, evaluation.npv ?? 0];
    return { x, y, look: index ? "blue" : "ink", title: `${xAxis.format(x)}: ${formats.money(y)}` };
  });
  const [best] = points;
  const remark = `The gap compares this schedule only with those that ${peers}.`;
  const row = ({ x, y }, index) => [
    button("button.link", xAxis.format(x), () =>
      open({ title: `${headings[0]}: ${xAxis.format(x)}`, result: results[index], remark }),
    ),
    index && saving(best.x - x, formats),
    formats.money(y),
    index ? html("b", formats.money(best.y - y)) : "",
  ];
  return html(
    "div.columns",
    scatterChart({
      xTitle: headings[0],
      yTitle: "Net present value",
      xAxis,
      yAxis: moneyAxis(formats),
      points,
      joined: true,
    }),
    table(headings[0], [...headings, "Net present value", "It costs"], points.map(row)),
  );
}
