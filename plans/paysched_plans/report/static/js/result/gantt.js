// The schedule: a Gantt chart with search, filters, WBS levels, zoom and the details of the chosen activity.

import { legend } from "../charts/frame.js";
import { fill, html } from "../common/dom.js";
import { count, number } from "../common/format.js";
import { card, select } from "../common/parts.js";
import { activityDetails } from "./activity.js";
import { ganttGrid } from "./gantt-grid.js";
import { linkLists, network } from "./links.js";
import { daysLate, endsOf, isCritical } from "./project.js";
import { timelineOf } from "./timeline.js";
import { depthOf, keysAbove, linesOf, wbsOf, wbsTree } from "./wbs.js";

const LEAST_DAYS_IN_VIEW = 14;
// A plan with more lines than this opens at the deepest WBS level that has no more.
const MOST_LINES_AT_FIRST = 300;
const [ALL, BY_WBS, BY_START, PLAN_ORDER] = ["All activities", "By WBS", "By start", "In plan order"];
const FILTERS = {
  [ALL]: () => true,
  Critical: isCritical,
  "In a decision": (row) => row.decisions.length,
  Changed: (row) => row.change,
  "Crew changed": (row) => row.change?.crewChanged,
  "Less float": (row) => row.float < row.baseline?.float,
  Interrupted: (row) => row.pauses.length,
  Late: (row) => daysLate(row) > 0,
  Milestones: (row) => row.milestone,
};

const byStart = (a, b) => endsOf(a).start - endsOf(b).start || a.finishDay - b.finishDay;
const folded = (text) =>
  text
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();

export const scheduleCard = (project, title) => schedule(project, title).element;

/** The card's `element`, and `showOnly(name, ids)`, which lists those activities and chooses the first. */
export function schedule(project, title = "Schedule") {
  const timeline = timelineOf(project);
  const linksOf = network(project);
  const details = html("div.activity", { "aria-live": "polite" });
  const grid = ganttGrid(project, timeline, { onChoose, onFold });
  const sorted = project.rows.toSorted(byStart);
  const texts = new Map(project.rows.map((row) => [row, folded(`${row.name} ${row.activity.id} ${wbsOf(row)}`)]));
  const tally = html("p.tally", { role: "status" });
  const search = html("input", {
    type: "search",
    placeholder: "Search activities",
    "aria-label": "Search activities",
    oninput: refresh,
  });
  const filter = select({ "aria-label": "Show", onchange: refresh }, filterOptions(project.rows));
  const depth = depthOf(project.rows);
  const orders = [...(depth ? [BY_WBS] : []), BY_START, PLAN_ORDER].map((name) => [name, name]);
  const order = select({ "aria-label": "Order", onchange: refresh }, orders);
  const level = select(
    { "aria-label": "WBS levels", onchange: relevel },
    levelOptions(depth),
    firstLevel(sorted, depth),
  );
  const picked = { option: html("option", { value: "picked" }), ids: new Set() };
  // By key, the branches that were opened or closed by hand.
  const opened = new Map();
  let [listed, tree, wholeLevel] = [[], undefined, level.value];

  function onChoose(row) {
    const links = row && linksOf(row);
    fill(details, row && [activityDetails(project, row, timeline.colourOf), linkLists(links, follow)]);
    if (row) details.scrollIntoView({ block: "nearest" });
    return row && [...links.predecessors, ...links.successors];
  }

  function onFold(branch, open) {
    opened.set(branch.key, open);
    draw();
  }

  function draw() {
    const isOpen = (branch) => opened.get(branch.key) ?? branch.level < Number(level.value);
    grid.show(tree ? linesOf(tree, isOpen) : listed.map((item) => ({ item, level: 1 })));
  }

  function relevel() {
    if (listed.length === project.rows.length) wholeLevel = level.value;
    opened.clear();
    draw();
  }

  function refresh() {
    const words = folded(search.value).split(/\s+/);
    const passes = FILTERS[filter.value] ?? ((row) => picked.ids.has(row.activity.id));
    listed = (order.value === PLAN_ORDER ? project.rows : sorted).filter(
      (row) => passes(row) && words.every((word) => texts.get(row).includes(word)),
    );
    const [whole, all] = [listed.length === project.rows.length, count(project.rows.length, "activity", "activities")];
    const reasons = [filter.value !== ALL && filter.selectedOptions[0].label.replace(/ \([\d,]+\)$/, ""), search.value];
    fill(tally, whole ? all : `${number(listed.length)} of ${all}`);
    tally.dataset.reasons = reasons.filter(Boolean).join(", ");
    tree = order.value === BY_WBS && wbsTree(listed);
    level.hidden = !tree;
    // What was searched for must not be folded away.
    level.value = whole ? wholeLevel : depth + 1;
    relevel();
  }

  function follow(row) {
    if (!listed.includes(row)) {
      [search.value, filter.value] = ["", ALL];
      refresh();
    }
    const { predecessors, successors } = linksOf(row);
    const linked = [...predecessors.map(({ from }) => from), ...successors.map(({ to }) => to)];
    for (const key of [row, ...linked].flatMap(keysAbove)) opened.set(key, true);
    draw();
    grid.choose(row);
  }

  function showOnly(name, ids) {
    picked.ids = new Set(ids);
    filter.append(fill(picked.option, name));
    [search.value, filter.value] = ["", picked.option.value];
    refresh();
    element.scrollIntoView();
    follow(listed.find(({ activity }) => activity.id === ids[0]));
  }

  refresh();
  const tools = html("div.tools", search, filter, order, level, tally, zoomButtons(timeline.lastDay, grid.zoom));
  const element = card(title, "", tools, legend(timeline.keys), grid.element, details);
  return { element, showOnly };
}

function filterOptions(rows) {
  const sizes = Object.entries(FILTERS).map(([name, test]) => [name, rows.filter(test).length]);
  return sizes
    .filter(([, size]) => size)
    .map(([name, size], index) => [name, index ? `${name} (${number(size)})` : name]);
}

const levelsTo = (depth) => Array.from({ length: depth }, (_, index) => index + 1);
const levelOptions = (depth) => [
  [depth + 1, "All levels"],
  ...levelsTo(depth).map((level) => [level, `To level ${level}`]),
];

function firstLevel(rows, depth) {
  const tree = wbsTree(rows);
  const fits = (level) => linesOf(tree, (branch) => branch.level < level).length <= MOST_LINES_AT_FIRST;
  return levelsTo(depth + 1).findLast(fits) ?? 1;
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
