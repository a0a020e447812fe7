// What was read from a plan's file, and the choices that read it again.

import { fileButton, fileMessage } from "../app/files.js";
import { feedback } from "../app/page.js";
import { count } from "../common/format.js";
import { card, disclosure, facts, findingList, notice, select } from "../common/parts.js";

const WARNINGS_SHOWN = 4;

/** `reread(change)` reads the plan again with other fields in its PlanSource. */
export function planCard({ source, plan }, reread) {
  const { projects = [], warnings = [], baselineSchedule } = plan;
  const status = feedback();
  const change = (makeChange) =>
    status.run("Reading…", "That could not be read", async () => reread(await makeChange()));
  const options = projects.map(({ id, name, activityCount = 0 }) => [
    id,
    `${name || id} (${count(activityCount, "activity", "activities")})`,
  ]);
  const onchange = ({ target }) => change(() => ({ project: target.value }));
  const onTerms = (file) => change(async () => ({ terms: await fileMessage(file) }));
  const [shown, more] = [warnings.slice(0, WARNINGS_SHOWN), warnings.slice(WARNINGS_SHOWN)];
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
      [
        "Gain is measured against",
        baselineSchedule ? "The plan’s own dates" : "A plain schedule, as early as possible",
      ],
      [
        "Rates, and terms for single activities",
        source && [
          source.terms && `${source.terms.name} `,
          fileButton("button.link", source.terms ? "Replace" : "Add a terms file", onTerms),
        ],
      ],
    ]),
    status.element,
    shown.length &&
      notice(
        "warning",
        "Worth checking",
        findingList(shown),
        more.length && disclosure(`${more.length} more`, findingList(more)),
      ),
  );
}
