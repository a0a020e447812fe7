// What all charts share: scales, grid, legend, and redrawing at the width they are given.

import { html, svg } from "../common/dom.js";
import { roundStep } from "./axes.js";

const PIXELS_PER_CHARACTER = 7;

/** The range of `values`, widened if they are all the same, and by `padding` of its span at each end. */
export function extent(values, padding = 0) {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (high - low > 1e-9 * Math.max(1, Math.abs(high)))
    return [low - padding * (high - low), high + padding * (high - low)];
  const room = Math.max(1, Math.abs(high) / 100);
  return high === 0 ? [0, room] : [high - room, high + room];
}

/** Scales from data to pixels, and the grid with its labels. The y range grows to round numbers. */
export function frame({ width, height, xAxis, yAxis, xRange, yRange }) {
  const rows = Math.max(2, Math.floor(height / 48));
  const step = Math.max(yAxis.leastStep ?? 0, roundStep(yRange[1] - yRange[0], rows));
  const [yLow, yHigh] = [Math.floor(yRange[0] / step + 1e-6) * step, Math.ceil(yRange[1] / step - 1e-6) * step];
  const yTicks = yAxis.ticks(yLow, yHigh, Math.round((yHigh - yLow) / step));
  const left = 14 + PIXELS_PER_CHARACTER * Math.max(2, ...yTicks.map(({ text }) => text.length));
  const [right, top, bottom] = [width - 12, 10, height - 26];
  const x = (value) => left + ((value - xRange[0]) / (xRange[1] - xRange[0])) * (right - left);
  const y = (value) => bottom - ((value - yLow) / (yHigh - yLow)) * (bottom - top);
  const row = ({ value, text }) => [
    svg("line", { class: value === 0 && "zero", x1: left, x2: right, y1: y(value), y2: y(value) }),
    svg("text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, text),
  ];
  const column = ({ value, text }) => {
    const half = (text.length * PIXELS_PER_CHARACTER) / 2;
    return [
      svg("line", { x1: x(value), x2: x(value), y1: bottom, y2: bottom + 5 }),
      svg("text", { x: Math.min(x(value), width - half), y: height - 6, "text-anchor": "middle" }, text),
    ];
  };
  const xTicks = xAxis.ticks(...xRange, Math.max(2, Math.floor((right - left) / 72)));
  return {
    x,
    y,
    left,
    right,
    top,
    bottom,
    grid: svg("g.grid", { "aria-hidden": "true" }, yTicks.map(row), xTicks.map(column)),
  };
}

/** Entries are { name, look }, where the look is the CSS classes of the mark, joined by dots. */
export function legend(entries) {
  return html(
    "ul.legend",
    entries.map(({ name, look }) => html("li", html(`i.key.${look}`), name)),
  );
}

/** Calls `draw(width)` once the element is laid out, and whenever its width changes. */
export function onWidth(element, draw) {
  let drawn = 0;
  new ResizeObserver(([{ contentRect }]) => {
    const width = Math.floor(contentRect.width);
    // Drawing changes the height, which an observer must not do in its own turn.
    if (width && width !== drawn) requestAnimationFrame(() => draw(width));
    drawn = width;
  }).observe(element);
}
