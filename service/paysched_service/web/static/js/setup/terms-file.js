// The form's changes as a TOML terms file, and back. A JSON string is also a TOML string.
// Keys such as "crew.size" make one crew rule, and each key from `standingKey` makes a resource rule.

const CREW = "crew.";
const STANDING = "standing.";

export const standingKey = (resourceId) => STANDING + encodeURIComponent(resourceId);

const keysUnder = (changes, prefix) => Object.keys(changes).filter((key) => key.startsWith(prefix));
const line = (key, value) => `${key} = ${JSON.stringify(value)}\n`;

export function termsText(changes) {
  const flat = Object.keys(changes).filter((key) => !key.includes("."));
  const crew = keysUnder(changes, CREW).filter((key) => changes[key] !== "none");
  // In quotes of its own, an id is not taken for a list.
  const idOf = (key) => JSON.stringify(decodeURIComponent(key.slice(STANDING.length)));
  return [
    ...flat.map((key) => line(key, changes[key])),
    crew.length ? "[[crew]]\n" : "",
    ...crew.map((key) => line(key.slice(CREW.length), changes[key])),
    ...keysUnder(changes, STANDING).map(
      (key) => `[[resource]]\n${line("id", idOf(key))}${line("standing_cost_per_day", changes[key])}`,
    ),
  ].join("");
}

export function changesIn(text) {
  const entries = text.split(/^(?=\[\[)/m).flatMap((table) => {
    const pairs = [...table.matchAll(/^(\w+) = (".*")$/gm)].map(([, key, value]) => [key, JSON.parse(value)]);
    if (table.startsWith("[[resource]]")) return [[standingKey(JSON.parse(pairs[0][1])), pairs[1][1]]];
    return table.startsWith("[[crew]]") ? pairs.map(([key, value]) => [CREW + key, value]) : pairs;
  });
  return Object.fromEntries(entries);
}

/** The key of the change that a fault's place in that file stands for. */
export function keyAt(place = "", changes) {
  const [, number] = /^resource (\d+): /.exec(place) ?? [];
  return number ? keysUnder(changes, STANDING)[number - 1] : place.replace(/^crew 1: /, CREW);
}
