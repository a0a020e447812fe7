// Lines and steps over time, read off with the pointer or the arrow keys.

import { fill, html, svg } from "../common/dom.js";
import { extent, frame, legend, onWidth } from "./frame.js";

/**
 * A series is { name, look, points: [[x, y], …] in order of x, smooth, area }. Unless it is smooth, each value holds
 * until the next. `update(series)` replaces what is shown. The first `offScale` share of each series may fall outside
 * the chart, so that a search's wild first values do not flatten the rest.
 */
export function lineChart({
  label,
  xAxis,
  yAxis,
  xRange,
  series = [],
  height = 240,
  fromZero = false,
  keyed = true,
  offScale = 0,
}) {
  const picture = svg("svg", { "aria-hidden": "true" });
  const cursor = svg("line.cursor");
  const reading = html("div.reading", { "aria-live": "polite" });
  const key = html("div");
  const plot = html(
    "div.plot",
    { tabindex: 0, role: "group", "aria-label": `${label}. The arrow keys read off values.` },
    picture,
    reading,
  );
  // A chart that is folded away has no width to measure, but may still be printed.
  let [width, stops, stop, scales] = [height * 2.4, [], -1, undefined];

  function draw() {
    const shown = series.filter(({ points }) => points.length);
    const points = shown.flatMap((one) => one.points);
    stops = [...new Set(points.map(([x]) => x))].sort((a, b) => a - b);
    const yValues = shown.flatMap((one) => one.points.slice(one.points.length * offScale)).map(([, y]) => y);
    const yRange = extent(fromZero || !points.length ? [0, ...yValues] : yValues);
    scales = frame({ width, height, xAxis, yAxis, xRange: xRange ?? extent([0, ...stops]), yRange });
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    fill(
      picture,
      scales.grid,
      shown.map((one) => marks(one, scales)),
      cursor,
    );
    fill(key, keyed && legend(shown.map(({ name, look }) => ({ name, look: `stroke.${look}` }))));
  }

  function read(index) {
    stop = Math.min(index, stops.length - 1);
    plot.classList.toggle("is-read", stop >= 0);
    if (stop < 0) return fill(reading);
    const x = scales.x(stops[stop]);
    Object.entries({ x1: x, x2: x, y1: scales.top, y2: scales.bottom }).forEach((pair) => cursor.setAttribute(...pair));
    const onLeft = x > width / 2;
    Object.assign(reading.style, { left: onLeft ? "" : `${x + 10}px`, right: onLeft ? `${width - x + 10}px` : "" });
    return fill(
      reading,
      html("strong", xAxis.format(stops[stop])),
      series.map((one) => valueAt(one, stops[stop], yAxis)),
    );
  }

  plot.addEventListener("pointermove", (event) => {
    const pointer = event.clientX - plot.getBoundingClientRect().left;
    read(stops.findLastIndex((value) => scales.x(value) <= pointer + 3));
  });
  plot.addEventListener("keydown", (event) => {
    const target = { ArrowLeft: Math.max(0, stop - 1), ArrowRight: stop + 1, Home: 0, End: stops.length, Escape: -1 }[
      event.key
    ];
    if (target === undefined) return;
    event.preventDefault();
    read(target);
  });
  for (const type of ["pointerleave", "blur"]) plot.addEventListener(type, () => read(-1));
  onWidth(plot, (available) => {
    width = available;
    draw();
  });

  function update(latest) {
    series = latest;
    draw();
  }
  draw();
  return { element: html("div.chart", key, plot), update };
}

function marks({ look, points, smooth, area }, { x, y, right, top, bottom }) {
  const within = (pixel) => Math.max(top, Math.min(pixel, bottom));
  const pixels = points.map((point) => [x(point[0]).toFixed(1), within(y(point[1])).toFixed(1)]);
  const moves = pixels.slice(1).map(([px, py]) => (smooth ? `L${px} ${py}` : `H${px}V${py}`));
  const path = `M${pixels[0].join(" ")}${moves.join("")}${smooth ? "h0" : `H${right}`}`;
  return [
    area && svg(`path.area.${look}`, { d: `${path}V${y(0)}H${pixels[0][0]}Z` }),
    svg(`path.line.${look}`, { d: path }),
  ];
}

function valueAt({ name, look, points }, at, yAxis) {
  const point = points.findLast(([x]) => x <= at);
  return point && html("div", html(`i.key.stroke.${look}`), name, html("b", yAxis.format(point[1])));
}
