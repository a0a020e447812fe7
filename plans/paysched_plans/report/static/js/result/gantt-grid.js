// The lines of the Gantt chart. Only those in view exist, so that thousands scroll as fast as ten.

import { onWidth } from "../charts/frame.js";
import { fill, html } from "../common/dom.js";
import { ganttColumns } from "./gantt-rows.js";

const ROW_HEIGHT = 29;
const ROWS_IN_VIEW = 22;
const SPARE_ROWS = 8;
const PIXELS_PER_TICK = 66;
const TICKS_ON_PAPER = 6;

/**
 * `show(lines)` sets the lines, as `linesOf` gives them; `choose(item)` selects one; and `zoom(factor)` sets the width
 * of the timeline. `onChoose(row)` hears of the selection and returns the links to draw. `onFold(branch, open)` is asked
 * to open or close a branch.
 */
export function ganttGrid(project, timeline, { onChoose, onFold }) {
  const columns = ganttColumns(project, timeline);
  const scale = html("div.track", { "aria-hidden": "true" });
  const head = html("tr", { "aria-rowindex": 1 }, columns.headings(scale));
  const body = html("tbody");
  const arrows = html("div.arrows");
  const grid = html("table", { "aria-label": "Activities", tabindex: 0 }, html("thead", head), body);
  const sheet = html("div.sheet", html("div.rules", timeline.rules()), grid, arrows);
  const longest = project.rows.reduce(
    (most, { name, activity }) => Math.max(most, name.length + activity.id.length),
    0,
  );
  const style = {
    "--row": `${ROW_HEIGHT}px`,
    "--rows": ROWS_IN_VIEW,
    "--characters": longest,
    "--floats": columns.floatCount,
  };
  const element = html("div.gantt", { style }, sheet);
  let [lines, chosen, nested] = [[], -1, false];

  function rowElement(index) {
    const line = lines[index];
    const attributes = {
      id: `activity-${index}`,
      class: line.item.branches && "branch",
      "aria-rowindex": index + 2,
      "aria-selected": String(index === chosen),
      "aria-level": nested && line.level,
      "aria-expanded": line.open?.toString(),
      onclick: () => (line.item.branches ? fold(index, !line.open) : chooseAt(index)),
    };
    return html("tr", attributes, columns.cells(line));
  }

  function drawRows(first, end) {
    const spacer = (count) =>
      count > 0 && html("tr.spacer", { "aria-hidden": "true", style: { height: `${count * ROW_HEIGHT}px` } });
    fill(
      body,
      spacer(first),
      lines.slice(first, end).map((_, offset) => rowElement(first + offset)),
      spacer(lines.length - end),
    );
  }

  function drawRowsInView() {
    const top = Math.floor(element.scrollTop / ROW_HEIGHT);
    drawRows(Math.max(0, top - SPARE_ROWS), top + ROWS_IN_VIEW + SPARE_ROWS);
  }

  const drawScale = () => fill(scale, timeline.scale(Math.max(2, Math.floor(scale.clientWidth / PIXELS_PER_TICK))));
  const rowsInView = () => Math.floor(element.clientHeight / ROW_HEIGHT) - 1;
  const indexOf = (item) => lines.findIndex((line) => line.item === item);

  function drawLinks(links = []) {
    const indices = new Map(links.length ? lines.map(({ item }, index) => [item, index]) : []);
    const listed = links.filter(({ from, to }) => indices.has(from) && indices.has(to));
    fill(
      arrows,
      listed.map((link) => timeline.arrow(link, indices.get(link.from), indices.get(link.to))),
    );
  }

  function chooseAt(index) {
    chosen = Math.max(0, Math.min(index, lines.length - 1));
    const { item } = lines[chosen];
    element.scrollTop = Math.max(
      Math.min(element.scrollTop, chosen * ROW_HEIGHT),
      (chosen + 1 - rowsInView()) * ROW_HEIGHT,
    );
    if (item.activity)
      element.scrollLeft = (scale.clientWidth * item.startDay) / timeline.lastDay - element.clientWidth / 8;
    drawRowsInView();
    grid.setAttribute("aria-activedescendant", `activity-${chosen}`);
    drawLinks(onChoose(item.activity && item));
    body.querySelector("[aria-selected=true] th").scrollIntoView({ block: "nearest" });
  }

  /** A line that is out of view comes to the middle, so that its links can be seen on both sides. */
  function choose(item) {
    const index = indexOf(item);
    const place = index - element.scrollTop / ROW_HEIGHT;
    if (place < 0 || place >= rowsInView()) element.scrollTop = (index - rowsInView() / 2) * ROW_HEIGHT;
    grid.focus({ preventScroll: true });
    chooseAt(index);
  }

  function fold(index, open) {
    const scrolled = element.scrollTop;
    onFold(lines[index].item, open);
    element.scrollTop = scrolled;
    chooseAt(index);
  }

  function show(latest) {
    [lines, chosen, element.scrollTop] = [latest, -1, 0];
    nested = lines.some(({ item }) => item.branches);
    grid.setAttribute("role", nested ? "treegrid" : "grid");
    grid.setAttribute("aria-rowcount", lines.length + 1);
    grid.removeAttribute("aria-activedescendant");
    drawRowsInView();
    drawLinks(onChoose(undefined));
  }

  function zoom(factor) {
    const before = scale.clientWidth;
    const scrolled = element.scrollLeft;
    element.style.setProperty("--zoom", factor);
    element.scrollLeft = (scrolled * scale.clientWidth) / before;
  }

  /** What a key does, if anything. On an activity, ← scrolls until it can no further, and then goes to its branch. */
  function actionOf(key) {
    const [page, all] = [rowsInView(), lines.length];
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: all, Home: -all }[key];
    if (step) return all && (() => chooseAt(chosen + step));
    const { item, open, parent } = lines[chosen] ?? {};
    const wanted = { ArrowRight: true, ArrowLeft: false, Enter: !open, " ": !open }[key];
    if (item?.branches && wanted === !open) return () => fold(chosen, wanted);
    return key === "ArrowLeft" && parent && !element.scrollLeft && (() => chooseAt(indexOf(parent.item)));
  }

  grid.addEventListener("keydown", (event) => {
    const action = !event.altKey && actionOf(event.key);
    if (!action) return;
    event.preventDefault();
    action();
  });
  element.addEventListener("scroll", drawRowsInView);
  onWidth(scale, () => !matchMedia("print").matches && drawScale());
  // Paper cannot scroll, so it gets every line.
  element.addEventListener("print-begins", () => {
    element.removeEventListener("scroll", drawRowsInView);
    drawRows(0, lines.length);
    fill(scale, timeline.scale(TICKS_ON_PAPER));
  });
  element.addEventListener("print-ends", () => {
    element.addEventListener("scroll", drawRowsInView);
    drawRowsInView();
    drawScale();
  });
  return { element, show, choose, zoom };
}
