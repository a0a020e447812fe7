// Numbers, money and dates in words.

const DAY_MS = 86_400_000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
// A quotation is the user's text, and is matched only so that it is passed over.
const QUOTATION_DATE_OR_MONEY =
  /'(?:[^'\\]|\\.)*'(?: \([^)]*\))?|"(?:[^"\\]|\\.)*"|(\d{4}-\d\d-\d\d)|([\d,]*\d\.\d\d) ([A-Z]{3})/g;

/** Anything less would be written as 0. */
export const LEAST_MONEY = 0.005;
/** Anything less would be written as 0%. */
export const LEAST_SHARE = 0.0001;

function formatter(options) {
  const { format } = new Intl.NumberFormat("en", { signDisplay: "negative", ...options });
  return (value) => format(value).replace("-", "−");
}

export const number = formatter({ maximumFractionDigits: 2 });
export const percent = formatter({
  style: "percent",
  maximumSignificantDigits: 3,
  maximumFractionDigits: 2,
  roundingPriority: "lessPrecision",
});

/** "1 day", "3 days". */
export function count(amount, singular, plural = `${singular}s`) {
  return `${number(amount)} ${Number(amount) === 1 ? singular : plural}`;
}

/** "3 days sooner" or "1 day later"; empty for no shift. */
export function shift(days) {
  return days ? `${count(Math.abs(days), "day")} ${days < 0 ? "sooner" : "later"}` : "";
}

export function duration(seconds) {
  if (seconds < 60) return `${number(Number(seconds.toFixed(seconds < 10 ? 1 : 0)))} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min${whole % 60 ? ` ${whole % 60} s` : ""}`;
}

/** A message from the service, which may lack a capital or a full stop. */
export function sentence(text = "") {
  return text.replace(/^[a-z]+(?= )/, (word) => word[0].toUpperCase() + word.slice(1)).replace(/[^.!?]$/, "$&.");
}

export const nameOf = (item) => item.name || item.id;
export const monthName = (date) => MONTHS[date.getUTCMonth()];
export const dateText = (date) => `${date.getUTCDate()} ${monthName(date)} ${date.getUTCFullYear()}`;

/** The formats of one project. Without a start date it counts days; without a currency it writes plain numbers. */
export function formatsFor({ startDate, currencyCode = "" }) {
  const currency = /^[a-z]{3}$/i.test(currencyCode) ? { style: "currency", currency: currencyCode } : {};
  const amounts = (options) => {
    const whole = formatter({ ...currency, ...options, minimumFractionDigits: 0, maximumFractionDigits: 0 });
    const cents = formatter({
      ...currency,
      ...options,
      minimumFractionDigits: 2,
      trailingZeroDisplay: "stripIfInteger",
      maximumFractionDigits: 2,
    });
    return (value = 0) => (Math.abs(value) < 100 ? cents : whole)(value);
  };
  const firstDay = Date.parse(startDate);
  const dateOf = (day) => new Date(firstDay + (day - 1) * DAY_MS);
  const money = amounts({});
  const restyled = (found, date, amount, code) => {
    if (date) return dateText(new Date(date));
    return amount && code === currencyCode ? money(Number(amount.replaceAll(",", ""))) : found;
  };
  return {
    /** A message from the solver, with its dates and money in these formats. */
    message: (text) => sentence(text).replace(QUOTATION_DATE_OR_MONEY, restyled),
    dated: Boolean(startDate),
    dateOf,
    dayOf: (date) => Math.round((date - firstDay) / DAY_MS) + 1,
    // Day 0 is the moment at which day 1 begins.
    day: (day = 0) => (startDate ? dateText(dateOf(Math.max(day, 1))) : `day ${day}`),
    money,
    signedMoney: amounts({ signDisplay: "exceptZero" }),
    shortMoney: formatter({ ...currency, notation: "compact", maximumSignificantDigits: 5 }),
  };
}
