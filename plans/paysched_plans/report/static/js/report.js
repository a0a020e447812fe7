// The start of the report, which carries its data in the page.

import { fill, html } from "./common/dom.js";
import { formatsFor } from "./common/format.js";
import { prepareForPrinting } from "./result/printing.js";
import { projectOutline, resultView } from "./result/view.js";

const { instance, result } = JSON.parse(document.getElementById("data").textContent);

fill(document.getElementById("outline"), projectOutline(instance, formatsFor(instance)));
document
  .querySelector(".heading")
  .append(html("div.actions", html("button", { type: "button", onclick: () => print() }, "Print")));
const advice = html("p", "To get it, run ", html("code", "paysched advise"), " on the plan’s file.");
document.querySelector("main").append(resultView(instance, result, { advice }));
prepareForPrinting();
