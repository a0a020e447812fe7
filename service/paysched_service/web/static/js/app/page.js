// The pieces that the dashboard's pages share.

import { fill, html } from "../common/dom.js";
import { plainFault } from "../common/field-paths.js";
import { sentence } from "../common/format.js";
import { findingList, notice } from "../common/parts.js";

export function heading(title, outline, ...actions) {
  const words = html("div", html("h1", { tabindex: -1 }, title), outline && html("p", outline));
  return html("div.heading", words, html("div.actions", actions));
}

export const button = (look, text, onclick) => html(look, { type: "button", onclick }, text);

export const waiting = (text) => html("p.waiting", { role: "status" }, text);

/** Field paths are shown only if `error.inJson` says that they are places in the user's own file. */
export function errorNotice(title, { faults = [], message, inJson }, ...extra) {
  const cause = faults.length ? findingList(inJson ? faults : faults.map(plainFault)) : html("p", sentence(message));
  return notice("error", title, cause, extra);
}

/** A labelled control with a line of help. */
export function field(label, control, help) {
  control.id = `field-${control.name}`;
  control.setAttribute("aria-describedby", `${control.id}-help`);
  return html(
    "div.field",
    html("label", { for: control.id }, label),
    control,
    html("p.help", { id: `${control.id}-help` }, help),
  );
}

/**
 * A place that tells how an action is going. `run(doing, failure, action)` shows `doing`, and then what the action
 * returns or else its error under the title `failure`. A second click while it runs does nothing.
 */
export function feedback() {
  const element = html("div.feedback");
  let busy = false;
  async function run(doing, failure, action) {
    if (busy) return;
    busy = true;
    fill(element, waiting(doing));
    try {
      fill(element, await action());
    } catch (error) {
      fill(element, error.name !== "AbortError" && errorNotice(failure, error));
    }
    busy = false;
    if (element.firstChild) element.scrollIntoView({ block: "nearest" });
  }
  return { element, run };
}
