// The list of jobs, from which two can be compared.

import { call } from "../app/connect.js";
import { isFinished, jobName } from "../app/jobs.js";
import { button, feedback, heading } from "../app/page.js";
import { fill, html } from "../common/dom.js";
import { jobTable } from "../jobs/job-table.js";

const PAGE_SIZE = 50;
const REFRESH_MS = 2000;

export async function jobsPage(signal) {
  const list = html("div");
  const status = feedback();
  const chosen = new Set();
  const compare = button("button.primary", "Compare", () => {
    const ids = jobs.map(({ id }) => id).filter((id) => chosen.has(id));
    location.hash = `/compare/${ids.reverse().join("/")}`;
  });
  const older = button("button", "Show older jobs", () =>
    status.run("Loading…", "The jobs could not be loaded", () => load(jobs.length + PAGE_SIZE)),
  );
  let jobs = [];

  function chooser(job) {
    const onchange = ({ target }) => {
      chosen[target.checked ? "add" : "delete"](job.id);
      compare.disabled = chosen.size !== 2;
    };
    const disabled = job.summary.npv === undefined;
    return html("input", {
      type: "checkbox",
      id: `choose-${job.id}`,
      "aria-label": `Compare ${jobName(job)}`,
      checked: chosen.has(job.id),
      disabled,
      onchange,
    });
  }

  async function load(wanted) {
    const latest = [];
    let pageToken;
    do {
      const page = await call("JobService/ListJobs", { pageSize: wanted - latest.length, pageToken }, signal);
      latest.push(...(page.jobs ?? []));
      pageToken = page.nextPageToken;
    } while (pageToken && latest.length < wanted);
    jobs = latest;
    older.hidden = !pageToken;
    const focused = list.querySelector(":focus")?.id;
    fill(list, jobTable(jobs, chooser));
    if (focused) document.getElementById(focused)?.focus();
  }

  await load(PAGE_SIZE);
  if (!jobs.length) return [heading("Jobs"), noJobs()];
  // A refresh that fails leaves the list as it was, and the next one tries again.
  const timer = setInterval(
    () => jobs.every(isFinished) || load(Math.max(jobs.length, PAGE_SIZE)).catch(() => {}),
    REFRESH_MS,
  );
  signal.addEventListener("abort", () => clearInterval(timer));
  compare.disabled = true;
  return [
    heading("Jobs", "Tick two to see them side by side.", compare),
    html("div.stack", html("div.card", list), status.element, older),
  ];
}

function noJobs() {
  const start = html("a.button.primary", { href: "#/" }, "Open a plan");
  return html(
    "div.card.empty",
    html("h2", "No jobs yet"),
    html("p.lead", "Each search that you start is kept here, with its result."),
    start,
  );
}
