// Cash in, cash out and the balance.

import { dayAxis, moneyAxis } from "../charts/axes.js";
import { lineChart } from "../charts/line-chart.js";
import { html } from "../common/dom.js";
import { monthName } from "../common/format.js";
import { card, disclosure, table } from "../common/parts.js";

/** The running total of cash flows as [day, amount], from zero on day 0. */
export function runningTotal(flows = []) {
  const totals = new Map([[0, 0]]);
  let total = 0;
  for (const { day = 0, amount } of flows) totals.set(day, (total += amount));
  return [...totals];
}

/** The last day worth drawing: a holdback of a year would leave half of a chart flat. */
export function lastBusyDay(...evaluations) {
  const flows = evaluations.flatMap((evaluation) => evaluation?.cashFlows ?? []);
  const last = (some) => some.reduce((day, flow) => Math.max(day, flow.day ?? 0), 1);
  const busy = last(flows.filter(({ kind }) => kind !== "CASH_FLOW_KIND_HOLDBACK"));
  return Math.ceil((last(flows) > busy * 1.2 ? busy : last(flows)) * 1.03);
}

/** A chart of running totals up to `lastDay`. Each series has `flows` in place of points. */
export function cashChart({ label, formats, lastDay, series, creditLimit }) {
  const lines = series.map(({ flows, ...rest }) => ({
    ...rest,
    points: runningTotal(flows).filter(([day]) => day <= lastDay),
  }));
  if (creditLimit !== undefined) lines.push({ name: "Credit limit", look: "red.dashed", points: [[0, -creditLimit]] });
  return lineChart({
    label,
    xAxis: dayAxis(formats),
    yAxis: moneyAxis(formats),
    xRange: [0, lastDay],
    series: lines,
    height: 260,
  }).element;
}

export function cashCard({ contract, evaluation, baseline, formats }) {
  const flows = evaluation.cashFlows ?? [];
  const lastDay = lastBusyDay(evaluation, baseline);
  const chart = (label, series, creditLimit) =>
    html("div", html("h3", label), cashChart({ label, formats, lastDay, series, creditLimit }));
  const balances = [
    baseline && { name: "Baseline", look: "grey.thin", flows: baseline.cashFlows },
    { name: "This schedule", look: "blue", area: true, flows },
  ];
  const totals = [
    { name: "Cash in", look: "blue", flows: flows.filter(({ amount }) => amount > 0) },
    {
      name: "Cash out",
      look: "orange",
      flows: flows.filter(({ amount }) => amount < 0).map((flow) => ({ ...flow, amount: -flow.amount })),
    },
  ];
  const late = flows.findLast(({ day }) => day > lastDay);
  return card(
    "Cash",
    late &&
      `Beyond these charts, the holdback of ${formats.money(late.amount)} is released on ${formats.day(late.day)}.`,
    html(
      "div.columns",
      chart("Balance", balances.filter(Boolean), contract.creditLimit),
      chart("Cash in and out, to date", totals),
    ),
    disclosure("Cash flow table", cashTable(flows, formats)),
  );
}

// The parts of "Cash out" that get a column, where a schedule has any.
const SITE_COSTS = {
  CASH_FLOW_KIND_RESTART: "Of which restarts",
  CASH_FLOW_KIND_MODE_CHANGE: "Of which changes of crew",
  CASH_FLOW_KIND_STANDING: "Of which standing costs",
};

function cashTable(flows, formats) {
  const monthOf = (date) => `${monthName(date)} ${date.getUTCFullYear()}`;
  const weekOf = (day) => `Week ${Math.ceil(day / 7)}`;
  const kinds = Object.keys(SITE_COSTS).filter((kind) => flows.some((flow) => flow.kind === kind));
  const periods = new Map();
  let balance = 0;
  for (const { day = 1, amount, kind } of flows) {
    const name = formats.dated ? monthOf(formats.dateOf(Math.max(day, 1))) : weekOf(Math.max(day, 1));
    const moved = [Math.max(amount, 0), Math.max(-amount, 0), ...kinds.map((each) => (each === kind ? -amount : 0))];
    periods.set(name, [...moved.map((part, column) => part + (periods.get(name)?.[column] ?? 0)), (balance += amount)]);
  }
  const rows = [...periods].map(([name, amounts]) => [name, ...amounts.map((amount) => formats.money(amount))]);
  const headings = ["Cash in", "Cash out", ...kinds.map((kind) => SITE_COSTS[kind]), "Closing balance"];
  return table("Cash flow", [formats.dated ? "Month" : "Week", ...headings], rows);
}
