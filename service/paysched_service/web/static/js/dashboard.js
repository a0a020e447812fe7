// The start of the dashboard: shows the page that the address names.

import { offerToForgetKey } from "./app/key.js";
import { errorNotice, heading, waiting } from "./app/page.js";
import { fill, html } from "./common/dom.js";
import { advicePage } from "./pages/advice.js";
import { comparePage } from "./pages/compare.js";
import { homePage } from "./pages/home.js";
import { jobPage } from "./pages/job.js";
import { jobsPage } from "./pages/jobs.js";
import { runAgainPage, setupPage } from "./pages/setup.js";
import { tradeOffsPage } from "./pages/trade-offs.js";
import { prepareForPrinting } from "./result/printing.js";

// A page is called with a signal, which aborts when the user leaves, and the ids in its address.
const PAGES = [
  [/^\/?$/, homePage],
  [/^\/terms$/, setupPage],
  [/^\/jobs$/, jobsPage],
  [/^\/jobs\/([^/]+)$/, jobPage],
  [/^\/jobs\/([^/]+)\/again$/, runAgainPage],
  [/^\/jobs\/([^/]+)\/trade-offs$/, tradeOffsPage],
  [/^\/advice\/([^/]+)$/, advicePage],
  [/^\/compare\/([^/]+)\/([^/]+)$/, comparePage],
];

const main = document.querySelector("main");
let visit;

function problemPage(title, ...content) {
  return [heading(title), html("div.stack", content, html("p", html("a", { href: "#/jobs" }, "See all jobs")))];
}

async function contentAt(path, signal) {
  const [pattern, page] = PAGES.find(([candidate]) => candidate.test(path)) ?? [];
  if (!page) return problemPage("There is no such page");
  try {
    return await page(signal, ...pattern.exec(path).slice(1));
  } catch (error) {
    if (error.code === "not_found")
      return problemPage("There is no such job", html("p", "It was deleted, has expired, or belongs to another key."));
    return problemPage("Something went wrong", errorNotice("This page could not be loaded", error));
  }
}

async function show(event) {
  visit?.abort();
  visit = new AbortController();
  const { signal } = visit;
  const path = location.hash.slice(1);
  const section = /^\/(jobs|advice|compare)/.test(path) ? "#/jobs" : "#/";
  for (const tab of document.querySelectorAll(".masthead .tab")) tab.setAttribute("aria-current", tab.hash === section);
  fill(main, waiting("Loading…"));
  const content = await contentAt(path, signal);
  if (signal.aborted) return;
  const title = fill(main, content).querySelector("h1");
  document.title = `${title.textContent} · paysched`;
  scrollTo(0, 0);
  if (event) title.focus();
}

addEventListener("hashchange", show);
// A file dropped beside its target would otherwise replace the page.
for (const type of ["dragover", "drop"])
  addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
offerToForgetKey(document.getElementById("sign-out"));
prepareForPrinting();
show();
