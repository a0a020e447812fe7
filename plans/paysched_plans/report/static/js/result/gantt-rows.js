// The cells of the Gantt chart: its headings, and a line for an activity or a WBS branch.

import { html } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { isCritical } from "./project.js";
import { summaryOf } from "./wbs.js";

/** `headings(scale)` and `cells(line)` give the children of a table row. */
export function ganttColumns({ formats, rows, baselineLabel }, timeline) {
  const floats = [
    { text: "Float", title: "Total float, in working days", of: (item) => item },
    {
      text: baselineLabel === "Baseline" ? "Before" : baselineLabel,
      title: `${baselineLabel}: total float, in working days`,
      of: (item) => item.baseline,
    },
  ].filter(({ of }) => rows.some((row) => of(row)?.float !== undefined));
  const floatCell = (item) =>
    html("td.float", { class: isCritical(item) && "critical" }, item?.float !== undefined && number(item.float));
  const heading = (look, content, title) => html(`th.${look}`, { scope: "col", title }, content);

  function cells({ item, level }) {
    const shown = item.branches ? branchOf(item) : item;
    const marks = item.branches ? timeline.summaryMarks(shown) : timeline.marks(item);
    return [
      html("th.name", { scope: "row", title: item.name, style: { "--level": level - 1 } }, html("div", label(item))),
      html("td.date", formats.day(shown.startDay)),
      html("td.date", formats.day(shown.finishDay)),
      floats.map(({ of }) => floatCell(of(shown))),
      html("td.time", html("div.track", marks)),
    ];
  }

  return {
    floatCount: floats.length,
    cells,
    headings: (scale) => [
      heading("name", "Activity"),
      heading("date", "Start"),
      heading("date", "Finish"),
      floats.map(({ text, title }) => heading("float", text, title)),
      heading("time", [html("span.unseen", "Timeline"), scale]),
    ],
  };
}

/** Worked out when the branch is first drawn. */
function branchOf(branch) {
  const baselines = () => branch.rows.map(({ baseline }) => baseline).filter(Boolean);
  return (branch.summary ??= { ...summaryOf(branch.rows), baseline: summaryOf(baselines()) });
}

function label({ name, activity, rows, decisions }) {
  if (!activity)
    return [
      html("span", name),
      html("span.id", { title: count(rows.length, "activity", "activities") }, number(rows.length)),
    ];
  const ranks = decisions.map(({ rank }) => html("b.rank", html("span.unseen", "Decision "), String(rank)));
  return [html("span", ranks, name), activity.id !== name && html("span.id", activity.id)];
}
