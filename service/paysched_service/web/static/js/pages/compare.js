// Two jobs side by side.

import { jobAddress, jobName, loadJob } from "../app/jobs.js";
import { heading } from "../app/page.js";
import { html } from "../common/dom.js";
import { count, shift } from "../common/format.js";
import { card, notice, table } from "../common/parts.js";
import { termsCard } from "../compare/terms-card.js";
import { createdText } from "../jobs/job-table.js";
import { cashChart, lastBusyDay } from "../result/cash.js";
import { headlineNotice, headlines } from "../result/caveats.js";
import { scheduleCard } from "../result/gantt.js";
import { daysLate, projectOf } from "../result/project.js";
import { gapWords } from "../result/gap.js";

const LETTERS = ["A", "B"];

export async function comparePage(signal, ...ids) {
  const jobs = await Promise.all(ids.map((id) => loadJob(id, signal)));
  const top = heading(
    "Two jobs compared",
    "",
    html("a.button", { href: `#/compare/${ids.toReversed().join("/")}` }, "Swap A and B"),
  );
  if (!jobs.every(({ result }) => result?.schedule))
    return [top, notice("info", "Both jobs need a schedule before they can be compared")];
  const [a, b] = jobs.map(({ request, result }) => projectOf(request.instance, result));
  const titles = jobs.map((job, index) =>
    html(
      "div",
      html("a", { href: jobAddress(job) }, `${LETTERS[index]}: ${jobName(job)}`),
      html("p.help", createdText(job)),
    ),
  );
  const figures = card("Figures", "", table("Figures", ["Figure", ...titles, "B against A"], figureRows(a, b)));
  const comparable = sameMoney(a, b) && a.instance.startDate === b.instance.startDate;
  const overlaid =
    comparable && sameActivities(a, b) && scheduleCard(withBaseline(b, a), "Schedule B, with A behind it");
  return [
    top,
    html(
      "div.stack.comparison",
      figures,
      doubtNotices(jobs.map(({ result }) => result)),
      termsCard([a, b].map((project, index) => ({ ...project, settings: jobs[index].request.settings ?? {} }))),
      balanceCard(a, b, comparable),
      overlaid,
    ),
  ];
}

/** Two jobs from one file have the same doubts, which are said once. */
function doubtNotices(results) {
  const [first, second] = results.map((result) => JSON.stringify(headlines(result)));
  if (first === second) return headlineNotice(results[0], "Read this before you rely on A or B");
  return results.map((result, index) => headlineNotice(result, `Read this before you rely on ${LETTERS[index]}`));
}

const sameMoney = (a, b) => a.instance.currencyCode === b.instance.currencyCode;

function sameActivities(a, b) {
  const ids = new Set(a.rows.map(({ activity }) => activity.id));
  return b.rows.some(({ activity }) => ids.has(activity.id));
}

function withBaseline(project, other) {
  const before = new Map(other.rows.map((row) => [row.activity.id, row]));
  const worked = (row) =>
    row?.spells
      .flatMap(({ mode, days }) => days.map(() => mode.id))
      .sort()
      .join();
  const rowOf = (row) => {
    const baseline = before.get(row.activity.id);
    const crewChanged = worked(row) !== worked(baseline);
    const moved = row.startDay !== baseline?.startDay || row.finishDay !== baseline.finishDay;
    return { ...row, baseline, change: (moved || crewChanged) && { crewChanged } };
  };
  return { ...project, baselineLabel: "Job A", rows: project.rows.map(rowOf) };
}

function figureRows(a, b) {
  const both = (describe) => [a, b].map(describe);
  const money = (name, field) => {
    const amounts = both(({ evaluation }) => evaluation[field] ?? 0);
    return [
      name,
      a.formats.money(amounts[0]),
      b.formats.money(amounts[1]),
      sameMoney(a, b) && html("b", b.formats.signedMoney(amounts[1] - amounts[0])),
    ];
  };
  const tally = (name, test) => [
    name,
    ...both(({ rows }) => count(rows.filter(test).length, "activity", "activities")),
    "",
  ];
  const ends = both(({ evaluation: { completionDay = 0 }, formats }) =>
    a.formats.dated && b.formats.dated ? a.formats.dayOf(formats.dateOf(completionDay)) : completionDay,
  );
  return [
    money("Net present value", "npv"),
    [
      "Completion",
      ...both(({ evaluation, formats }) => formats.day(evaluation.completionDay)),
      html("b", shift(ends[1] - ends[0]) || "The same day"),
    ],
    money("Peak financing", "peakFinancing"),
    money("Price", "price"),
    [
      "Gap to the best possible",
      ...both(({ result, formats }) => gapWords(result, formats).filter(Boolean).join(". ")),
      "",
    ],
    tally("Late", (row) => daysLate(row) > 0),
    tally("Interrupted", (row) => row.pauses.length),
  ];
}

function balanceCard(a, b, comparable) {
  const series = [a, b].map(({ evaluation }, index) => ({
    name: LETTERS[index],
    look: ["orange.thin", "blue"][index],
    flows: evaluation.cashFlows,
  }));
  const chart = ({ formats }, lines) =>
    cashChart({ label: "Balance", formats, lastDay: lastBusyDay(a.evaluation, b.evaluation), series: lines });
  return card("Balance", "", comparable ? chart(b, series) : [chart(a, [series[0]]), chart(b, [series[1]])]);
}
