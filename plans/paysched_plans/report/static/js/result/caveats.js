// What the reader of a result must know about how its plan was read. The service sends the most important first.

import { html } from "../common/dom.js";
import { plainWarning } from "../common/field-paths.js";
import { card, disclosure, findingList, notice } from "../common/parts.js";

const WARNINGS_SHOWN = 3;
// What a planner should weigh before taking a schedule, whatever it gains.
const CAUTIONS = ["NEGATIVE_NPV", "ENDS_LATER", "OVERDRAFT_RISES"];

/** The warnings that put the gain in doubt. */
export const headlines = ({ warnings = [] }) => warnings.filter(({ headline }) => headline);

export function headlineNotice(result, title = "Read this before you rely on these figures") {
  const doubts = headlines(result);
  return doubts.length > 0 && html("div.doubts", notice("warning", title, findingList(doubts.map(plainWarning))));
}

export function cautionNotice({ result: { warnings = [] }, formats }) {
  const cautions = warnings.filter(({ code }) => CAUTIONS.includes(code));
  return (
    cautions.length > 0 &&
    html("div.cautions", notice("warning", cautions.map(({ message }) => formats.message(message)).join(" ")))
  );
}

/** The first few, and the rest folded away. */
export function warningList(warnings, shown = WARNINGS_SHOWN) {
  const plain = warnings.map(plainWarning);
  const more = plain.slice(shown);
  return [findingList(plain.slice(0, shown)), more.length && disclosure(`${more.length} more`, findingList(more))];
}

export function caveatsCard({ result }) {
  const others = result.warnings?.filter(({ headline, code }) => !headline && !CAUTIONS.includes(code)) ?? [];
  return others.length > 0 && card("Worth checking", "", warningList(others));
}
