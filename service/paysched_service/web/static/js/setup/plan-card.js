// What was read from a plan's file, and the choices that read it again.

import { fileButton, fileMessage } from "../app/files.js";
import { feedback } from "../app/page.js";
import { html } from "../common/dom.js";
import { count } from "../common/format.js";
import { card, facts, findingList, notice, select } from "../common/parts.js";
import { BASELINES } from "../result/basis.js";
import { warningList } from "../result/caveats.js";
import { readingForm } from "./reading-form.js";

const WARNINGS_SHOWN = 4;

/** `reread(change)` reads the plan again with other fields in its PlanSource. */
export function planCard({ source, plan }, reread) {
  const { projects = [], checks = [], provenance = {}, baselineSchedule, format } = plan;
  // The form marks the terms that were assumed, and a check is listed once.
  const warnings = (provenance.caveats ?? []).filter(
    ({ code, headline }) => headline || !(code === "TERMS_ASSUMED" || checks.some((check) => check.code === code)),
  );
  const otherChecks = checks.filter(({ code }) => !warnings.some((warning) => warning.code === code));
  const ownDates = provenance.baselineAdjusted ? BASELINES.BASELINE_SOURCE_ADJUSTED : "The plan’s own dates";
  const status = feedback();
  const change = (makeChange) =>
    status.run("Reading…", "That could not be read", async () => reread(await makeChange()));
  const options = projects.map(({ id, name, activityCount = 0 }) => [
    id,
    `${name || id} (${count(activityCount, "activity", "activities")})`,
  ]);
  const onchange = ({ target }) => change(() => ({ project: target.value }));
  const onTerms = (file) => change(async () => ({ terms: await fileMessage(file) }));
  const reading = source && readingForm(source, { findings: warnings, format }, (fields) => change(() => fields));
  return card(
    "Plan",
    "",
    facts([
      ["File", source?.file.name],
      [
        "Project",
        projects.length > 1 &&
          select({ "aria-label": "Project", onchange }, options, projects.find(({ selected }) => selected)?.id),
      ],
      ["Gain is measured against", baselineSchedule ? ownDates : "A plain schedule, as early as possible"],
      [
        "Terms file",
        source && [
          source.terms && `${source.terms.name} `,
          fileButton("button.link", source.terms ? "Replace" : "Add a terms file", onTerms),
        ],
      ],
    ]),
    reading,
    status.element,
    warnings.length && notice("warning", "Worth checking", warningList(warnings, WARNINGS_SHOWN)),
    otherChecks.length && html("div.checks", html("h3", "What a planner checks first"), findingList(otherChecks)),
  );
}
