// The terms in which two jobs differ. A term that differs for many resources or activities takes one row.

import { html } from "../common/dom.js";
import { count, nameOf, number } from "../common/format.js";
import { card, disclosure, table } from "../common/parts.js";
import { activityTerms, calendarTerms, projectTerms, resourceTerms } from "./terms.js";

const TITLE = "Terms that differ";
const MOST_ROWS_A_TERM = 3;
const MOST_LISTED = 500;
const LONGEST_LIST = 120;
const KINDS = [
  { field: "calendars", nouns: ["calendar", "calendars"], termsOf: calendarTerms },
  { field: "resources", nouns: ["resource", "resources"], termsOf: resourceTerms },
  { field: "activities", nouns: ["activity", "activities"], termsOf: activityTerms },
];

/** Each job is what `projectOf` gives, with its `settings`. */
export function termsCard(jobs) {
  const groups = KINDS.flatMap((kind) => groupsOf(kind, jobs));
  const rows = [...differing(...jobs.map(projectTerms)), ...groups.flatMap(rowsOf)];
  if (!rows.length) return card(TITLE, "The two jobs have the same terms and settings.");
  const lists = groups.filter(({ members }) => members.length > MOST_ROWS_A_TERM).map(listOf);
  return card(TITLE, "", html("div.stack.differences", table(TITLE, ["Term", "A", "B"], rows), lists));
}

/** As [name, A's words, B's words]. Both lists have the same terms. */
function differing(first, second) {
  return first
    .map(([name, words], index) => [name, ...withoutCommonItems(words || "None", second[index][1] || "None")])
    .filter(([, one, other]) => one !== other);
}

/** Of two long lists, such as holidays, what only each has. */
function withoutCommonItems(...texts) {
  const lists = texts.map((text) => text.split(texts.some((one) => one.includes("; ")) ? "; " : ", "));
  const own = lists.map((items, index) => items.filter((item) => !lists[1 - index].includes(item)));
  const common = lists[0].length - own[0].length;
  if (texts.every((text) => text.length <= LONGEST_LIST) || !common || !own.flat().length) return texts;
  return own.map((items) => [`${number(common)} in common`, ...items].join("; "));
}

/** For each term, the `members` for which it differs, as [name, A's words, B's words]. */
function groupsOf({ field, nouns, termsOf }, jobs) {
  const byId = jobs.map(({ instance }) => new Map((instance[field] ?? []).map((thing) => [thing.id, thing])));
  const groups = new Map();
  for (const id of new Set(byId.flatMap((things) => [...things.keys()]))) {
    const pair = byId.map((things) => things.get(id));
    const terms = pair.every(Boolean)
      ? differing(...pair.map((thing, index) => termsOf(thing, jobs[index])))
      : [["In the plan", ...pair.map((thing) => (thing ? "Yes" : "No"))]];
    for (const [term, ...words] of terms) {
      if (!groups.has(term)) groups.set(term, { term, nouns, members: [] });
      groups.get(term).members.push([nameOf(pair.find(Boolean)), ...words]);
    }
  }
  return [...groups.values()];
}

function rowsOf({ term, nouns, members }) {
  if (members.length <= MOST_ROWS_A_TERM) return members.map(([name, ...words]) => [`${term}: ${name}`, ...words]);
  const [[name, ...words]] = members;
  const areAlike = members.every(([, one, other]) => one === words[0] && other === words[1]);
  return [[`${term}: ${count(members.length, ...nouns)}${areAlike ? "" : `, such as ${name}`}`, ...words]];
}

function listOf({ term, nouns, members }) {
  const title = `${term}: ${members.length > MOST_LISTED ? `the first ${MOST_LISTED} of` : "all"} ${count(members.length, ...nouns)}`;
  return disclosure(title, table(title, ["Name", "A", "B"], members.slice(0, MOST_LISTED)));
}
