// One job: its progress while it runs, and then its result.

import { call } from "../app/connect.js";
import { followJob, isFinished, jobAddress, jobName, loadJob } from "../app/jobs.js";
import { button, errorNotice, feedback, heading } from "../app/page.js";
import { fill, html } from "../common/dom.js";
import { isFieldPath } from "../common/field-paths.js";
import { formatsFor, sentence } from "../common/format.js";
import { disclosure, findingList, notice } from "../common/parts.js";
import { downloadMenu } from "../jobs/downloads.js";
import { liveView } from "../jobs/live.js";
import { EARLIER_JOB_LABEL, requestWithout } from "../jobs/refusing.js";
import { searchCharts } from "../jobs/search-charts.js";
import { projectOutline, resultView } from "../result/view.js";
import { opened } from "../setup/draft.js";

export async function jobPage(signal, id) {
  const job = await loadJob(id, signal);
  const { instance } = job.request;
  const formats = formatsFor(instance);
  const status = feedback();
  const top = heading(jobName(job), projectOutline(instance, formats));
  const actions = top.querySelector(".actions");
  const body = html("div.stack");

  function showFinished(finished) {
    const hadFocus = actions.contains(document.activeElement);
    fill(actions, finishedActions(finished, status, signal));
    fill(
      body,
      ending(finished),
      finished.result && [
        resultView(instance, finished.result, resultOptions(finished, status, signal)),
        history(id, formats, signal),
      ],
    );
    if (hadFocus) top.querySelector("h1").focus();
  }

  function showLive() {
    const live = liveView(job, formats);
    const stop = () =>
      status.run("Stopping…", "The job could not be stopped", () =>
        call("JobService/StopJob", { id }, signal).then(() => {}),
      );
    fill(actions, button("button.primary", "Stop and keep the best", stop));
    fill(body, live.element);
    followJob(id, live, signal).then(
      (finished) => showFinished({ ...finished, request: job.request }),
      (error) => fill(body, errorNotice("The job can no longer be followed", error)),
    );
  }

  if (isFinished(job)) showFinished(job);
  else showLive();
  const warnings = opened.newWarnings.get(id);
  const caution = warnings?.length && notice("warning", "About the terms that you changed", findingList(warnings));
  return [top, html("div.stack", status.element, caution, body)];
}

const adviceAddress = ({ id }) => `#/advice/${id}`;

function resultOptions(job, status, signal) {
  async function solveWithout(decision) {
    location.hash = jobAddress(await call("JobService/CreateJob", requestWithout(decision, job), signal));
  }
  const earlier = job.request.labels?.[EARLIER_JOB_LABEL];
  return {
    advice: html("a.button.primary", { href: adviceAddress(job) }, "Find where the money is"),
    refuse: (decision) => status.run("Starting…", "The search could not start", () => solveWithout(decision)),
    afterRefusals:
      earlier && html("a", { href: jobAddress({ id: earlier }) }, "Back to the result before the last refusal"),
  };
}

function finishedActions(job, status, signal) {
  const solved = job.result?.schedule;
  async function remove() {
    await call("JobService/DeleteJob", { id: job.id }, signal);
    location.hash = "/jobs";
  }
  const onDelete = () =>
    confirm(`Delete “${jobName(job)}” and its result for good?`) &&
    status.run("Deleting…", "The job could not be deleted", remove);
  return [
    button("button.quiet", "Delete", onDelete),
    html(solved ? "a.button" : "a.button.primary", { href: `${jobAddress(job)}/again` }, "Change terms"),
    solved && html("a.button", { href: `${jobAddress(job)}/trade-offs` }, "Trade-offs"),
    solved && html("a.button", { href: adviceAddress(job) }, "Advice"),
    solved && downloadMenu(job, status, signal),
  ];
}

/** The solver's refusal has a line for each fault: its place, then a message that names its subject. */
function withoutPath(line) {
  const [place, ...message] = line.split(": ");
  return isFieldPath(place) ? message.join(": ") : line;
}

function ending({ state, error = "", result }) {
  if (state === "JOB_STATE_FAILED")
    return notice(
      "error",
      "The search failed",
      error.split("\n").map((line) => html("p", sentence(withoutPath(line)))),
      result?.schedule && "Below is the best schedule that it had found.",
    );
  return state === "JOB_STATE_CANCELLED" && notice("info", "The job was stopped before it began");
}

function history(id, formats, signal) {
  const charts = searchCharts(formats);
  const status = feedback();
  const element = disclosure("How the search went", status.element, charts.element);
  const load = () => followJob(id, { onProgress: charts.add }, signal).then(() => {});
  element.addEventListener("toggle", () => status.run("Loading…", "The history could not be loaded", load), {
    once: true,
  });
  return html("div.card.history", element);
}
