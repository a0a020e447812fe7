// The daily use of each resource against its capacity.

import { dayAxis, numberAxis } from "../charts/axes.js";
import { legend } from "../charts/frame.js";
import { lineChart } from "../charts/line-chart.js";
import { html } from "../common/dom.js";
import { count, nameOf, number } from "../common/format.js";
import { card, disclosure } from "../common/parts.js";
import { dayRange } from "./calendar.js";
import { spellsOf } from "./project.js";

const SHOWN_AT_FIRST = 6;
const IN_USE = { name: "In use", look: "blue.thin", area: true };
const BASELINE = { name: "Baseline", look: "grey.thin" };
const CAPACITY = { name: "Capacity", look: "red.dashed" };

export function resourcesCard(project) {
  const loads = loadsOf(project).sort((a, b) => b.fullDays - a.fullDays || b.total - a.total);
  if (!loads.length) return undefined;
  const panels = (some) =>
    html(
      "div.panels",
      some.map((load) => panel(load, project)),
    );
  const keys = [IN_USE, ...(loads.some(({ before }) => before) ? [BASELINE] : []), CAPACITY];
  const others = loads.slice(SHOWN_AT_FIRST);
  return card(
    "Resources",
    "Units in use on each working day, the tightest resources first.",
    legend(keys.map(({ name, look }) => ({ name, look: `stroke.${look}` }))),
    panels(loads.slice(0, SHOWN_AT_FIRST)),
    others.length && disclosure(count(others.length, "more resource"), panels(others)),
  );
}

function capacityOn(day, { capacity, capacityChanges = [] }) {
  const change = capacityChanges.findLast(({ firstDay, lastDay }) => firstDay <= day && day <= lastDay);
  return change ? (change.capacity ?? 0) : capacity;
}

/** By resource id, the units in use on each day. */
function dailyUse(spells, lastDay) {
  const daily = new Map();
  for (const { mode, days } of spells) {
    for (const [id, units] of Object.entries(mode.uses ?? {})) {
      if (!daily.has(id)) daily.set(id, new Float64Array(lastDay + 1));
      for (const day of days) daily.get(id)[day] += units;
    }
  }
  return daily;
}

/** By resource id, the calendar that most of its activities have. */
function usualCalendars(rows) {
  const counts = new Map();
  for (const { activity } of rows)
    for (const id of (activity.modes ?? []).flatMap(({ uses = {} }) => Object.keys(uses))) {
      const own = counts.get(id) ?? counts.set(id, new Map()).get(id);
      own.set(activity.calendarId, (own.get(activity.calendarId) ?? 0) + 1);
    }
  return new Map([...counts].map(([id, own]) => [id, [...own].reduce((a, b) => (b[1] > a[1] ? b : a))[0]]));
}

const peakOf = (used) => used.reduce((a, b) => Math.max(a, b));

/** Quiet weekends would cut the chart into a comb. A day off is drawn only if busier than the last working day. */
function chartedDays(isWorking, ...uses) {
  let latest = 0;
  return dayRange(1, isWorking.length - 1).filter((day) => {
    if (isWorking[day]) latest = day;
    return isWorking[day] || uses.some((used) => used[day] > used[latest]);
  });
}

function loadsOf({ instance, evaluation, baseline, rows, isWorkingDay }) {
  const lastDay = Math.max(evaluation.completionDay ?? 0, baseline?.completionDay ?? 0);
  const spellsBefore = (row) => (row.baseline ? spellsOf(row.activity, row.baseline, isWorkingDay).spells : []);
  const [daily, dailyBefore] = [(row) => row.spells, spellsBefore].map((spells) =>
    dailyUse(rows.flatMap(spells), lastDay),
  );
  const calendars = usualCalendars(rows);
  const working = new Map(
    [...new Set(calendars.values())].map((id) => [id, dayRange(0, lastDay).map((day) => isWorkingDay(day, id))]),
  );
  const loadOf = (resource) => {
    const [used, before] = [daily, dailyBefore].map((uses) => uses.get(resource.id) ?? new Float64Array(lastDay + 1));
    const differs = baseline && used.some((units, day) => Math.abs(units - before[day]) > 1e-6);
    const days = chartedDays(working.get(calendars.get(resource.id)), used, before);
    return {
      resource,
      use: days.map((day) => [day, used[day]]),
      before: differs && days.map((day) => [day, before[day]]),
      capacity: days.map((day) => [day, capacityOn(day, resource)]).filter(([, units]) => units !== undefined),
      fullDays: used.filter((units, day) => units && units >= capacityOn(day, resource) - 1e-6).length,
      peak: peakOf(used),
      peakBefore: differs && peakOf(before),
      lastDay,
      total: used.reduce((a, b) => a + b),
      daysOnSite: used.some(Boolean) ? used.findLastIndex(Boolean) - used.findIndex(Boolean) + 1 : 0,
    };
  };
  return (instance.resources ?? []).filter(({ id }) => daily.has(id) || dailyBefore.has(id)).map(loadOf);
}

function panel(
  { resource, use, before, capacity, fullDays, peak, peakBefore, total, daysOnSite, lastDay },
  { formats },
) {
  const remarks = [
    `Peak ${number(peak)}${before ? ` (baseline ${number(peakBefore)})` : ""}`,
    capacity.length ? fullDays && `full on ${count(fullDays, "day")}` : "no daily limit",
    resource.totalLimit !== undefined && `${number(total)} of ${number(resource.totalLimit)} used in all`,
    resource.standingCost && `on site for ${count(daysOnSite, "day")} at ${formats.money(resource.standingCost)} a day`,
  ];
  const { element } = lineChart({
    label: nameOf(resource),
    xAxis: dayAxis(formats),
    yAxis: numberAxis(number, number, peak >= 2 ? 1 : 0),
    xRange: [1, lastDay + 1],
    series: [
      { ...BASELINE, points: before || [] },
      { ...IN_USE, points: use },
      { ...CAPACITY, points: capacity },
    ],
    height: 140,
    fromZero: true,
    keyed: false,
  });
  return html("div", html("h3", nameOf(resource)), html("p.lead", remarks.filter(Boolean).join(", ")), element);
}
