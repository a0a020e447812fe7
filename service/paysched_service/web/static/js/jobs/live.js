// A job while it runs.

import { fill, html } from "../common/dom.js";
import { duration, number } from "../common/format.js";
import { card, figure, notice } from "../common/parts.js";
import { gapWords } from "../result/gap.js";
import { searchCharts } from "./search-charts.js";

/** The view, and the three listeners that `followJob` takes. */
export function liveView(job, formats) {
  const limit = job.summary.timeLimitSeconds;
  const connection = html("div.feedback");
  const figures = html("dl.figures.headline");
  const state = html("p.waiting", { role: "status" });
  const bar = html("progress", { max: limit, value: 0, "aria-label": "Time used" });
  const charts = searchCharts(formats);

  function showFigures({ bestNpv, upperBound, price, elapsedSeconds = 0, evaluations = 0 }) {
    const evaluation = bestNpv !== undefined && { npv: bestNpv, price };
    bar.value = elapsedSeconds;
    fill(
      figures,
      figure("Best net present value so far", bestNpv === undefined ? "None yet" : formats.money(bestNpv)),
      figure("Gap to the best possible", ...gapWords({ upperBound, evaluation }, formats)),
      figure("Schedules tried", number(evaluations)),
      figure(`Time, of ${duration(limit)}`, duration(elapsedSeconds)),
    );
  }

  function onJob(latest) {
    fill(connection);
    const doing = latest.state === "JOB_STATE_QUEUED" ? "Waiting for its turn." : "Searching.";
    fill(state, `${doing} You can close this page and come back.`);
  }

  function onProgress(event) {
    showFigures(event);
    charts.add(event);
  }

  function onLost() {
    if (!connection.firstChild)
      fill(
        connection,
        notice(
          "warning",
          "The connection was lost. Trying again…",
          "The job is safe, and this page will pick up where it was.",
        ),
      );
  }

  onJob(job);
  showFigures(job.progress ?? {});
  return {
    element: html("div.stack", connection, figures, card("Progress", "", state, bar, charts.element)),
    onJob,
    onProgress,
    onLost,
  };
}
