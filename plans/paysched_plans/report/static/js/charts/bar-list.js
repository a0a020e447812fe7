// Signed amounts as a table with a bar for each, and their total.

import { html } from "../common/dom.js";
import { extent } from "./frame.js";

/** Items and the total are [name, amount]. Items that round to nothing are left out. */
export function barList(items, total, format) {
  const shown = items.filter(([, amount = 0]) => Math.abs(amount) >= 0.005);
  const [low, high] = extent([0, total[1], ...shown.map(([, amount]) => amount)]);
  const share = (amount) => `${(100 * amount) / (high - low)}%`;
  const row = ([name, amount], look) => {
    const bar = html(`i.bar.${look}`, {
      style: { left: share(Math.min(amount, 0) - low), width: share(Math.abs(amount)) },
    });
    const track = html("div.bar-track", { style: { "--zero": share(-low) } }, bar);
    return html("tr", html("th", { scope: "row" }, name), html("td.bar-cell", track), html("td", format(amount)));
  };
  const body = shown.map((item) => row(item, item[1] < 0 ? "orange" : "blue"));
  return html("table.bar-list", html("tbody", body), html("tfoot", row(total, "ink")));
}
