// Where the ticks of an axis go. An axis is { format(value), ticks(low, high, most) -> [{ value, text }] }.

import { monthName } from "../common/format.js";

/** The smallest of 1, 2 or 5 times a power of ten that cuts `span` into at most `most` parts. */
export function roundStep(span, most) {
  const power = 10 ** Math.floor(Math.log10(span / most));
  return power * [1, 2, 5, 10].find((factor) => span / (power * factor) <= most * 1.000001);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, index) => (first + index) * step);
}

export function numberAxis(format, tickFormat = format, leastStep = 0) {
  const ticks = (low, high, most) =>
    multiples(Math.max(leastStep, roundStep(high - low, most)), low, high).map((value) => ({
      value,
      text: tickFormat(value),
    }));
  return { format, ticks, leastStep };
}

export function moneyAxis(formats) {
  const ticks = (low, high, most) => {
    // Short amounts would all read the same on an axis that spans a sliver of them.
    const narrow = high - low < Math.max(Math.abs(low), Math.abs(high)) / 500;
    return numberAxis(narrow ? formats.money : formats.shortMoney, undefined, 0.01).ticks(low, high, most);
  };
  return { format: formats.money, ticks, leastStep: 0.01 };
}

export function dayAxis(formats) {
  if (!formats.dated) return numberAxis(formats.day, (day) => `Day ${day}`, 1);
  const ticks = (low, high, most) => ((high - low) / most > 14 ? monthTicks : dateTicks)(formats, low, high, most);
  return { format: formats.day, ticks };
}

function dateTicks(formats, low, high, most) {
  const step = [1, 2, 7, 14].find((days) => (high - low) / days <= most);
  const monday = 1 - formats.dateOf(0).getUTCDay();
  return multiples(step, Math.max(low, 1) - monday, high - monday).map((days) => {
    const date = formats.dateOf(days + monday);
    return { value: days + monday, text: `${date.getUTCDate()} ${monthName(date)}` };
  });
}

function monthTicks(formats, low, high, most) {
  const monthOf = (day) => formats.dateOf(day).getUTCFullYear() * 12 + formats.dateOf(day).getUTCMonth();
  const [first, last] = [monthOf(low - 1) + 1, monthOf(high)];
  const step =
    [1, 2, 3, 6].find((months) => (last - first + 1) / months <= most) ??
    12 * Math.ceil((last - first + 1) / 12 / most);
  return multiples(step, first, last).map((month, index) => {
    const date = new Date(Date.UTC(Math.floor(month / 12), month % 12));
    const year = index === 0 || month % 12 === 0 ? ` ${date.getUTCFullYear()}` : "";
    return { value: formats.dayOf(date), text: monthName(date) + year };
  });
}
