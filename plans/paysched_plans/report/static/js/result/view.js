// The result view, which the dashboard and the report share.

import { html } from "../common/dom.js";
import { count } from "../common/format.js";
import { basisCards } from "./basis.js";
import { breakdownCards } from "./breakdown.js";
import { cashCard } from "./cash.js";
import { caveatsCard, headlineNotice } from "./caveats.js";
import { scheduleCard } from "./gantt.js";
import { noScheduleCard } from "./obstacles.js";
import { projectOf } from "./project.js";
import { resourcesCard } from "./resources.js";
import { summary } from "./summary.js";

export function resultView(instance, result) {
  const project = projectOf(instance, result);
  const parts = result.schedule
    ? [summary, caveatsCard, scheduleCard, cashCard, breakdownCards, resourcesCard, basisCards]
    : [noScheduleCard, () => headlineNotice(result), caveatsCard, basisCards];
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
