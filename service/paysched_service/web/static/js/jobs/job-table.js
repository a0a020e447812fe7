// Jobs and their headline figures, one to a row.

import { jobAddress, jobName } from "../app/jobs.js";
import { html } from "../common/dom.js";
import { dateText, formatsFor, LEAST_MONEY } from "../common/format.js";
import { table } from "../common/parts.js";

const STATES = {
  JOB_STATE_QUEUED: ["Waiting", "busy"],
  JOB_STATE_RUNNING: ["Searching", "busy"],
  JOB_STATE_SUCCEEDED: ["Done", "done"],
  JOB_STATE_FAILED: ["Failed", "failed"],
  JOB_STATE_CANCELLED: ["Cancelled", "done"],
};

export function createdText({ createTime }) {
  const time = new Date(createTime);
  const localDate = new Date(Date.UTC(time.getFullYear(), time.getMonth(), time.getDate()));
  return `${dateText(localDate)}, ${time.toTimeString().slice(0, 5)}`;
}

function badge({ state, summary }) {
  const [text, look] =
    state === "JOB_STATE_SUCCEEDED" && summary.npv === undefined ? ["No schedule", "failed"] : STATES[state];
  return html(`span.badge.${look}`, text);
}

/** `chooser(job)` may give a control to put before each name. */
export function jobTable(jobs, chooser) {
  const row = (job) => {
    const { currencyCode, npv, gain, completionDay, completionDate, peakFinancing } = job.summary;
    const { gainFromGaps, headlineCount } = job.summary;
    const { money, signedMoney } = formatsFor({ currencyCode });
    const known = (value, format) => (value === undefined ? "" : format(value));
    const name = html(
      "div",
      html("a", { href: jobAddress(job), id: `job-${job.id}` }, jobName(job)),
      html("p.help", createdText(job)),
    );
    return [
      html("div.job-name", chooser?.(job), name),
      badge(job),
      known(npv, money),
      [
        known(gain, signedMoney),
        gainFromGaps >= LEAST_MONEY && html("p.help", `${money(gainFromGaps)} from gaps`),
        headlineCount && html("p.help", "In doubt: see its caveats"),
      ],
      known(completionDay, (day) => (completionDate ? dateText(new Date(completionDate)) : `Day ${day}`)),
      known(peakFinancing, money),
    ];
  };
  return table("Jobs", ["Job", "State", "Net present value", "Gain", "Completion", "Peak financing"], jobs.map(row));
}
