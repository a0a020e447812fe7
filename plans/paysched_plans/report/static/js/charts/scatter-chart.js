// Points on two axes. It illustrates a table, which holds the same figures for keyboards and screen readers.

import { fill, html, svg } from "../common/dom.js";
import { extent, frame, onWidth } from "./frame.js";

const HEIGHT = 300;
const PADDING = 0.08;

/**
 * A point is { x, y, look, title, letter }. `joined` draws a line through them; `goodCorner` names and shades the part
 * in which both values are above zero.
 */
export function scatterChart({ xTitle, yTitle, xAxis, yAxis, points, joined, goodCorner }) {
  const picture = svg("svg", { role: "img", "aria-label": `${yTitle} against ${xTitle}` });
  const plot = html("div.plot", picture);
  const range = (values) => extent(goodCorner ? [...values, Math.max(...values.map(Math.abs)) / 3] : values, PADDING);

  function draw(width) {
    const [xRange, yRange] = [range(points.map(({ x }) => x)), range(points.map(({ y }) => y))];
    const { x, y, right, top, bottom, grid } = frame({ width, height: HEIGHT, xAxis, yAxis, xRange, yRange });
    const corner = goodCorner && [
      svg("rect.area.green", { x: x(0), y: top, width: right - x(0), height: y(0) - top }),
      svg("g.grid", svg("line.zero", { x1: x(0), x2: x(0), y1: top, y2: bottom })),
      svg("text", { x: right - 6, y: top + 16, "text-anchor": "end" }, goodCorner),
    ];
    const line =
      joined &&
      svg("polyline.line.thin.grey", { points: points.map((point) => `${x(point.x)},${y(point.y)}`).join(" ") });
    const dot = ({ look, title, letter, ...point }) =>
      svg(
        `g.dot.${look}`,
        { transform: `translate(${x(point.x)} ${y(point.y)})` },
        svg("title", title),
        svg("circle", { r: letter ? 11 : 5.5 }),
        letter && svg("text", { y: 4, "text-anchor": "middle" }, letter),
      );
    picture.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
    fill(picture, grid, corner, line, points.map(dot));
  }

  draw(640);
  onWidth(plot, draw);
  return html("div.chart", html("p.axis-title", yTitle), plot, html("p.axis-title.across", xTitle));
}
