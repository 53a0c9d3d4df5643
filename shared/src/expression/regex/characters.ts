export type CharacterTest = (code: number) => boolean;
export type PositionTest = (text: string, at: number) => boolean;

/** `source` is one class in JavaScript's syntax. It only ever sees one character, so it cannot run away. */
function testOf(source: string): CharacterTest {
  const pattern = new RegExp(source, "u");
  const test = (code: number) => pattern.test(String.fromCodePoint(code));
  const ascii = Array.from({ length: 128 }, (_, code) => test(code));
  return (code) => ascii[code] ?? test(code);
}

export const not = (test: CharacterTest) => (code: number) => !test(code);

const SHORTHANDS = new Map([
  ["d", "[0-9]"],
  ["w", "\\w"],
  ["s", "[ \\t-\\r]"],
  ["h", "[ \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000]"],
  ["v", "[\\n-\\r\\x85\\u2028\\u2029]"],
]);

const POSIX_CLASSES = new Map([
  ["Lower", "[a-z]"],
  ["Upper", "[A-Z]"],
  ["ASCII", "[\\0-\\x7f]"],
  ["Alpha", "[A-Za-z]"],
  ["Digit", "[0-9]"],
  ["Alnum", "[A-Za-z0-9]"],
  ["Punct", "[!-/:-@[-`{-~]"],
  ["Graph", "[!-~]"],
  ["Print", "[ -~]"],
  ["Blank", "[ \\t]"],
  ["Cntrl", "[\\0-\\x1f\\x7f]"],
  ["XDigit", "[0-9A-Fa-f]"],
  ["Space", "[ \\t-\\r]"],
]);

const tests = new Map<string, CharacterTest>();

function sharedTest(source: string): CharacterTest | undefined {
  try {
    if (!tests.has(source)) tests.set(source, testOf(source));
    return tests.get(source);
  } catch {
    return undefined;
  }
}

/** For the letter of `\d`, `\W` and the like. */
export function shorthandTest(letter: string): CharacterTest | undefined {
  const source = SHORTHANDS.get(letter.toLowerCase());
  const test = source === undefined ? undefined : sharedTest(source);
  return test && letter < "a" ? not(test) : test;
}

/** For the name in `\p{...}`: a POSIX class, a Unicode category or, after `Is`, a Unicode property or script. */
export function propertyTest(name: string, ignoresCase: boolean): CharacterTest | undefined {
  if (ignoresCase && /^(?:Is)?(?:L[ult]|(?:Lower|Upper)case)$/.test(name)) return sharedTest("\\p{LC}");
  const posix = POSIX_CLASSES.get(ignoresCase ? name.replace(/^(?:Lower|Upper)$/, "Alpha") : name);
  if (posix) return sharedTest(posix);
  const [, unicode] = /^(?:Is|(?=[A-Z][a-z]?$))(\w+)$/.exec(name) ?? [];
  return unicode ? (sharedTest(`\\p{${unicode}}`) ?? sharedTest(`\\p{Script=${unicode}}`)) : undefined;
}

export const asciiOtherCase = (code: number) => ((code | 32) >= 97 && (code | 32) <= 122 ? code ^ 32 : code);

export function unicodeOtherCase(code: number): number {
  const char = String.fromCodePoint(code);
  const other = char.toLowerCase() === char ? char.toUpperCase() : char.toLowerCase();
  return other.length === char.length ? (other.codePointAt(0) ?? code) : code;
}

export const isLineEnd = (code: number) => code === 10 || code === 13 || code === 0x85 || (code | 1) === 0x2029;
const splitsCrLf: PositionTest = (text, at) => text[at - 1] === "\r" && text[at] === "\n";
const isWordCharacter = testOf("[\\p{L}\\p{Nd}_]");
const isWordAt: PositionTest = (text, at) => at >= 0 && at < text.length && isWordCharacter(text.charCodeAt(at));

export const atStart: PositionTest = (_, at) => at === 0;
export const atEnd: PositionTest = (text, at) => at === text.length;
export const atWordBoundary: PositionTest = (text, at) => isWordAt(text, at - 1) !== isWordAt(text, at);

export const atLineStart: PositionTest = (text, at) =>
  at < text.length && (at === 0 || (isLineEnd(text.charCodeAt(at - 1)) && !splitsCrLf(text, at)));

export const atLineEnd: PositionTest = (text, at) =>
  at === text.length || (isLineEnd(text.charCodeAt(at)) && !splitsCrLf(text, at));

export const atLastLineEnd: PositionTest = (text, at) =>
  atLineEnd(text, at) && text.length - at <= (text.startsWith("\r\n", at) ? 2 : 1);
