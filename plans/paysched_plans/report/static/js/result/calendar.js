// Which days are worked, and which are billed.

const WEEKDAYS = ["SUNDAY", "MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY"];

/** Returns `isWorkingDay(day, calendarId)`; without an id it uses the project's calendar. */
export function workingDays(instance, formats) {
  const days = (dates = []) => new Set(dates.map((date) => formats.dayOf(Date.parse(date))));
  const test = ({ restDays = [], holidays, extraWorkingDates }) => {
    const [off, extra] = [days(holidays), days(extraWorkingDates)];
    const rests = WEEKDAYS.map((name) => restDays.includes(`WEEKDAY_${name}`));
    return (day) => extra.has(day) || !(off.has(day) || rests[formats.dateOf(day).getUTCDay()]);
  };
  const tests = new Map((instance.calendars ?? []).map((calendar) => [calendar.id, test(calendar)]));
  return (day, calendarId) => tests.get(calendarId || instance.calendarId)?.(day) ?? true;
}

export function dayRange(first, last) {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}

export function billingDays({ billAtMonthEnd, paymentIntervalDays }, completionDay, formats) {
  const isBilled = (day) =>
    billAtMonthEnd ? formats.dateOf(day + 1).getUTCDate() === 1 : day % paymentIntervalDays === 0;
  return billAtMonthEnd || paymentIntervalDays ? dayRange(1, completionDay - 1).filter(isBilled) : [];
}
