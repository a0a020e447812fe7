// A question that takes several solves to answer, asked while the user waits.

import { button, feedback } from "../app/page.js";
import { fill, html } from "../common/dom.js";
import { duration } from "../common/format.js";
import { select } from "../common/parts.js";

const SECONDS = [2, 10, 30, 60, 300];
const DEFAULT_SECONDS = 10;

/** A form of `fields` that shows what `answer(settings, signal)` gives. Leaving the page ends the work. */
export function question({ action, fields, answer }, pageSignal) {
  const status = feedback();
  const time = select(
    { "aria-label": "Time to search" },
    SECONDS.map((seconds) => [seconds, `Search for ${duration(seconds)}`]),
    DEFAULT_SECONDS,
  );
  const cancel = html("span");

  async function ask() {
    const cancelled = new AbortController();
    fill(
      cancel,
      button("button", "Cancel", () => cancelled.abort()),
    );
    try {
      return await answer({ timeLimitSeconds: Number(time.value) }, AbortSignal.any([pageSignal, cancelled.signal]));
    } finally {
      fill(cancel);
    }
  }

  const onsubmit = (event) => {
    event.preventDefault();
    status.run(`Searching for up to ${duration(Number(time.value))}…`, "The question could not be answered", ask);
  };
  return [
    html("form.stack", { onsubmit }, fields, html("div.actions", html("button.primary", action), time, cancel)),
    status.element,
  ];
}
