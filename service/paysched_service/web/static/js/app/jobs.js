// Loading and following jobs.

import { call, stream } from "./connect.js";

const RETRY_MS = 1000;
// A connection can die without a word, so one that is silent this long is opened again.
const SILENCE_MS = 30_000;

/** By job id. The server stores no advice, so it is kept here for a later visit and for the job's report. */
export const adviceOf = new Map();

export const jobAddress = ({ id }) => `#/jobs/${id}`;
export const jobName = (job) => job.displayName || job.summary?.sourceFileName || "Unnamed job";
export const isFinished = ({ state }) => !["JOB_STATE_QUEUED", "JOB_STATE_RUNNING"].includes(state);
export const loadJob = (id, signal) => call("JobService/GetJob", { id, view: "JOB_VIEW_FULL" }, signal);

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Follows a job across lost connections, from its first event, and gives the finished job. */
export async function followJob(id, { onProgress, onJob, onLost }, signal) {
  let afterEventNumber = 0;
  for (;;) {
    const silence = new AbortController();
    let timer;
    const listen = () => {
      clearTimeout(timer);
      timer = setTimeout(() => silence.abort(), SILENCE_MS);
    };
    try {
      listen();
      for await (const { progress, job } of stream(
        "JobService/WatchJob",
        { id, afterEventNumber },
        AbortSignal.any([signal, silence.signal]),
      )) {
        listen();
        if (job && isFinished(job)) return job;
        if (job) onJob?.(job);
        if (progress) {
          afterEventNumber = progress.number;
          onProgress(progress);
        }
      }
    } catch (error) {
      if (error.code === "unavailable") onLost?.();
      else if (!silence.signal.aborted) throw error;
    } finally {
      clearTimeout(timer);
    }
    await pause(RETRY_MS);
  }
}
