// The start of the report, which carries its data in the page.

import { fill, html } from "./common/dom.js";
import { formatsFor } from "./common/format.js";
import { ADVICE_TITLE, adviceView } from "./result/advice.js";
import { prepareForPrinting } from "./result/printing.js";
import { projectOutline, resultView } from "./result/view.js";

const { instance, result, advice } = JSON.parse(document.getElementById("data").textContent);
const formats = formatsFor(instance);

/** The result has given the plan's caveats already. */
function adviceSection() {
  const isNew = ({ message }) => !result?.warnings?.some((shown) => shown.message === message);
  const view = adviceView({ ...advice, warnings: advice.warnings?.filter(isNew) }, formats);
  return html("section.advice.stack", { id: "advice" }, html("h2", ADVICE_TITLE), view);
}

const toAdvice = advice
  ? html("p", html("a", { href: "#advice" }, `See “${ADVICE_TITLE}”, below.`))
  : html("p", "To get it, run ", html("code", "paysched advise"), " on the plan’s file.");
const parts = [result && resultView(instance, result, { advice: toAdvice }), advice && adviceSection()];

fill(document.getElementById("outline"), projectOutline(instance, formats));
document
  .querySelector(".heading")
  .append(html("div.actions", html("button", { type: "button", onclick: () => print() }, "Print")));
document.querySelector("main").append(html("div.stack", parts));
prepareForPrinting();
