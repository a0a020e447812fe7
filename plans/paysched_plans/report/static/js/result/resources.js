// The daily use of each resource against its capacity.

import { dayAxis, numberAxis } from "../charts/axes.js";
import { legend } from "../charts/frame.js";
import { lineChart } from "../charts/line-chart.js";
import { html } from "../common/dom.js";
import { count, nameOf, number } from "../common/format.js";
import { card, disclosure } from "../common/parts.js";
import { dayRange } from "./calendar.js";

const SHOWN_AT_FIRST = 6;
const IN_USE = { name: "In use", look: "blue.thin", area: true };
const CAPACITY = { name: "Capacity", look: "red.dashed" };

export function resourcesCard(project) {
  const loads = loadsOf(project).sort((a, b) => b.fullDays - a.fullDays || b.total - a.total);
  if (!loads.length) return undefined;
  const panels = (some) =>
    html(
      "div.panels",
      some.map((load) => panel(load, project)),
    );
  const others = loads.slice(SHOWN_AT_FIRST);
  return card(
    "Resources",
    "Units in use on each working day, the tightest resources first.",
    legend([IN_USE, CAPACITY].map(({ name, look }) => ({ name, look: `stroke.${look}` }))),
    panels(loads.slice(0, SHOWN_AT_FIRST)),
    others.length && disclosure(count(others.length, "more resource"), panels(others)),
  );
}

function capacityOn(day, { capacity, capacityChanges = [] }) {
  const change = capacityChanges.findLast(({ firstDay, lastDay }) => firstDay <= day && day <= lastDay);
  return change ? (change.capacity ?? 0) : capacity;
}

function loadsOf({ instance, evaluation, rows, isWorkingDay }) {
  const lastDay = evaluation.completionDay ?? 0;
  const daily = new Map();
  for (const { mode, days } of rows.flatMap((row) => row.spells)) {
    for (const [id, units] of Object.entries(mode.uses ?? {})) {
      if (!daily.has(id)) daily.set(id, new Float64Array(lastDay + 1));
      for (const day of days) daily.get(id)[day] += units;
    }
  }
  const loadOf = (resource) => {
    const used = daily.get(resource.id);
    // Idle weekends would cut the chart into a comb.
    const days = dayRange(1, lastDay).filter((day) => used[day] || isWorkingDay(day));
    return {
      resource,
      use: days.map((day) => [day, used[day]]),
      capacity: days.map((day) => [day, capacityOn(day, resource)]).filter(([, units]) => units !== undefined),
      fullDays: days.filter((day) => used[day] && used[day] >= capacityOn(day, resource) - 1e-6).length,
      peak: used.reduce((a, b) => Math.max(a, b)),
      total: used.reduce((a, b) => a + b),
      daysOnSite: used.some(Boolean) ? used.findLastIndex(Boolean) - used.findIndex(Boolean) + 1 : 0,
    };
  };
  return (instance.resources ?? []).filter(({ id }) => daily.has(id)).map(loadOf);
}

function panel({ resource, use, capacity, fullDays, peak, total, daysOnSite }, { evaluation, formats }) {
  const remarks = [
    `Peak ${number(peak)}`,
    capacity.length ? fullDays && `full on ${count(fullDays, "day")}` : "no daily limit",
    resource.totalLimit !== undefined && `${number(total)} of ${number(resource.totalLimit)} used in all`,
    resource.standingCost && `on site for ${count(daysOnSite, "day")} at ${formats.money(resource.standingCost)} a day`,
  ];
  const { element } = lineChart({
    label: nameOf(resource),
    xAxis: dayAxis(formats),
    yAxis: numberAxis(number, number, peak >= 2 ? 1 : 0),
    xRange: [1, evaluation.completionDay + 1],
    series: [
      { ...IN_USE, points: use },
      { ...CAPACITY, points: capacity },
    ],
    height: 140,
    fromZero: true,
    keyed: false,
  });
  return html("div", html("h3", nameOf(resource)), html("p.lead", remarks.filter(Boolean).join(", ")), element);
}
