// Field paths, such as "activities[45].modes[1]", in a planner's words. `paysched_plans/field_paths.py` is its twin.

const ROOTS = "instance|contract|employer|progress|settings|result|schedule|(initial|baseline)_schedule";
const PATH = new RegExp(
  `^([a-z_.]+\\[\\d+\\].*|(${ROOTS})(\\.[a-z_]+)+|instance|contract|employer|calendar_id|deadline_day)$`,
);
const STEP = /([a-z_]+)(?:\[(?:\d+|'.*'|".*")\])?/g;
const WORDS = new Map([
  ["modes", "crews"],
  ["mode_id", "crew"],
  ["uses", "resources"],
  ["activity_id", "activity"],
  ["instance", "plan"],
]);

/** False for the places of a planner's file: its lines, cells, terms and ids. */
export const isFieldPath = (place = "") => PATH.test(place);

/** Without its place, if that is a field path. The message of such a warning names its subject. */
export const plainWarning = (warning) => (isFieldPath(warning.field) ? { ...warning, field: "" } : warning);

/** With the name of its field for a place, if that is a field path. */
export function plainFault(fault) {
  if (!isFieldPath(fault.field)) return fault;
  const [, name] = [...fault.field.matchAll(STEP)].at(-1);
  return { ...fault, field: WORDS.get(name) ?? name.replaceAll("_", " ") };
}
