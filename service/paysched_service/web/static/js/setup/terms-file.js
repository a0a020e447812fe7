// The form's changes as a TOML terms file, and back. A JSON string is also a TOML string.
//
// Changes map keys to text. A key without a dot is a term of the whole project. The others are:
//   crew.TERM              together, one crew rule
//   resource.TERM.ID       a resource rule
//   lock.id.ID             a rule that locks an activity
//   lock.wbs.PATH          a rule that locks a branch
//   adopted.NUMBER         lines of TOML that were adopted from elsewhere

const ADOPTED_MARK = "# Adopted: ";
const FROM_THE_TOP = "/ ";

export const resourceKey = (term, id) => `resource.${term}.${encodeURIComponent(id)}`;
export const lockKey = (by, name) => `lock.${by}.${encodeURIComponent(name)}`;

/** The kind, the term and the id or path of a key that has them. */
export function partsOf(key) {
  const [kind, term, ...name] = key.split(".");
  return [kind, term, decodeURIComponent(name.join("."))];
}

export const keysOfKind = (changes, kind) => Object.keys(changes).filter((key) => key.startsWith(`${kind}.`));
const isGiven = (changes) => (key) => changes[key] !== "none";
const line = (key, value) => `${key} = ${JSON.stringify(value)}\n`;
// In quotes of its own, an id is not taken for a list.
const literal = (name) => JSON.stringify(name);
const unquoted = (text) => (text.startsWith('"') ? JSON.parse(text) : text);
const pairsIn = (text) => [...text.matchAll(/^(\w+) = (".*")$/gm)].map(([, key, value]) => [key, JSON.parse(value)]);

/** Adopted lines, as their terms of the whole project by key, and their tables. */
function parsed(text) {
  const [top, ...tables] = `\n${text}\n`.split(/^(?=\[\[)/m);
  const entries = top.split(/^(?=\w+ *=)/m).slice(1);
  return { terms: entries.map((entry) => [/\w+/.exec(entry)[0], entry]), tables };
}

/** The rules in the file's order, each with the key of the change that a fault in it stands for. */
function rulesOf(changes) {
  const crew = keysOfKind(changes, "crew").filter(isGiven(changes));
  const rule = (kind, key, lines) => ({ kind, key, text: `[[${kind}]]\n${lines.join("")}` });
  const adopted = keysOfKind(changes, "adopted").flatMap((key) =>
    parsed(changes[key]).tables.map((text) => ({ kind: /\w+/.exec(text)?.[0], key, text: indented(text) })),
  );
  const resources = keysOfKind(changes, "resource").map((key) => {
    const [, term, id] = partsOf(key);
    return rule("resource", key, [line("id", literal(id)), line(term, changes[key])]);
  });
  const locks = keysOfKind(changes, "lock")
    .filter(isGiven(changes))
    .map((key) => {
      const [, by, name] = partsOf(key);
      return rule("activity", key, [
        line(by, by === "wbs" ? FROM_THE_TOP + name : literal(name)),
        line("locked", "yes"),
      ]);
    });
  const crewLines = crew.map((key) => line(partsOf(key)[1], changes[key]));
  return [...adopted, ...(crew.length ? [rule("crew", undefined, crewLines)] : []), ...resources, ...locks];
}

/** `changesIn` passes over lines that are indented. */
const indented = (text) => text.replace(/^(?=.)/gm, "  ");

/** What the user typed overrides what was adopted. */
export function termsText(changes) {
  const adopted = keysOfKind(changes, "adopted").map((key) => changes[key]);
  const flat = Object.keys(changes).filter((key) => !key.includes("."));
  const terms = new Map([
    ...adopted.flatMap((text) => parsed(text).terms).map(([key, entry]) => [key, indented(entry)]),
    ...flat.map((key) => [key, line(key, changes[key])]),
  ]);
  const notes = adopted.map((text) => `${ADOPTED_MARK}${JSON.stringify(text)}\n`);
  return [...notes, ...terms.values(), ...rulesOf(changes).map(({ text }) => text)].join("");
}

export function changesIn(text) {
  const adopted = text.split("\n").filter((note) => note.startsWith(ADOPTED_MARK));
  return Object.fromEntries([
    ...adopted.map((note, index) => [`adopted.${index + 1}`, JSON.parse(note.slice(ADOPTED_MARK.length))]),
    ...text.split(/^(?=\[\[)/m).flatMap(changesInTable),
  ]);
}

function changesInTable(table) {
  const pairs = pairsIn(table);
  const [[by, name] = [], ...others] = pairs;
  if (table.startsWith("[[resource]]"))
    return others.map(([term, value]) => [resourceKey(term, unquoted(name)), value]);
  if (table.startsWith("[[activity]]"))
    return [[lockKey(by, by === "wbs" ? name.slice(FROM_THE_TOP.length) : unquoted(name)), "yes"]];
  return table.startsWith("[[crew]]") ? pairs.map(([term, value]) => [`crew.${term}`, value]) : pairs;
}

/** The changes with these lines adopted. What the user typed for the same terms gives way. */
export function withAdopted(changes, text) {
  const { terms, tables } = parsed(text);
  const replaced = new Set(terms.map(([key]) => key));
  for (const table of tables.filter((one) => one.startsWith("[[resource]]"))) {
    const ids = pairsIn(table).flatMap(([key, value]) => (key === "id" ? unquoted(value) : []));
    for (const [, term] of table.matchAll(/^(\w+) =/gm)) ids.forEach((id) => replaced.add(resourceKey(term, id)));
  }
  const adopted = keysOfKind(changes, "adopted");
  const kept = Object.entries(changes).filter(
    ([key, value]) => !replaced.has(key) && !(adopted.includes(key) && value === text),
  );
  const number = 1 + Math.max(0, ...adopted.map((key) => Number(partsOf(key)[1])));
  return Object.fromEntries([...kept, [`adopted.${number}`, text]]);
}

/** The key of the change that a fault's place in that file stands for. */
export function keyAt(place = "", changes) {
  const [, kind, number, term] = /^(\w+) (\d+): (.*)/.exec(place) ?? [];
  const rule = rulesOf(changes).filter((one) => one.kind === kind)[number - 1];
  return rule ? (rule.key ?? `crew.${term}`) : place;
}
