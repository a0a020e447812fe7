// Where the money is: what each option that a job's terms do not allow yet would gain.

import { call, stream } from "../app/connect.js";
import { adviceOf, jobAddress, jobName, loadJob } from "../app/jobs.js";
import { button, errorNotice, feedback, heading } from "../app/page.js";
import { fill, html } from "../common/dom.js";
import { duration, formatsFor } from "../common/format.js";
import { card, select } from "../common/parts.js";
import { download } from "../jobs/downloads.js";
import { ADVICE_TITLE, adviceView } from "../result/advice.js";
import { adoptTerms, draftOfJob } from "../setup/draft.js";

const SECONDS = [5, 25, 60, 300];
const DEFAULT_SECONDS = 25;

export async function advicePage(signal, id) {
  const job = await loadJob(id, signal);
  const formats = formatsFor(job.request.instance);
  const top = heading(ADVICE_TITLE, jobName(job));
  const actions = top.querySelector(".actions");
  const back = html("a.button", { href: jobAddress(job) }, "Back to the result");
  const body = html("div.advice.stack");
  const time = select(
    { "aria-label": "Time to search" },
    SECONDS.map((seconds) => [seconds, `Search for ${duration(seconds)}`]),
    DEFAULT_SECONDS,
  );

  function adoptButton({ name, terms }) {
    const status = feedback();
    const apply = async () => adoptTerms(terms, await draftOfJob(job, signal), signal);
    const adopt = () => status.run("Applying the terms…", "The option could not be adopted", apply);
    const element = button("button.primary", "Adopt", adopt);
    element.setAttribute("aria-label", `Adopt: ${name}`);
    return [html("div.actions", element), status.element];
  }

  function showAdvice() {
    const status = feedback();
    const write = () => download({ request: job.request, advice: adviceOf.get(id) }, "advice.html", status, signal);
    show([status.element, adviceView(adviceOf.get(id), formats, adoptButton)]);
    actions.append(button("button", "Download", write));
  }

  function show(content) {
    const hadFocus = body.contains(document.activeElement);
    fill(actions, back, time, button("button", "Ask again", ask));
    fill(body, content);
    if (hadFocus) top.querySelector("h1").focus();
  }

  async function ask() {
    const seconds = Number(time.value);
    const progress = progressCard(seconds, signal);
    fill(actions, back);
    fill(body, progress.element);
    try {
      for await (const message of stream("AnalysisService/Advise", requestFor(job, seconds), signal)) {
        if (message.advice) adviceOf.set(id, message.advice);
        else progress.show(message);
      }
      showAdvice();
    } catch (error) {
      if (!signal.aborted) show(errorNotice("The advice could not be worked out", error));
    }
  }

  if (adviceOf.has(id)) showAdvice();
  else ask();
  return [top, body];
}

/** A job that holds no file is advised on as its instance stands. */
function requestFor({ request }, timeLimitSeconds) {
  const { instance, baselineSchedule, provenance, source, settings: { minChangeGain, maxChanges } = {} } = request;
  return { instance, baselineSchedule, provenance, source, settings: { timeLimitSeconds, minChangeGain, maxChanges } };
}

function progressCard(seconds, signal) {
  const state = html("p.waiting", { role: "status" }, "Waiting for its turn…");
  const bar = html("progress", { max: seconds, value: 0, "aria-label": "Time used" });
  const status = feedback();
  let analysisId;
  async function end() {
    // It may have just ended by itself.
    await call("AnalysisService/StopAnalysis", { analysisId }, signal).catch((error) => {
      if (error.code !== "not_found") throw error;
    });
  }
  const stop = button("button", "Stop and keep what it has", () => status.run("Stopping…", "It could not stop", end));
  stop.disabled = true;

  function show({ analysisId: named, progress: { elapsedSeconds = 0, stage } = {} }) {
    analysisId = named;
    stop.disabled = false;
    bar.value = elapsedSeconds;
    if (stage && state.textContent !== `${stage.name}…`) fill(state, `${stage.name}…`);
  }

  const lead = `It takes up to ${duration(seconds)}, and changes nothing in your plan.`;
  return { element: card("Pricing the options", lead, state, bar, html("div.actions", stop), status.element), show };
}
