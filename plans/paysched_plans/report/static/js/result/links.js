// An activity's links, and which of them drive.

import { html } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { dayRange } from "./calendar.js";
import { endsOf, isCritical } from "./project.js";

const FINISH_TO_START = ["FS", "finish", "start"];
const TYPES = {
  LINK_TYPE_START_TO_START: ["SS", "start", "start"],
  LINK_TYPE_FINISH_TO_FINISH: ["FF", "finish", "finish"],
  LINK_TYPE_START_TO_FINISH: ["SF", "start", "finish"],
};
// A calendar may have no working day at all.
const LONGEST_LAG_DAYS = 40_000;

/** Returns `linksOf(row)`, which gives its `predecessors` and `successors` as links from one row to another. */
export function network(project) {
  const rows = new Map(project.rows.map((row) => [row.activity.id, row]));
  function describe(link, to) {
    const from = rows.get(link.activityId);
    const [type, fromEnd, toEnd] = TYPES[link.type] ?? FINISH_TO_START;
    const points = { fromPoint: endsOf(from)[fromEnd], toPoint: endsOf(to)[toEnd] };
    const driving = drives(project, link, to, toEnd, points);
    return { from, to, type, words: `${fromEnd} to ${toEnd}`, lagDays: link.lagDays ?? 0, driving, ...points };
  }
  const into = (row) => row.activity.predecessors?.filter(({ keepsFloat }) => !keepsFloat) ?? [];
  return (row) => ({
    predecessors: into(row).map((link) => describe(link, row)),
    successors: project.rows.flatMap((to) =>
      into(to)
        .filter(({ activityId }) => activityId === row.activity.id)
        .map((link) => describe(link, to)),
    ),
  });
}

/** A link drives if its successor could not be one working day sooner. */
function drives({ instance, isWorkingDay }, { lagDays = 0, lagCalendarId }, to, toEnd, { fromPoint, toPoint }) {
  if (toPoint < (instance.progress?.statusDay ?? 0)) return false;
  let earliest = fromPoint;
  for (let left = lagDays; left > 0 && earliest < LONGEST_LAG_DAYS;) left -= isWorkingDay(++earliest, lagCalendarId);
  // A lead reaches back to the point just after the working day before those that it spans.
  for (let left = -lagDays; lagDays < 0 && earliest > 0; earliest--)
    if (isWorkingDay(earliest, lagCalendarId) && left-- === 0) break;
  const sooner =
    toEnd === "finish" && !to.milestone ? dayRange(earliest, toPoint - 1) : dayRange(earliest + 1, toPoint);
  return !sooner.some((day) => isWorkingDay(day, to.activity.calendarId));
}

/** Two lists, with those that drive first. `follow(row)` is called for the one that is pressed. */
export function linkLists({ predecessors, successors }, follow) {
  const item = ({ type, words, lagDays, driving }, other) => {
    const lag = lagDays ? ` ${lagDays > 0 ? "+" : ""}${number(lagDays)}` : "";
    const title = words + (lagDays ? `, with a lag of ${count(lagDays, "working day")}` : "");
    const { id } = other.activity;
    const remarks = [
      id !== other.name && id,
      driving && "driving",
      other.float !== undefined && (isCritical(other) ? "critical" : `float ${number(other.float)}`),
    ].filter(Boolean);
    return html(
      "li",
      html("abbr", { title }, type + lag),
      html(
        "span",
        html("button.link", { type: "button", onclick: () => follow(other) }, other.name),
        remarks.length && html("span.muted", ` ${remarks.join(", ")}`),
      ),
    );
  };
  const list = (title, links, end) =>
    html(
      "div",
      html("h4", title),
      links.length
        ? html(
            "ul",
            { "aria-label": title },
            links.toSorted((a, b) => b.driving - a.driving).map((link) => item(link, link[end])),
          )
        : html("p.muted", "None"),
    );
  return html("div.link-lists", list("Predecessors", predecessors, "from"), list("Successors", successors, "to"));
}
