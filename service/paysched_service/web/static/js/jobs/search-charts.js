// How a search is going: the best value against its bound, and the algorithm's own state.

import { moneyAxis, numberAxis } from "../charts/axes.js";
import { lineChart } from "../charts/line-chart.js";
import { html } from "../common/dom.js";
import { duration, number, percent } from "../common/format.js";

const MOST_EVENTS = 1200;
const REDRAW_MS = 200;

const secondsOf = (event) => event.elapsedSeconds ?? 0;
const generationOf = (event) => Number(event.generation?.number ?? 0);

function chartsFor(formats) {
  const [seconds, money] = [numberAxis(duration), moneyAxis(formats)];
  const generations = numberAxis((value) => `Generation ${number(value)}`, number, 1);
  return [
    {
      label: "Best value so far",
      axes: { xAxis: seconds, yAxis: money, height: 280, offScale: 0.1 },
      x: secondsOf,
      lines: [
        { name: "Upper bound: no schedule is worth more", look: "orange.dashed", y: (event) => event.upperBound },
        { name: "Best schedule", look: "blue", y: (event) => event.bestNpv },
      ],
    },
    {
      label: "Value by generation",
      axes: { xAxis: generations, yAxis: money, height: 200 },
      x: generationOf,
      lines: [
        { name: "Best", look: "blue", smooth: true, y: (event) => event.generation?.bestNpv },
        { name: "Mean", look: "orange.thin", smooth: true, y: (event) => event.generation?.meanNpv },
      ],
    },
    {
      label: "Temperature",
      help: "How large a loss the search will take for now, to reach something better.",
      axes: { xAxis: seconds, yAxis: money, height: 160, fromZero: true, keyed: false },
      x: secondsOf,
      lines: [
        {
          name: "Temperature",
          look: "ink.thin",
          smooth: true,
          y: ({ temperature }) => temperature && (temperature.value ?? 0),
        },
      ],
    },
    {
      label: "Acceptance",
      help: "The share of the changes tried that it keeps.",
      axes: { xAxis: seconds, yAxis: numberAxis(percent), height: 160, fromZero: true, keyed: false },
      x: secondsOf,
      lines: [
        {
          name: "Accepted",
          look: "ink.thin",
          smooth: true,
          y: ({ temperature }) => temperature && (temperature.acceptanceRate ?? 0),
        },
      ],
    },
  ];
}

function panelOf({ label, help, axes, x, lines }) {
  const chart = lineChart({ label, ...axes });
  const element = html("div", { hidden: true }, html("h3", label), help && html("p.lead", help), chart.element);
  function update(events) {
    const series = lines.map(({ y, ...line }) => ({
      ...line,
      points: events.filter((event) => y(event) !== undefined).map((event) => [x(event), y(event)]),
    }));
    element.hidden = !series.some(({ points }) => points.length);
    chart.update(series);
  }
  return { element, update };
}

/** `add(event)` takes each ProgressEvent. A chart appears once there is something to draw in it. */
export function searchCharts(formats) {
  const panels = chartsFor(formats).map(panelOf);
  let [events, timer] = [[], undefined];
  function add(event) {
    if (events.length >= MOST_EVENTS) events = events.filter((_, index) => index % 2 === 0);
    events.push(event);
    timer ??= setTimeout(() => {
      timer = undefined;
      for (const panel of panels) panel.update(events);
    }, REDRAW_MS);
  }
  const [first, ...others] = panels.map(({ element }) => element);
  return { element: html("div.stack", first, html("div.columns", others)), add };
}
