// The lines of terms that were adopted from elsewhere, each with a way to take them out again.

import { button, feedback } from "../app/page.js";
import { html } from "../common/dom.js";
import { card } from "../common/parts.js";
import { keysOfKind } from "./terms-file.js";

/** `remove(key)` reads the plan again without that change. */
export function adoptedCard(changes, remove) {
  const status = feedback();
  const item = (key) =>
    html(
      "div.adopted",
      html("pre", changes[key].trim()),
      button("button", "Remove", () => status.run("Reading…", "They could not be removed", () => remove(key))),
    );
  const items = keysOfKind(changes, "adopted").map(item);
  const lead = "These lines were added to your terms. What you change below overrides them.";
  return items.length > 0 && card("Adopted terms", lead, items, status.element);
}
