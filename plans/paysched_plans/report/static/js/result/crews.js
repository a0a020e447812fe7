// Gives each crew a colour.

import { nameOf } from "../common/format.js";

const COLOURS = ["blue", "orange", "green", "pink", "sky"];
// The id of the crew that a planner's file gives an activity.
const PLANS_OWN = "plan";
const PACE_COLOURS = { "Only crew": "sky", "Slowest crew": "blue", "Middle crew": "green", "Fastest crew": "orange" };

function paceOf(mode, activity) {
  const rates = activity.modes.map(({ rate }) => rate);
  if (rates.length === 1) return "Only crew";
  if (mode.rate === Math.min(...rates)) return "Slowest crew";
  return mode.rate === Math.max(...rates) ? "Fastest crew" : "Middle crew";
}

/** Crews go by name while there are colours enough to tell them apart, and beyond that by their pace. */
function grouping(rows) {
  const counts = new Map();
  for (const name of rows.flatMap(({ activity }) => (activity.modes ?? []).map(nameOf)))
    counts.set(name, (counts.get(name) ?? 0) + 1);
  if (counts.size === 1) return { groupOf: () => "Work", colours: new Map([["Work", COLOURS[0]]]) };
  if (counts.size > COLOURS.length) return { groupOf: paceOf, colours: new Map(Object.entries(PACE_COLOURS)) };
  const commonestFirst = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
  return { groupOf: nameOf, colours: new Map(commonestFirst.map((name, index) => [name, COLOURS[index]])) };
}

export function crewColours(rows) {
  const { groupOf, colours } = grouping(rows);
  const used = new Set(rows.flatMap(({ activity, spells }) => spells.map(({ mode }) => groupOf(mode, activity))));
  const nameFor = (name) => (used.size === 1 && name === PLANS_OWN ? "Work" : name);
  return {
    colourOf: (activity, mode) => colours.get(groupOf(mode, activity)),
    keys: [...colours]
      .filter(([name]) => used.has(name))
      .map(([name, colour]) => ({ name: nameFor(name), look: `work.${colour}` })),
  };
}
