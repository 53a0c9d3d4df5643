import { FAILED, Filter, type Judgement, PASSED, type Value, ValueError } from "../../message/index.ts";
import { messageOf } from "../../problems/index.ts";
import { javaText } from "../java-text.ts";
import { withCommas } from "../limits.ts";
import { memoized } from "../memo.ts";
import { metered, spend } from "../work.ts";
import { Matcher } from "./matcher.ts";
import { compilePattern, type Program } from "./program.ts";
import { readPattern } from "./syntax.ts";

// JavaScript's own engine cannot be stopped and reads some of Java's syntax differently, and the linear-time
// libraries lack lookahead and backreferences, which matrices use.

const LONGEST_PATTERN = 20_000;
const STEPS_TO_COMPILE_A_PART = 20;

export interface Pattern extends Program {
  source: string;
  groupsByName: Map<string, number>;
}

export const patternOf = memoized((source): Pattern => {
  if (source.length > LONGEST_PATTERN) {
    throw new ValueError(`A regular expression may have ${withCommas(LONGEST_PATTERN)} characters at most.`);
  }
  const syntax = readPattern(source);
  const program = compilePattern(syntax);
  spend((source.length + program.size) * STEPS_TO_COMPILE_A_PART);
  return { ...program, source, groupsByName: syntax.groupsByName };
});

export const matchesInFull = (pattern: Pattern, value: Value | undefined) =>
  value !== undefined && value !== null && new Matcher(pattern, javaText(value)).matchesInFull();

export const quoteForRegex = (text: string) => `\\Q${text.replaceAll("\\E", "\\E\\\\E\\Q")}\\E`;

class RegexFilter extends Filter {
  constructor(private readonly pattern: Pattern) {
    super();
  }

  judge(actual: Value | undefined): Judgement {
    try {
      return metered((value) => matchesInFull(this.pattern, value), actual) ? PASSED : FAILED;
    } catch (error) {
      return { status: "FAILED", hint: messageOf(error), undecided: true };
    }
  }

  describe(): string {
    return `Regexp[${this.pattern.source}]`;
  }
}

export const regexFilter = (source: string): Filter => new RegexFilter(patternOf(source));
