// Carries caveats over to an instance whose terms were changed without reading its file again.

// By code, the term whose absence the caveat is about.
const MISSING_TERMS = { DEADLINE_LIFTED: "deadline", OVERHEAD_ASSUMED: "overhead_per_day" };
const ASSUMED = /^(.*?\. )(.*)\.$/s;

/** The caveats that still hold once `changes` are given. `terms` supply the label of each key. */
export function caveatsAfter(caveats = [], changes, terms) {
  const labels = terms.filter(({ key }) => key in changes).map(({ label }) => `${label}: `);
  return caveats.flatMap((caveat) => {
    if (caveat.code !== "TERMS_ASSUMED") return MISSING_TERMS[caveat.code] in changes ? [] : caveat;
    const [, lead, list] = ASSUMED.exec(caveat.message) ?? [];
    if (!list) return caveat;
    const left = list.split("; ").filter((term) => !labels.some((label) => term.startsWith(label)));
    return left.length ? { ...caveat, message: `${lead}${left.join("; ")}.` } : [];
  });
}
