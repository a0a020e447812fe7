// The schedule: a Gantt chart with search, filters, zoom and the details of the chosen activity.

import { legend } from "../charts/frame.js";
import { fill, html } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { card, select } from "../common/parts.js";
import { activityDetails } from "./activity.js";
import { ganttGrid } from "./gantt-grid.js";
import { daysLate } from "./project.js";
import { timelineOf } from "./timeline.js";

const LEAST_DAYS_IN_VIEW = 14;
const FILTERS = {
  "All activities": () => true,
  Changed: (row) => row.change,
  "Crew changed": (row) => row.change?.crewChanged,
  Interrupted: (row) => row.pauses.length,
  Late: (row) => daysLate(row) > 0,
  Milestones: (row) => row.milestone,
};
const ORDERS = {
  "By start": (a, b) => startPoint(a) - startPoint(b) || a.finishDay - b.finishDay,
  "In plan order": () => 0,
};

const startPoint = (row) => (row.milestone ? row.finishDay : row.startDay - 1);
const folded = (text) =>
  text
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();

export function scheduleCard(project, title = "Schedule") {
  const timeline = timelineOf(project);
  const details = html("div.activity", { "aria-live": "polite" });
  const grid = ganttGrid(project, timeline, showDetails);
  const texts = new Map(
    project.rows.map((row) => [row, folded(`${row.name} ${row.activity.id} ${row.activity.labels?.wbs ?? ""}`)]),
  );
  const tally = html("p.tally", { role: "status" });
  const search = html("input", {
    type: "search",
    placeholder: "Search activities",
    "aria-label": "Search activities",
    oninput: refresh,
  });
  const filter = select({ "aria-label": "Show", onchange: refresh }, filterOptions(project.rows));
  const order = select(
    { "aria-label": "Order", onchange: refresh },
    Object.keys(ORDERS).map((name) => [name, name]),
  );

  function showDetails(row) {
    fill(details, row && activityDetails(project, row, timeline.colourOf));
    if (row) details.scrollIntoView({ block: "nearest" });
  }

  function refresh() {
    const words = folded(search.value).split(/\s+/);
    const rows = project.rows.filter(
      (row) => FILTERS[filter.value](row) && words.every((word) => texts.get(row).includes(word)),
    );
    const all = count(project.rows.length, "activity", "activities");
    fill(tally, rows.length === project.rows.length ? all : `${number(rows.length)} of ${all}`);
    grid.show(rows.sort(ORDERS[order.value]));
  }

  refresh();
  const tools = html("div.tools", search, filter, order, tally, zoomButtons(timeline.lastDay, grid.zoom));
  return card(title, "", tools, legend(timeline.keys), grid.element, details);
}

function filterOptions(rows) {
  const sizes = Object.entries(FILTERS).map(([name, test]) => [name, rows.filter(test).length]);
  return sizes
    .filter(([, size]) => size)
    .map(([name, size], index) => [name, index ? `${name} (${number(size)})` : name]);
}

function zoomButtons(days, zoom) {
  let factor = 1;
  const button = (text, label, change) => {
    const onclick = () => {
      factor = Math.max(1, Math.min(factor * change, days / LEAST_DAYS_IN_VIEW));
      zoom(factor);
    };
    return html("button", { type: "button", "aria-label": label, title: label, onclick }, text);
  };
  return html("div.zoom", button("−", "Zoom out", 0.5), button("+", "Zoom in", 2));
}
