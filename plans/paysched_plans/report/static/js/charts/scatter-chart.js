// Points on two axes. It illustrates a table, which holds the same figures for keyboards and screen readers.

import { fill, html, svg } from "../common/dom.js";
import { extent, frame, onWidth } from "./frame.js";

const HEIGHT = 300;
const PADDING = 0.08;
const LETTER_RADIUS = 11;

/** In pixels. A point whose letter would hide another's moves right, until both can be read. */
function placed(points, x, y) {
  const dots = [];
  for (const point of points) {
    const dot = { ...point, left: x(point.x), up: y(point.y) };
    const hides = ({ letter, left, up }) => letter && Math.hypot(left - dot.left, up - dot.up) < 1.5 * LETTER_RADIUS;
    while (dot.letter && dots.some(hides)) dot.left += 1;
    dots.push(dot);
  }
  return dots;
}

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
      svg("text", { x: x(0) + 8, y: top + 16 }, goodCorner),
    ];
    const line =
      joined &&
      svg("polyline.line.thin.grey", { points: points.map((point) => `${x(point.x)},${y(point.y)}`).join(" ") });
    const dot = ({ look, title, letter, left, up }) =>
      svg(
        `g.dot.${look}`,
        { transform: `translate(${left} ${up})` },
        svg("title", title),
        svg("circle", { r: letter ? LETTER_RADIUS : 5.5 }),
        letter && svg("text", { y: 4, "text-anchor": "middle" }, letter),
      );
    picture.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
    fill(picture, grid, corner, line, placed(points, x, y).map(dot));
  }

  draw(640);
  onWidth(plot, draw);
  return html("div.chart", html("p.axis-title", yTitle), plot, html("p.axis-title.across", xTitle));
}
