// Questions about a finished job: finishing sooner, borrowing less, and other terms.

import { jobAddress, jobName, loadJob } from "../app/jobs.js";
import { button, feedback, heading } from "../app/page.js";
import { fill, html } from "../common/dom.js";
import { formatsFor } from "../common/format.js";
import { notice } from "../common/parts.js";
import { downloadMenu } from "../jobs/downloads.js";
import { headlineNotice } from "../result/caveats.js";
import { resultView } from "../result/view.js";
import { readDraft } from "../setup/draft.js";
import { caveatsAfter } from "../setup/provenance.js";
import { bothSidesCard } from "../trade-offs/both-sides.js";
import { frontierCard, LEANER, SOONER } from "../trade-offs/frontier.js";

export async function tradeOffsPage(signal, id) {
  const job = await loadJob(id, signal);
  const top = heading("Trade-offs", jobName(job), html("a.button", { href: jobAddress(job) }, "Back to the result"));
  if (!job.result?.schedule) return [top, notice("info", "Trade-offs start from a schedule, and this job has none")];
  const { terms } = await readDraft({ base: job.request }, {}, signal);
  const schedule = html("div");
  const caveats = job.request.provenance?.caveats;

  // The answers are stored nowhere, so they stay in the page, hidden, while one of their schedules is shown.
  function open({ title, result: answer, instance = job.request.instance, changes = {}, remark }) {
    const result = { ...answer, warnings: [...caveatsAfter(caveats, changes, terms), ...(answer.warnings ?? [])] };
    const opener = document.activeElement;
    const status = feedback();
    const back = button("button", "Back to the trade-offs", () => {
      fill(schedule);
      questions.hidden = false;
      opener.focus();
    });
    const download = result.schedule && downloadMenu({ request: { ...job.request, instance }, result }, status, signal);
    questions.hidden = true;
    fill(
      schedule,
      heading(title, remark ?? jobName(job), back, download),
      html("div.stack", status.element, resultView(instance, result)),
    );
    scrollTo(0, 0);
    schedule.querySelector("h1").focus();
  }

  const context = { job, formats: formatsFor(job.request.instance), open };
  const cards = [
    frontierCard(SOONER, context, signal),
    frontierCard(LEANER, context, signal),
    bothSidesCard(terms, context, signal),
  ];
  const questions = html("div", top, html("div.stack", headlineNotice({ warnings: caveats }), cards));
  return [questions, schedule];
}
