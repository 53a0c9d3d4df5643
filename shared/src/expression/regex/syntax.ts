import { quoteValue, ValueError } from "../../message/index.ts";
import { MAX_NESTING } from "../limits.ts";
import * as characters from "./characters.ts";
import { type CharacterTest, not, type PositionTest } from "./characters.ts";

export type Term =
  /** `weight` is how many ranges and classes the test may try. */
  | { is: "character"; test: CharacterTest; weight: number }
  | { is: "position"; test: PositionTest }
  | { is: "sequence" | "choice"; terms: Term[] }
  | { is: "group"; index: number; term: Term }
  | { is: "repeat"; term: Term; fewest: number; most: number; lazy: boolean }
  | { is: "atomic"; term: Term }
  | { is: "look"; term: Term; behind: boolean; negated: boolean }
  | { is: "backreference"; index: number; otherCase: (code: number) => number };

export interface Syntax {
  term: Term;
  groupCount: number;
  groupsByName: Map<string, number>;
}

const CONTROLS = new Map(Object.entries({ t: 9, n: 10, r: 13, f: 12, a: 7, e: 27 }));
const POSITIONS = new Map<string, PositionTest>([
  ["A", characters.atStart],
  ["z", characters.atEnd],
  ["Z", characters.atLastLineEnd],
  ["b", characters.atWordBoundary],
  ["B", (text, at) => !characters.atWordBoundary(text, at)],
]);

const character = (test: CharacterTest, weight = 1): Term => ({ is: "character", test, weight });
const anyOf = (tests: CharacterTest[]) => (code: number) => tests.some((test) => test(code));
const escaped = (text: string) => text.replace(/[^A-Za-z]/gu, (char) => `\\x{${char.codePointAt(0)?.toString(16)}}`);
const withoutQuoting = (source: string) =>
  source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
    quoted === undefined ? whole : escaped(quoted),
  );

/** Reads the syntax of `java.util.regex.Pattern`. */
class PatternReader {
  private readonly text: string;
  private at = 0;
  private depth = 0;
  private flags = "";
  private groupCount = 0;
  private readonly groupsByName = new Map<string, number>();

  constructor(private readonly source: string) {
    this.text = withoutQuoting(source);
  }

  whole(): Syntax {
    const term = this.choice();
    if (this.at < this.text.length) throw this.fault('a ")" closes nothing');
    return { term, groupCount: this.groupCount, groupsByName: this.groupsByName };
  }

