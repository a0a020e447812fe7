// The marks of the Gantt chart. They are placed in percentages, so zooming and printing need no redrawing.

import { dayAxis } from "../charts/axes.js";
import { html } from "../common/dom.js";
import { nameOf } from "../common/format.js";
import { billingDays } from "./calendar.js";
import { crewColours } from "./crews.js";
import { daysLate, isCritical } from "./project.js";

export function timelineOf({ instance, contract, evaluation, formats, rows, baselineLabel }) {
  const completionDay = evaluation.completionDay ?? 0;
  // A due day far beyond the work would squeeze every bar, so it is left to the activity's details.
  const nearDueDay = ({ activity }) => (activity.dueDay <= completionDay * 1.25 ? activity.dueDay : 0);
  const lastDay = rows.reduce(
    (last, row) => Math.max(last, row.baseline?.finishDay ?? 0, nearDueDay(row)),
    Math.max(completionDay, 1),
  );
  const margin = lastDay / 60;
  const share = (days) => `${(100 * days) / (lastDay + 2 * margin)}%`;
  const at = (look, point, ...content) => html(`i.${look}`, { style: { left: share(point + margin) } }, content);
  const over = (look, firstDay, finalDay, title) =>
    html(`i.${look}`, { title, style: { left: share(firstDay - 1 + margin), width: share(finalDay - firstDay + 1) } });
  const crews = crewColours(rows);
  const bills = billingDays(contract, completionDay, formats);
  const statusDay = instance.progress?.statusDay;

  function marks(row) {
    const { activity, baseline } = row;
    const work = ({ mode, firstDay, lastDay: finalDay }) =>
      over(
        `work.${crews.colourOf(activity, mode)}`,
        firstDay,
        finalDay,
        `${nameOf(mode)}: ${formats.day(firstDay)} to ${formats.day(finalDay)}`,
      );
    return [
      baseline &&
        (row.milestone
          ? at("milestone.before", baseline.finishDay)
          : over("baseline", baseline.startDay, baseline.finishDay)),
      isCritical(row) && !row.milestone && over("outline.critical", row.startDay, row.finishDay),
      row.pauses.map((pause) => over("pause", pause.firstDay, pause.lastDay, "Interrupted")),
      row.milestone ? at(isCritical(row) ? "milestone.critical" : "milestone", row.finishDay) : row.spells.map(work),
      activity.dueDay <= lastDay && at(daysLate(row) > 0 ? "due.missed" : "due", activity.dueDay),
    ];
  }

  const summaryMarks = ({ startPoint, finishDay, baseline }) => [
    baseline && over("baseline", baseline.startPoint + 1, baseline.finishDay),
    over("summary", startPoint + 1, finishDay),
  ];

  /** Along the predecessor's line, then up or down to the successor's. The lines are numbered from 0. */
  function arrow({ fromPoint, toPoint, driving }, fromLine, toLine) {
    const looks = [
      toLine > fromLine ? "down" : "up",
      toPoint < fromPoint ? "back" : "on",
      driving ? "driving" : "slack",
    ];
    const style = {
      left: share(Math.min(fromPoint, toPoint) + margin),
      width: share(Math.abs(toPoint - fromPoint)),
      "--first": Math.min(fromLine, toLine),
      "--lines": Math.abs(toLine - fromLine),
    };
    return html(`i.${looks.join(".")}`, { style });
  }

  const keyIf = (present, name, look) => (present ? [{ name, look }] : []);
  return {
    lastDay,
    marks,
    summaryMarks,
    arrow,
    colourOf: crews.colourOf,
    scale: (most) =>
      dayAxis(formats)
        .ticks(1, lastDay * (1 - 0.6 / most), most)
        .map(({ value, text }) => at("tick", value - 1, text)),
    rules: () => [bills.map((day) => at("billing", day)), statusDay && at("status", statusDay)],
    keys: [
      ...crews.keys,
      ...keyIf(rows.some(isCritical), "Critical", "outline"),
      ...keyIf(
        rows.some((row) => row.pauses.length),
        "Interrupted",
        "pause",
      ),
      ...keyIf(
        rows.some((row) => row.baseline),
        baselineLabel,
        "baseline",
      ),
      ...keyIf(
        rows.some((row) => row.milestone),
        "Milestone",
        "milestone",
      ),
      ...keyIf(
        rows.some((row) => daysLate(row) <= 0),
        "Due date",
        "due",
      ),
      ...keyIf(
        rows.some((row) => daysLate(row) > 0),
        "Due date missed",
        "due.missed",
      ),
      ...keyIf(bills.length, "Billing day", "billing"),
      ...keyIf(statusDay, "Status date", "status"),
    ],
  };
}
