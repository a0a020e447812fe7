// A job's name, and how to search.

import { field } from "../app/page.js";
import { html } from "../common/dom.js";
import { count, duration } from "../common/format.js";
import { select } from "../common/parts.js";
import { ALGORITHMS } from "../result/basis.js";
import { keysOfKind } from "./terms-file.js";
import { ON_FOR_NEW_CREWS } from "./terms-form.js";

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
  const tally = (kind, ...nouns) => {
    const { length } = keysOfKind(changes, kind).filter((key) => changes[key] !== "none");
    return length ? count(length, ...nouns) : [];
  };
  const named = terms.filter(
    ({ key }) => key in changes && !(ON_FOR_NEW_CREWS.includes(key) && changes[key] === "yes"),
  );
  const changed = [
    named.map(inWords),
    tally("lock", "lock"),
    tally("adopted", "option adopted", "options adopted"),
  ].flat();
  if (changed.length > CHANGES_NAMED) return `${title} (${changed.length} terms changed)`;
  return changed.length ? `${title} (${changed.join(", ")})` : title;
}

export function searchForm(settings) {
  const seconds = settings.timeLimitSeconds ?? DEFAULT_SECONDS;
  const limits = [...new Set([...SECONDS, seconds])].sort((a, b) => a - b).map((limit) => [limit, duration(limit)]);
  const time = select({ name: "time" }, limits, seconds);
  const method = select({ name: "method" }, Object.entries(ALGORITHMS), settings.algorithm);
  const title = html("input", { name: "title", maxlength: LONGEST_NAME, autocomplete: "off" });
  const limit = (name, step) => html("input", { name, type: "number", min: 0, step, value: settings[name] });
  const changeLimits = [limit("maxChanges", 1), limit("minChangeGain", "any")];
  const onMethod = () => changeLimits.forEach((input) => (input.disabled = method.value !== "ALGORITHM_AUTO"));
  const valueOf = ({ name, value, disabled }) => [name, value === "" || disabled ? undefined : Number(value)];
  method.addEventListener("change", onMethod);
  onMethod();
  return {
    element: [
      field("Job name", title),
      field("Search for", time, "You can stop sooner and keep the best."),
      field("Most changes", changeLimits[0], "Only the best few. Blank: no limit."),
      field(
        "Least gain a change",
        changeLimits[1],
        "A change worth less is not made. Blank: 0.01% of the price for a planner’s file.",
      ),
      field("Method", method),
    ],
    // Once the user has typed a name, the browser stops showing the default one.
    suggestName: (name) => (title.defaultValue = [...name].slice(0, LONGEST_NAME).join("")),
    choices: () => ({
      displayName: title.value,
      settings: {
        ...settings,
        ...Object.fromEntries(changeLimits.map(valueOf)),
        timeLimitSeconds: Number(time.value),
        algorithm: method.value,
      },
    }),
  };
}
