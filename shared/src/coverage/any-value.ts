// Tells from an expectation's text, as a report shows it, whether it lets every value of the field pass.

const ANY_TEXT = /^(?:\(\?[a-z]+\))?\^?(?:\((?:\?[a-z]*:)?)?(?:\.|\[\\s\\S]|\[\\S\\s])(?:[*+]|\{[01],})[?+]?\)?\$?$/;
const PATTERN = /^Regexp\[(.*)]$|^\(?x\)?\s*~=\s*["'](.*)["']$/s;

const NOTHING = `(?:null|empty|""|'')`;
/** Without spaces and round brackets. */
const IS_PRESENT = new RegExp(
  `^(?:x!=${NOTHING}|${NOTHING}!=x|!x==${NOTHING}|x==x|!x\\.isEmpty|x(?:\\.toString)?(?:\\.trim)?\\.length(?:>=?0|>=1|!=0))$`,
);

const KNOWN_BUG = /, or (.*?) \(known bug: /gs;
const KNOWN_BUGS = /, or .*\(known bug: .*\)$/s;
/** The cell that a report offers in place of a condition. */
const EXCUSED_CONDITION = /^#\{Expected\(true\)\.Bug\(.*\.Actual\(x == .*? \? "known" : \((.*)\)\)}$/s;
/** With an `x` it is a condition, and shown as it was written. */
const JUDGES_ANOTHER_VALUE = /^Judging .* in its place: /s;

function isPresenceTest(text: string): boolean {
  const [, pattern, inCondition] = PATTERN.exec(text.trim()) ?? [];
  return ANY_TEXT.test(pattern ?? inCondition ?? "") || IS_PRESENT.test(text.replace(/[\s()]/g, ""));
}

const takesAny = (text: string) =>
  text === "*" || text === "Existence()" || text.split("||").some((part) => part.split("&&").every(isPresenceTest));

export const withoutKnownBugs = (expected: string) => expected.replace(KNOWN_BUGS, "");

/** If only conditionally, as a known bug that is any value does. */
export function passesAnyValue(expected: string): boolean {
  if (JUDGES_ANOTHER_VALUE.test(expected)) return true;
  const right = EXCUSED_CONDITION.exec(expected)?.[1] ?? withoutKnownBugs(expected);
  return takesAny(right) || [...expected.matchAll(KNOWN_BUG)].some(([, wrong = ""]) => takesAny(wrong));
}
