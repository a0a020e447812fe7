// The pieces that every view is made of.

import { html } from "./dom.js";
import { number, sentence } from "./format.js";

export function card(title, lead, ...content) {
  return html(
    "section.card",
    { "aria-label": title },
    html("header", html("h2", title), lead && html("p.lead", lead)),
    content,
  );
}

/** A figure with its name above and a remark below. It belongs in a `dl.figures`. */
export function figure(name, value, remark) {
  return html("div.figure", html("dt", name), html("dd.value", value), remark && html("dd.remark", remark));
}

/** A message that stands out. The kind is "info", "warning" or "error". */
export function notice(kind, title, ...content) {
  return html(`div.notice.${kind}`, { role: kind === "error" ? "alert" : "status" }, html("strong", title), content);
}

export function disclosure(title, ...content) {
  return html("details", html("summary", title), content);
}

/** Faults or warnings, each with its place. */
export function findingList(findings) {
  const item = ({ field, message, count }) =>
    html(
      "li",
      field && html("code", field),
      sentence(message),
      count > 1 && html("span.muted", ` (${number(count)} places)`),
    );
  return html("ul.findings", findings.map(item));
}

/** Pairs of a name and a value; those without a value are left out. */
export function facts(pairs) {
  return html(
    "dl.facts",
    pairs.map(([name, value]) => value && html("div", html("dt", name), html("dd", value))),
  );
}

/** A table whose first column names the rows. It scrolls sideways where the screen is too narrow. */
export function table(label, headings, rows) {
  const row = ([name, ...cells]) =>
    html(
      "tr",
      html("th", { scope: "row" }, name),
      cells.map((cell) => html("td", cell)),
    );
  const head = html(
    "tr",
    headings.map((heading) => html("th", { scope: "col" }, heading)),
  );
  const element = html("table.data", html("thead", head), html("tbody", rows.map(row)));
  return html("div.scroller", { role: "group", "aria-label": label, tabindex: 0 }, element);
}

/** A drop-down list of `[value, text]` pairs. */
export function select(attributes, options, chosen) {
  return html(
    "select",
    attributes,
    options.map(([value, text]) => html("option", { value, selected: value === chosen }, text)),
  );
}
