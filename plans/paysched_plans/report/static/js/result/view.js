// The result view, which the dashboard and the report share.

import { html } from "../common/dom.js";
import { count } from "../common/format.js";
import { basisCards } from "./basis.js";
import { breakdownCards } from "./breakdown.js";
import { cashCard } from "./cash.js";
import { caveatsCard, headlineNotice } from "./caveats.js";
import { decisionsCard } from "./decisions.js";
import { schedule } from "./gantt.js";
import { noScheduleCard } from "./obstacles.js";
import { projectOf } from "./project.js";
import { resourcesCard } from "./resources.js";
import { summary } from "./summary.js";

/**
 * `options.advice` is an element that leads to advice, shown if the gain is little. `options.refuse(decision)` lets the
 * reader refuse a decision, and `options.afterRefusals` is an element to show under those refused before.
 */
export function resultView(instance, result, options = {}) {
  const project = projectOf(instance, result);
  const gantt = result.schedule && schedule(project);
  const decisions = () => decisionsCard(project, gantt?.showOnly, options);
  const parts = result.schedule
    ? [
        () => summary(project, options.advice),
        decisions,
        caveatsCard,
        () => gantt.element,
        cashCard,
        breakdownCards,
        resourcesCard,
        basisCards,
      ]
    : [noScheduleCard, () => headlineNotice(result), decisions, caveatsCard, basisCards];
  return html(
    "div.result.stack",
    parts.map((part) => part(project)),
  );
}

/** "42 activities · 6 resources · starts 1 Mar 2027". */
export function projectOutline({ activities, resources, progress }, formats) {
  const parts = [
    count(activities.length, "activity", "activities"),
    resources && count(resources.length, "resource"),
    formats.dated && `starts ${formats.day(1)}`,
    progress?.statusDay && `progress to ${formats.day(progress.statusDay)}`,
  ];
  return parts.filter(Boolean).join(" · ");
}
