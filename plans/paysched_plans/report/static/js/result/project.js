// Joins an instance and its result, both ProtoJSON, into what the views draw.

import { formatsFor, nameOf } from "../common/format.js";
import { dayRange, workingDays } from "./calendar.js";

const BASELINE_NAMES = { BASELINE_SOURCE_GIVEN: "your plan", BASELINE_SOURCE_ADJUSTED: "the adjusted plan" };

export function projectOf(instance, result) {
  const formats = formatsFor(instance);
  const isWorkingDay = workingDays(instance, formats);
  const [plans, baselines, changes, floats] = [
    result.schedule?.activities,
    result.gain?.baselineSchedule?.activities,
    result.gain?.changes,
    result.floats,
  ].map((entries = []) => new Map(entries.map((entry) => [entry.activityId, entry])));
  const decisions = (result.gain?.decisions ?? []).map((decision, index) => decisionOf(decision, index + 1, formats));
  const decided = new Map();
  for (const decision of decisions)
    for (const id of new Set(decision.steps.map(({ activityId }) => activityId)))
      decided.set(id, [...(decided.get(id) ?? []), decision]);
  const rowOf = (activity) => {
    const plan = plans.get(activity.id);
    const baseline = baselines.get(activity.id);
    return {
      activity,
      name: nameOf(activity),
      ...spanOf(plan),
      ...spellsOf(activity, plan, isWorkingDay),
      float: floats.get(activity.id)?.days,
      baseline: baseline && {
        ...spanOf(baseline),
        segments: baseline.segments,
        float: floats.get(activity.id)?.baselineDays,
      },
      decisions: decided.get(activity.id) ?? [],
      change: changes.get(activity.id),
    };
  };
  return {
    instance,
    result,
    formats,
    isWorkingDay,
    contract: instance.contract ?? {},
    evaluation: result.evaluation,
    baseline: result.gain?.baselineEvaluation,
    baselineName: BASELINE_NAMES[result.gain?.baselineSource] ?? "a plain schedule",
    baselineLabel: "Baseline",
    decisions,
    rows: result.schedule ? instance.activities.map(rowOf) : [],
  };
}

/** Days by which the row misses its due day; negative if it is early, and NaN if it has none. */
export const daysLate = (row) => row.finishDay - row.activity.dueDay;

export const isCritical = (row) => row?.float <= 0;

/** The points at which a row starts and finishes. */
export const endsOf = (row) => ({ start: row.milestone ? row.finishDay : row.startDay - 1, finish: row.finishDay });

/** A description's first sentence says what to do. Only it has names, which are in quotes and may hold full stops. */
function decisionOf(decision, rank, formats) {
  const text = formats.message(decision.description);
  const end = text.indexOf(". ", Math.max(text.lastIndexOf("'"), text.lastIndexOf('"'))) + 1 || text.length;
  return { ...decision, rank, action: text.slice(0, end), consequences: text.slice(end + 1) };
}

const inOrder = (segments = []) => segments.toSorted((a, b) => a.firstDay - b.firstDay);

function spanOf({ segments, finishDay = 0 }) {
  const worked = inOrder(segments);
  if (!worked.length) return { milestone: true, startDay: finishDay, finishDay };
  return { milestone: false, startDay: worked[0].firstDay, finishDay: worked.at(-1).lastDay };
}

/** Spells of work with one crew, and the pauses between them. A weekend neither ends a spell nor counts as a pause. */
export function spellsOf(activity, plan, isWorkingDay) {
  const [spells, pauses] = [[], []];
  for (const { firstDay, lastDay, modeId } of inOrder(plan.segments)) {
    const previous = spells.at(-1);
    const paused =
      previous && dayRange(previous.lastDay + 1, firstDay - 1).some((day) => isWorkingDay(day, activity.calendarId));
    if (paused) pauses.push({ firstDay: previous.lastDay + 1, lastDay: firstDay - 1 });
    if (paused || previous?.mode.id !== modeId)
      spells.push({ firstDay, days: [], mode: activity.modes.find(({ id }) => id === modeId) });
    spells.at(-1).lastDay = lastDay;
    spells.at(-1).days.push(...dayRange(firstDay, lastDay));
  }
  return { spells, pauses };
}