  private fault(cause: string): ValueError {
    return new ValueError(`${quoteValue(this.source)} is not a valid regular expression: ${cause}.`);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** The next character that counts; empty at the end. */
  private peek(): string {
    if (this.flags.includes("x")) this.take(/(?:[ \t-\r]|#[^\n]*)*/y);
    return this.text.charAt(this.at);
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_NESTING) throw this.fault(`it nests more than ${MAX_NESTING} deep`);
    const result = read();
    this.depth--;
    return result;
  }

  private choice(): Term {
    const terms: Term[] = [];
    do {
      const sequence: Term[] = [];
      while (!"|)".includes(this.peek())) sequence.push(this.repeated(this.atom()));
      terms.push({ is: "sequence", terms: sequence });
    } while (this.take(/\|/y));
    return { is: "choice", terms };
  }

  private repeated(term: Term): Term {
    this.peek();
    const match = this.take(/(?:([*+?])|\{(\d+)(,(\d*))?\})([?+]?)/y);
    if (!match) return term;
    const [, symbol, from, comma, to, mode] = match;
    const fewest = symbol ? Number(symbol === "+") : Number(from);
    const most = symbol === "?" ? 1 : symbol || (comma && !to) ? Number.POSITIVE_INFINITY : Number(to ?? from);
    if (most < fewest) throw this.fault(`the count ${match[0]} runs backwards`);
    const repeat: Term = { is: "repeat", term, fewest, most, lazy: mode === "?" };
    return mode === "+" ? { is: "atomic", term: repeat } : repeat;
  }

  private atom(): Term {
    const char = this.peek();
    if ("*+?{".includes(char)) throw this.fault(`"${char}" repeats nothing: write \\${char} for the character`);
    if (this.take(/\(/y)) return this.nested(() => this.group());
    const start = this.at;
    if (this.take(/\[/y)) return character(this.characterClass(), Math.ceil((this.at - start) / 3));
    if (this.take(/\./y)) return character(this.flags.includes("s") ? () => true : not(characters.isLineEnd));
    const byLine = this.flags.includes("m");
    if (this.take(/\^/y)) return { is: "position", test: byLine ? characters.atLineStart : characters.atStart };
    if (this.take(/\$/y)) return { is: "position", test: byLine ? characters.atLineEnd : characters.atLastLineEnd };
    const position = POSITIONS.get(this.take(/\\([AzZbB])/y)?.[1] ?? "");
    if (position) return { is: "position", test: position };
    if (this.take(/\\R/y)) return new PatternReader("\\r\\n|\\v").whole().term;
    return this.backreference() ?? character(this.namedClass() ?? this.range(this.code()));
  }

  private group(): Term {
    const outerFlags = this.flags;
    const [, on, off = "", ending] = this.take(/\?([imsux]*)(?:-([imsux]*))?([:)])/y) ?? [];
    if (ending) this.flags = [...new Set(outerFlags + on)].filter((flag) => !off.includes(flag)).join("");
    if (ending === ")") return { is: "sequence", terms: [] };
    const [, kind, name] = (!ending && this.take(/\?(<?[=!]|>|<([A-Za-z][A-Za-z\d]*)>)/y)) || [];
    if (!ending && !kind && this.peek() === "?") throw this.fault('"(?" takes the flags i, m, s, u and x only');
    const index = name || !(ending || kind) ? ++this.groupCount : 0;
    if (name && this.groupsByName.has(name)) throw this.fault(`two groups are named ${name}`);
    if (name) this.groupsByName.set(name, index);
    const term = this.choice();
    if (!this.take(/\)/y)) throw this.fault('a "(" is never closed');
    this.flags = outerFlags;
    if (index) return { is: "group", index, term };
    if (!kind) return term;
    return kind === ">"
      ? { is: "atomic", term }
      : { is: "look", term, behind: kind[0] === "<", negated: kind.endsWith("!") };
  }

  private otherCase(): (code: number) => number {
    if (!this.flags.includes("i")) return (code) => code;
    return this.flags.includes("u") ? characters.unicodeOtherCase : characters.asciiOtherCase;
  }

  private backreference(): Term | undefined {
    const [, digit, name] = this.take(/\\(?:([1-9])|k<(\w+)>)/y) ?? [];
    if (!digit && !name) return undefined;
    let index = name ? this.groupsByName.get(name) : Number(digit);
    if (!index) throw this.fault(`no earlier group is named ${name}`);
    while (
      digit &&
      /\d/.test(this.text.charAt(this.at)) &&
      Number(`${index}${this.text[this.at]}`) <= this.groupCount
    ) {
      index = Number(`${index}${this.text[this.at++]}`);
    }
    return { is: "backreference", index, otherCase: this.otherCase() };
  }

  private range(first: number, last = first): CharacterTest {
    if (last < first) throw this.fault("a range of characters runs backwards");
    const test = (code: number) => code >= first && code <= last;
    const otherCase = this.otherCase();
    return this.flags.includes("i") ? (code) => test(code) || test(otherCase(code)) : test;
  }

  private namedClass(): CharacterTest | undefined {
    const [typed, shorthand, p, braced, name = braced] =
      this.take(/\\(?:([dwshv])|(p)(?:\{([^}]*)\}|([a-z])))/iy) ?? [];
    if (shorthand) return characters.shorthandTest(shorthand);
    if (name === undefined) return undefined;
    const test = characters.propertyTest(name, this.flags.includes("i"));
    if (!test) throw this.fault(`the class ${typed} is not supported`);
    return p === "P" ? not(test) : test;
  }

  private code(): number {
    const [, ...digits] = this.take(/\\(?:x(\p{AHex}{2})|x\{(\p{AHex}{1,5})\}|u(\p{AHex}{4}))/uy) ?? [];
    if (digits.length) return Number.parseInt(digits.join(""), 16);
    const [, octal, control] = this.take(/\\(?:0([0-3]?[0-7]{1,2})|c(.))/y) ?? [];
    if (octal) return Number.parseInt(octal, 8);
    if (control) return control.charCodeAt(0) ^ 64;
    const [, backslash, char = ""] = this.take(/(\\?)(.?)/suy) ?? [];
    if (!char) throw this.fault("it ends too soon");
    const code = backslash && /[A-Za-z\d]/.test(char) ? CONTROLS.get(char) : char.codePointAt(0);
    if (code === undefined) throw this.fault(`the escape \\${char} is not supported`);
    return code;
  }

  private classItem(): CharacterTest {
    if (this.take(/\[/y)) return this.nested(() => this.characterClass());
    const named = this.namedClass();
    if (named) return named;
    const first = this.code();
    return this.take(/-(?![[\]])/y) ? this.range(first, this.code()) : this.range(first);
  }

  /** After the opening bracket. */
  private characterClass(): CharacterTest {
    const isNegated = this.take(/\^/y);
    const sides: CharacterTest[][] = [[]];
    for (let isFirst = true; this.peek() !== "]" || isFirst; isFirst = false) {
      if (!this.peek()) throw this.fault('a "[" is never closed');
      if (this.take(/&&/y)) sides.push([]);
      else sides.at(-1)?.push(this.classItem());
    }
    this.at++;
    const unions = sides.filter((side) => side.length).map(anyOf);
    const test = (code: number) => unions.every((union) => union(code));
    return isNegated ? not(test) : test;
  }
}

export const readPattern = (source: string): Syntax => new PatternReader(source).whole();
