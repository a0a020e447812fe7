// A job's name, and how to search.

import { field } from "../app/page.js";
import { html } from "../common/dom.js";
import { duration } from "../common/format.js";
import { select } from "../common/parts.js";
import { ALGORITHMS } from "../result/basis.js";

const SECONDS = [2, 10, 30, 60, 300, 1800];
const DEFAULT_SECONDS = 10;
const CHANGES_NAMED = 2;
const LONGEST_NAME = 200;

/** "Tower (days to pay: 60)", so that a list of jobs tells them apart. */
export function nameFor(title, terms, changes) {
  const inWords = ({ key, label }) => {
    const unit = label.endsWith("(%)") && Number(changes[key]) ? "%" : "";
    return `${label.replace(" (%)", "").toLowerCase()}: ${changes[key]}${unit}`;
  };
  const changed = terms.filter(({ key }) => key in changes).map(inWords);
  if (changed.length > CHANGES_NAMED) return `${title} (${changed.length} terms changed)`;
  return changed.length ? `${title} (${changed.join(", ")})` : title;
}

export function searchForm(settings) {
  const seconds = settings.timeLimitSeconds ?? DEFAULT_SECONDS;
  const limits = [...new Set([...SECONDS, seconds])].sort((a, b) => a - b).map((limit) => [limit, duration(limit)]);
  const time = select({ name: "time" }, limits, seconds);
  const method = select({ name: "method" }, Object.entries(ALGORITHMS), settings.algorithm);
  const title = html("input", { name: "title", maxlength: LONGEST_NAME, autocomplete: "off" });
  return {
    element: [
      field("Job name", title),
      field("Search for", time, "You can stop sooner and keep the best."),
      field("Method", method),
    ],
    // Once the user has typed a name, the browser stops showing the default one.
    suggestName: (name) => (title.defaultValue = [...name].slice(0, LONGEST_NAME).join("")),
    choices: () => ({
      displayName: title.value,
      settings: { ...settings, timeLimitSeconds: Number(time.value), algorithm: method.value },
    }),
  };
}
