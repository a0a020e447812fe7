// Gives each crew a colour.

import { nameOf } from "../common/format.js";

const COLOURS = ["blue", "orange", "green", "pink", "sky"];
const PACES = ["Only crew", "Slowest crew", "Middle crew", "Fastest crew"];

function paceOf(activity, mode) {
  if (activity.modes.length === 1) return PACES[0];
  const rates = activity.modes.map(({ rate }) => rate);
  return mode.rate === Math.min(...rates) ? PACES[1] : mode.rate === Math.max(...rates) ? PACES[3] : PACES[2];
}

/** Crews go by name while there are colours enough to tell them apart, and beyond that by their pace. */
export function crewColours(rows) {
  const names = new Set(rows.flatMap(({ activity }) => (activity.modes ?? []).map(nameOf)));
  const byName = names.size <= COLOURS.length;
  const groupOf = (activity, mode) => (byName ? nameOf(mode) : paceOf(activity, mode));
  const colours = new Map((byName ? [...names] : PACES).map((group, index) => [group, byName ? COLOURS[index] : ["sky", "blue", "green", "orange"][index]]));
  const used = new Set(rows.flatMap(({ activity, spells }) => spells.map(({ mode }) => groupOf(activity, mode))));
  return {
    colourOf: (activity, mode) => colours.get(groupOf(activity, mode)),
    keys: [...colours].filter(([name]) => used.has(name)).map(([name, colour]) => ({ name, look: `work.${colour}` })),
  };
}
