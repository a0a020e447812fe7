// Refusing a decision: a job's request, changed so that the decision's activities do as the baseline does.

import { jobName } from "../app/jobs.js";
import { count } from "../common/format.js";
import { REFUSAL_LABEL, refusalsOf } from "../result/decisions.js";
import { endsOf, projectOf, spellsOf } from "../result/project.js";

/** The label of a job that holds the id of the job whose decision it refuses. */
export const EARLIER_JOB_LABEL = "refused_in_job";
const NAME_ENDING = /, \d+ decisions? refused$/;
const LONGEST_STEM = 170;
const WORK_TOLERANCE = 1e-9;

// By kind of step, what rules it out. Each changes the row's activity.
const REFUSALS = {
  STEP_KIND_CREW: keepCrew,
  STEP_KIND_PAUSE: keepPauses,
  STEP_KIND_HOLD_BACK: keepFinish,
  STEP_KIND_BRING_FORWARD: keepStart,
  STEP_KIND_SWAP: keepOrder,
};

/** A CreateJobRequest. Earlier refusals are in the job's instance already, so they add up. */
export function requestWithout(decision, job) {
  const { requestId, ...request } = structuredClone(job.request);
  const project = projectOf(request.instance, job.result);
  const rows = new Map(project.rows.map((row) => [row.activity.id, row]));
  for (const { activityId, kinds, otherActivityId } of decision.steps)
    for (const kind of kinds) (REFUSALS[kind] ?? keepDates)(rows.get(activityId), project, rows.get(otherActivityId));
  const number = refusalsOf(request.instance).length + 1;
  request.instance.labels = { ...request.instance.labels, [REFUSAL_LABEL + number]: decision.action };
  const stem = [...jobName(job).replace(NAME_ENDING, "")].slice(0, LONGEST_STEM).join("");
  return {
    ...request,
    // Without a baseline of its own, a request takes its initial schedule for one.
    ...(request.baselineSchedule && { initialSchedule: undone(decision, job.result) }),
    displayName: `${stem}, ${count(number, "decision")} refused`,
    labels: { ...request.labels, [EARLIER_JOB_LABEL]: job.id },
  };
}

/** The result with the decision's activities as in the baseline. Starting there tends to keep the other decisions. */
function undone({ steps }, { schedule, gain }) {
  const ids = new Set(steps.flatMap(({ activityId, otherActivityId }) => [activityId, otherActivityId]));
  const before = new Map(gain.baselineSchedule.activities.map((entry) => [entry.activityId, entry]));
  return {
    activities: schedule.activities.map((entry) => (ids.has(entry.activityId) ? before.get(entry.activityId) : entry)),
  };
}

/** What the activity had before it was narrowed. Float and exported plans go by that, as they do under a lock. */
function ownLimits(activity) {
  return (activity.ownLimits ??= { releaseDay: activity.releaseDay, deadlineDay: activity.deadlineDay });
}

function keepStart({ activity, baseline }) {
  ownLimits(activity);
  activity.releaseDay = Math.max(activity.releaseDay ?? 0, endsOf(baseline).start + 1);
}

function keepFinish({ activity, baseline }) {
  ownLimits(activity);
  activity.deadlineDay = Math.min(activity.deadlineDay ?? Infinity, baseline.finishDay);
}

function keepDates(row) {
  keepStart(row);
  keepFinish(row);
}

function keepPauses(row, { instance, isWorkingDay }) {
  const statusDay = instance.progress?.statusDay ?? 0;
  const { pauses } = spellsOf(row.activity, row.baseline, isWorkingDay);
  if (pauses.some(({ lastDay }) => lastDay > statusDay)) keepDates(row);
  else row.activity.continuous = true;
}

function keepCrew(row, { instance, contract }) {
  const { activity, baseline } = row;
  const cost = estimate(activity, instance);
  if (!ownLimits(activity).modes) Object.assign(activity.ownLimits, { modes: activity.modes, value: activity.value });
  activity.modes = activity.modes.filter(({ id }) => baseline.segments.some(({ modeId }) => modeId === id));
  // Under a fixed price the cheapest crew sets the activity's value, which a refusal must not change.
  if (contract.pricing !== "PRICING_COST_PLUS" && estimate(activity, instance) !== cost)
    activity.value ??= (1 + (contract.margin ?? 0)) * cost;
  if (activity.modes.length > 1) keepDates(row);
}

/** The cost with the cheapest crew. `estimates` in `paysched_solver/model/money.py` is its twin. */
function estimate({ work, modes, fixedCost = 0 }, { resources }) {
  const unitCost = (key) => resources.find(({ id }) => id === key).unitCost ?? 0;
  const costOf = ({ rate, uses = {}, dailyCost = 0 }) =>
    Math.ceil((work * (1 - WORK_TOLERANCE)) / rate) *
    Object.entries(uses).reduce((sum, [key, units]) => sum + units * unitCost(key), dailyCost);
  return fixedCost + Math.min(...modes.map(costOf));
}

/** The other follows it again, by a link. Where the baseline would break that link, or links would loop, by dates. */
function keepOrder(row, { instance }, other) {
  const [first, second] = [endsOf(row.baseline), endsOf(other.baseline)];
  if (first.start > second.start || follows(row.activity, other.activity.id, instance)) return keepFinish(row);
  const type = first.finish <= second.start ? "LINK_TYPE_FINISH_TO_START" : "LINK_TYPE_START_TO_START";
  (other.activity.predecessors ??= []).push({ activityId: row.activity.id, type });
}

/** Whether a chain of links leads from the activity with this id to `activity`. */
function follows(activity, id, { activities }) {
  const byId = new Map(activities.map((each) => [each.id, each]));
  const earlier = new Set([activity.id]);
  for (const key of earlier) for (const { activityId } of byId.get(key).predecessors ?? []) earlier.add(activityId);
  return earlier.has(id);
}
