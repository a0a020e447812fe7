// The rows of the Gantt chart. Only those in view exist, so that thousands scroll as fast as ten.

import { onWidth } from "../charts/frame.js";
import { fill, html } from "../common/dom.js";

const ROW_HEIGHT = 29;
const ROWS_IN_VIEW = 22;
const SPARE_ROWS = 8;
const PIXELS_PER_TICK = 66;
const TICKS_ON_PAPER = 6;

/** `show(rows)` sets the rows and `zoom(factor)` the width of the timeline. `onChoose(row)` hears of the selection. */
export function ganttGrid({ formats, rows: all }, timeline, onChoose) {
  const scale = html("div.track", { "aria-hidden": "true" });
  const heading = (look, ...content) => html(`th.${look}`, { scope: "col" }, content);
  const head = html(
    "tr",
    { "aria-rowindex": 1 },
    heading("name", "Activity"),
    heading("date", "Start"),
    heading("date", "Finish"),
    heading("time", html("span.unseen", "Timeline"), scale),
  );
  const body = html("tbody");
  const grid = html("table", { role: "grid", "aria-label": "Activities", tabindex: 0 }, html("thead", head), body);
  const sheet = html("div.sheet", html("div.rules", timeline.rules()), grid);
  const longest = all.reduce((most, { name, activity }) => Math.max(most, name.length + activity.id.length), 0);
  const style = { "--row": `${ROW_HEIGHT}px`, "--rows": ROWS_IN_VIEW, "--characters": longest };
  const element = html("div.gantt", { style }, sheet);
  let [rows, chosen] = [[], -1];

  function rowElement(index) {
    const row = rows[index];
    const { id } = row.activity;
    return html(
      "tr",
      {
        id: `activity-${index}`,
        "aria-rowindex": index + 2,
        "aria-selected": String(index === chosen),
        onclick: () => choose(index),
      },
      html(
        "th.name",
        { scope: "row", title: row.name },
        html("div", html("span", row.name), id !== row.name && html("span.id", id)),
      ),
      html("td.date", formats.day(row.startDay)),
      html("td.date", formats.day(row.finishDay)),
      html("td.time", html("div.track", timeline.marks(row))),
    );
  }

  function drawRows(first, end) {
    const spacer = (count) =>
      count > 0 && html("tr.spacer", { "aria-hidden": "true", style: { height: `${count * ROW_HEIGHT}px` } });
    fill(
      body,
      spacer(first),
      rows.slice(first, end).map((_, offset) => rowElement(first + offset)),
      spacer(rows.length - end),
    );
  }

  function drawRowsInView() {
    const top = Math.floor(element.scrollTop / ROW_HEIGHT);
    drawRows(Math.max(0, top - SPARE_ROWS), top + ROWS_IN_VIEW + SPARE_ROWS);
  }

  const drawScale = () => fill(scale, timeline.scale(Math.max(2, Math.floor(scale.clientWidth / PIXELS_PER_TICK))));
  const rowsInView = () => Math.floor(element.clientHeight / ROW_HEIGHT) - 1;

  function choose(index) {
    chosen = Math.max(0, Math.min(index, rows.length - 1));
    element.scrollTop = Math.max(
      Math.min(element.scrollTop, chosen * ROW_HEIGHT),
      (chosen + 1 - rowsInView()) * ROW_HEIGHT,
    );
    element.scrollLeft = (scale.clientWidth * rows[chosen].startDay) / timeline.lastDay - element.clientWidth / 8;
    drawRowsInView();
    grid.setAttribute("aria-activedescendant", `activity-${chosen}`);
    onChoose(rows[chosen]);
    body.querySelector("[aria-selected=true] th").scrollIntoView({ block: "nearest" });
  }

  function show(latest) {
    [rows, chosen, element.scrollTop] = [latest, -1, 0];
    grid.setAttribute("aria-rowcount", rows.length + 1);
    grid.removeAttribute("aria-activedescendant");
    drawRowsInView();
    onChoose(undefined);
  }

  function zoom(factor) {
    const before = scale.clientWidth;
    const scrolled = element.scrollLeft;
    element.style.setProperty("--zoom", factor);
    element.scrollLeft = (scrolled * scale.clientWidth) / before;
  }

  grid.addEventListener("keydown", (event) => {
    const step = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: rowsInView(),
      PageUp: -rowsInView(),
      End: rows.length,
      Home: -rows.length,
    }[event.key];
    if (!step || !rows.length) return;
    event.preventDefault();
    choose(chosen + step);
  });
  element.addEventListener("scroll", drawRowsInView);
  onWidth(scale, () => !matchMedia("print").matches && drawScale());
  // Paper cannot scroll, so it gets every row.
  element.addEventListener("print-begins", () => {
    element.removeEventListener("scroll", drawRowsInView);
    drawRows(0, rows.length);
    fill(scale, timeline.scale(TICKS_ON_PAPER));
  });
  element.addEventListener("print-ends", () => {
    element.addEventListener("scroll", drawRowsInView);
    drawRowsInView();
    drawScale();
  });
  return { element, show, zoom };
}
