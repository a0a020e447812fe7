// One activity in words.

import { html } from "../common/dom.js";
import { count, nameOf, number, shift } from "../common/format.js";
import { facts } from "../common/parts.js";
import { daysLate, isCritical } from "./project.js";

export function activityDetails({ instance, formats, baselineLabel }, row, colourOf) {
  const { activity, baseline } = row;
  const nameIn = (items, id) => nameOf(items.find((item) => item.id === id));
  const dates = (first, last) =>
    first === last ? formats.day(first) : `${formats.day(first)} to ${formats.day(last)}`;
  const spell = ({ mode, firstDay, lastDay, days }) => {
    const uses = Object.entries(mode.uses ?? {}).map(
      ([id, units]) => `${number(units)} × ${nameIn(instance.resources, id)}`,
    );
    const crew = activity.modes.length > 1 ? `: ${nameOf(mode)}` : "";
    const text = `${dates(firstDay, lastDay)}, ${count(days.length, "day")}${crew}`;
    return html(
      "li",
      html(`i.key.work.${colourOf(activity, mode)}`),
      text,
      uses.length && html("span.muted", ` (${uses.join(", ")})`),
    );
  };
  const charges = (cost, times, noun) =>
    cost && (times ? `${count(times, noun)} at` : "None; each would cost") + ` ${formats.money(cost)}`;
  const earlyDays = -daysLate(row);
  const moved = baseline && shift(row.finishDay - baseline.finishDay);
  return html(
    "div.about",
    html("h3", row.name, activity.id !== row.name && html("span.id", activity.id)),
    html("ul.spells", row.spells.map(spell)),
    facts([
      ["Milestone", row.milestone && formats.day(row.finishDay)],
      [baselineLabel, baseline && dates(baseline.startDay, baseline.finishDay) + (moved && `; now finishes ${moved}`)],
      ["Float", floatWords(row, baselineLabel)],
      ["Locked", activity.ownLimits?.locked && "It keeps the plan’s own dates and crew"],
      ["Due", activity.dueDay !== undefined && `${formats.day(activity.dueDay)}; ${punctuality(daysLate(row))}`],
      ["Early penalty", earlyDays > 0 && charges(activity.earlyPenalty, earlyDays, "day")],
      ["Restarts", charges(activity.restartCost, row.pauses.length, "restart")],
      ["Changes of crew", charges(activity.modeChangeCost, crewChanges(row.spells), "change")],
      ["Shortest run allowed", activity.minRunDays > 1 && count(activity.minRunDays, "day")],
      ["Part of", activity.labels?.wbs],
      ...row.decisions.map(({ rank, action }) => [`Decision ${rank}`, action]),
    ]),
  );
}

function floatWords(row, baselineLabel) {
  if (row.float === undefined) return "";
  const before = row.baseline?.float;
  const change = before === undefined || before === row.float ? "" : ` (${baselineLabel}: ${number(before)})`;
  return `${count(row.float, "working day")}${change}${isCritical(row) ? "; critical" : ""}`;
}

const crewChanges = (spells) => spells.filter(({ mode }, index) => index && mode !== spells[index - 1].mode).length;

function punctuality(late) {
  return late ? `${count(Math.abs(late), "day")} ${late > 0 ? "late" : "early"}` : "on the day";
}
