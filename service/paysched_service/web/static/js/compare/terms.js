// Every term of a job in words: those of the whole project, of a resource, and of an activity. Each is a list of
// [name, words], in which the words are empty for a term that is not set.

import { count, dateText, duration, nameOf, number, percent } from "../common/format.js";
import { ALGORITHMS, contractTerms } from "../result/basis.js";
import { refusalsOf } from "../result/decisions.js";

const LINK_TYPES = {
  LINK_TYPE_START_TO_START: "SS",
  LINK_TYPE_FINISH_TO_FINISH: "FF",
  LINK_TYPE_START_TO_FINISH: "SF",
};
const SIGNIFICANT_DIGITS = 6;

/** For a field whose absence is not zero. */
const stated = (value, inWords) => value !== undefined && inWords(value);
const yesOrNo = (flag) => (flag ? "Yes" : "No");
const exact = (value) => String(Number(value.toPrecision(SIGNIFICANT_DIGITS)));
const spelt = (name) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export function projectTerms(project) {
  const { instance, contract, formats } = project;
  const { employer, progress, labels = {} } = instance;
  return [
    ["Start", formats.dated && formats.day(1)],
    ["Status date", progress?.statusDay && formats.day(progress.statusDay)],
    ["Currency", instance.currencyCode],
    ["Agreed price", stated(contract.price, formats.money)],
    ...contractTerms(project),
    ["Bonuses and penalties", contract.incentiveRule?.endsWith("LUMP_SUM") ? "A lump sum" : "By the day"],
    ["Employer’s interest", employer && `${percent(Math.expm1(365 * (employer.discountRatePerDay ?? 0)))} a year`],
    ["Employer’s benefit", employer && formats.money(employer.completionBenefit)],
    ["Project’s calendar", instance.calendarId],
    ["Locked weeks", labels["lock weeks"]],
    ["Least float", labels["least float days"] && count(labels["least float days"], "working day")],
    ["Decisions refused", refusalsOf(instance).join(" ")],
    ...searchTerms(project),
  ];
}

function searchTerms({ settings, result, formats }) {
  const tuning = Object.entries({ ...settings.ga, ...settings.sa }).map(([name, value]) => `${spelt(name)} ${value}`);
  return [
    ["Most changes", stated(settings.maxChanges, number)],
    ["Least gain a change", stated(settings.minChangeGain, formats.money) || "The default"],
    ["Method", ALGORITHMS[result.statistics?.algorithm ?? settings.algorithm]],
    ["Tuning", tuning.join(", ")],
    ["Search for", stated(settings.timeLimitSeconds, duration) || "The default"],
    ["Most schedules to try", stated(settings.maxEvaluations, number)],
    ["Stop after no gain for", stated(settings.stallSeconds, duration)],
    ["Stop after no gain in", stated(settings.stallEvaluations, (tries) => count(tries, "schedule"))],
    ["Stop at a gap of", settings.targetGap && percent(settings.targetGap)],
    ["Seed", String(settings.seed ?? 0)],
    ["Threads", String(settings.threads || "The default")],
  ];
}

export function calendarTerms({ restDays = [], holidays = [], extraWorkingDates = [] }) {
  const dates = (texts) =>
    [...new Set(texts)]
      .sort()
      .map((text) => dateText(new Date(text)))
      .join(", ");
  const weekday = (name) => name.replace(/^WEEKDAY_(.)(..).*/, (_, first, rest) => first + rest.toLowerCase());
  return [
    ["Days off", restDays.map(weekday).join(", ")],
    ["Holidays", dates(holidays)],
    ["Extra working days", dates(extraWorkingDates)],
  ];
}

export function resourceTerms(resource, { formats }) {
  const spell = ({ firstDay, lastDay, capacity = 0 }) =>
    `${exact(capacity)} from ${formats.day(firstDay)} to ${formats.day(lastDay)}`;
  return [
    ["Cost per day", resource.unitCost && formats.money(resource.unitCost)],
    ["Capacity", stated(resource.capacity, exact) || "No limit"],
    ["Capacity on some days", resource.capacityChanges?.map(spell).join("; ")],
    ["Total limit", stated(resource.totalLimit, exact)],
    ["Standing cost", resource.standingCost && `${formats.money(resource.standingCost)} a day`],
    ["Plant", stated(resource.plant, yesOrNo) || "Not stated"],
  ];
}

/** The activity without what a lock or a least float did to it, so that each of those counts as one term. */
function asPlanned(activity) {
  const { ownLimits: own } = activity;
  if (!own) return activity;
  const fields = ["releaseDay", "deadlineDay"];
  if (own.locked) fields.push("calendarId", "continuous", "singleMode");
  if (own.modes) fields.push("modes", "value");
  return { ...activity, ...Object.fromEntries(fields.map((name) => [name, own[name]])) };
}

export function activityTerms(narrowed, { instance, formats }) {
  const activity = asPlanned(narrowed);
  const { modes: [own, ...others] = [], predecessors = [] } = activity;
  const money = (amount) => amount && formats.money(amount);
  const link = ({ activityId, type, lagDays }) =>
    `${activityId}${LINK_TYPES[type] ? ` ${LINK_TYPES[type]}` : ""}${lagDays ? ` ${lagDays > 0 ? "+" : ""}${lagDays}` : ""}`;
  const resourceName = (key) => nameOf(instance.resources.find(({ id }) => id === key));
  const crew = (mode) => {
    const uses = Object.entries(mode.uses ?? {}).map(([id, units]) => `${exact(units)} × ${resourceName(id)}`);
    const parts = [...uses.sort(), mode.dailyCost && `${formats.money(mode.dailyCost)} a day`];
    return [...parts, `output ${exact(mode.rate)}`].filter(Boolean).join(", ");
  };
  return [
    ["Locked", yesOrNo(narrowed.ownLimits?.locked)],
    ["Quantity", activity.work && exact(activity.work)],
    ["Own crew", own && crew(own)],
    ["Other crews", others.map((mode) => `${nameOf(mode)}: ${crew(mode)}`).join("; ")],
    ["Follows", predecessors.flatMap((one) => (one.keepsFloat ? [] : link(one))).join("; ")],
    ["Calendar", activity.calendarId],
    ["May be interrupted", own && yesOrNo(!activity.continuous)],
    ["May change crew", own && yesOrNo(!activity.singleMode)],
    ["Restart cost", money(activity.restartCost)],
    ["Crew change cost", money(activity.modeChangeCost)],
    ["Shortest run", activity.minRunDays && count(activity.minRunDays, "day")],
    ["Not before", stated(activity.releaseDay, formats.day)],
    ["Deadline", stated(activity.deadlineDay, formats.day)],
    ["Due", stated(activity.dueDay, formats.day)],
    ["Bonus per day", money(activity.bonus)],
    ["Penalty per day", money(activity.penalty)],
    ["Early penalty per day", money(activity.earlyPenalty)],
    ["Bonus cap", stated(activity.bonusCap, formats.money)],
    ["Penalty cap", stated(activity.penaltyCap, formats.money)],
    ["Fixed cost", money(activity.fixedCost)],
    ["Value", stated(activity.value, formats.money) || "From its cost"],
    ["Completion cash", money(activity.completionCash)],
  ];
}
