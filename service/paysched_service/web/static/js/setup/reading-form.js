// How to read a file that needs telling: its code page, and what a table's headings mean.

import { button, field } from "../app/page.js";
import { html } from "../common/dom.js";
import { disclosure } from "../common/parts.js";

const CODE_PAGES = {
  1252: "Western European",
  1250: "Central European",
  1251: "Cyrillic",
  1253: "Greek",
  1254: "Turkish",
  1255: "Hebrew",
  1256: "Arabic",
  874: "Thai",
  932: "Japanese",
  936: "Simplified Chinese",
  949: "Korean",
  950: "Traditional Chinese",
};
const COLUMNS = [
  "ignore",
  "ID",
  "Name",
  "Duration",
  "Predecessors",
  "Successors",
  "Start",
  "Finish",
  "Resources",
  "Fixed cost",
  "Calendar",
  "WBS",
];
const TABLES = ["FILE_FORMAT_WORKBOOK", "FILE_FORMAT_CSV"];
const QUOTED = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/g;
const ESCAPES = { n: "\n", r: "\r", t: "\t" };

/** The service quotes text as Python does. */
const quotedIn = (text = "") =>
  [...text.matchAll(QUOTED)].map(([, single, double]) =>
    (single ?? double).replace(/\\(?:x(\w\w)|u(\w{4})|(.))/g, (_, byte, wide, letter) =>
      letter ? (ESCAPES[letter] ?? letter) : String.fromCharCode(parseInt(byte ?? wide, 16)),
    ),
  );

/** The service's advice names an option of the command line. Here the form does that job. */
export const withoutOptions = (fault) => ({
  ...fault,
  message: fault.message
    .replace(/, as in --column ".*", or leave it out with ".*"\./s, ", or ignore it, under Code page and headings.")
    .replace(/(, each as| with) --column ".*"\./s, " under Code page and headings."),
});

function unknownHeadings({ code, field: place, message }) {
  if (code === "UNKNOWN_COLUMN") return quotedIn(message).slice(0, 1);
  return code === "COLUMN_IGNORED" ? quotedIn(place) : [];
}

/**
 * `findings` are the faults or warnings of the last reading, and `format` its format if it got that far.
 * `reread(change)` reads the file again with other fields in its PlanSource.
 */
export function readingForm({ codePage = "", columns = {} }, { findings = [], format }, reread) {
  const page = html("input", { name: "code-page", value: codePage, list: "code-pages", autocomplete: "off" });
  const rows = html("div.stack");
  const pairs = [];

  function add(heading = "", column = "") {
    const number = pairs.length + 1;
    const inputs = [
      html("input", { name: `heading-${number}`, value: heading, autocomplete: "off" }),
      html("input", { name: `column-${number}`, value: column, list: "column-names", autocomplete: "off" }),
    ];
    pairs.push(inputs);
    rows.append(html("div.fields", field(`Heading ${number}`, inputs[0]), field(`Heading ${number} means`, inputs[1])));
    return inputs[0];
  }

  function apply() {
    const typed = pairs.map((inputs) => inputs.map(({ value }) => value.trim()));
    reread({ codePage: page.value.trim(), columns: Object.fromEntries(typed.filter((pair) => pair.every(Boolean))) });
  }

  const unknown = new Set(findings.flatMap(unknownHeadings).filter((heading) => !Object.hasOwn(columns, heading)));
  Object.entries(columns).forEach((pair) => add(...pair));
  unknown.forEach((heading) => add(heading));
  const options = (id, entries) =>
    html(
      "datalist",
      { id },
      entries.map(([value, text]) => html("option", { value }, text)),
    );
  const headings = (!format || TABLES.includes(format)) && [
    html("p.help", "For a table, say which column a heading stands for, such as Predecessors, or “ignore”."),
    rows,
    options(
      "column-names",
      COLUMNS.map((name) => [name]),
    ),
  ];
  // Enter would otherwise submit the form around it, and start the search.
  const onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    apply();
  };
  const element = disclosure(
    headings ? "Code page and headings" : "Code page",
    html(
      "div.stack.how-to-read",
      { onkeydown },
      html("div.fields", field("Code page", page, "If names look wrong. Such as 936. Blank: it is guessed.")),
      options("code-pages", Object.entries(CODE_PAGES)),
      headings,
      html(
        "div.actions",
        button("button", "Read it again", apply),
        headings && button("button.link", "Add a heading", () => add().focus()),
      ),
    ),
  );
  element.open = findings.some(({ code }) => /^UNKNOWN_(COLUMN|CODE_PAGE)$/.test(code));
  return element;
}
