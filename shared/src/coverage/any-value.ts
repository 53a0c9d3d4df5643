import { excusedValues, judgesAnotherValue, withoutKnownBugs } from "../analysis/expectation-text.ts";

// Tells from an expectation's text, as a report shows it, whether it lets every value of the field pass.

const ANY_TEXT = /^(?:\(\?[a-z]+\))?\^?(?:\((?:\?[a-z]*:)?)?(?:\.|\[\\s\\S]|\[\\S\\s])(?:[*+]|\{[01],})[?+]?\)?\$?$/;
const PATTERN = /^Regexp\[(.*)]$|^\(?x\)?\s*~=\s*["'](.*)["']$/s;

const NOTHING = `(?:null|empty|""|'')`;
/** Without spaces and round brackets. */
const IS_PRESENT = new RegExp(
  `^(?:x!=${NOTHING}|${NOTHING}!=x|!x==${NOTHING}|x==x|!x\\.isEmpty|x(?:\\.toString)?(?:\\.trim)?\\.length(?:>=?0|>=1|!=0))$`,
);

function isPresenceTest(text: string): boolean {
  const [, pattern, inCondition] = PATTERN.exec(text.trim()) ?? [];
  return ANY_TEXT.test(pattern ?? inCondition ?? "") || IS_PRESENT.test(text.replace(/[\s()]/g, ""));
}

const takesAny = (text: string) =>
  text === "*" || text === "Existence()" || text.split("||").some((part) => part.split("&&").every(isPresenceTest));

/** If only conditionally, as a known bug that is any value does. */
export const passesAnyValue = (expected: string) =>
  judgesAnotherValue(expected) || [withoutKnownBugs(expected), ...excusedValues(expected)].some(takesAny);
