import { RE2JS } from "re2js";
import { FAILED, Filter, type Judgement, PASSED, type Value } from "../../message/index.ts";
import { javaText } from "../java-text.ts";

export const patternOf = (source: string) => RE2JS.compile(source);

export const matchesInFull = (pattern: RE2JS, value: Value | undefined) =>
  value !== undefined && value !== null && pattern.matches(javaText(value));

class RegexFilter extends Filter {
  constructor(private readonly pattern: RE2JS) {
    super();
  }

  judge(actual: Value | undefined): Judgement {
    return matchesInFull(this.pattern, actual) ? PASSED : FAILED;
  }

  describe(): string {
    return `Regexp[${this.pattern.pattern()}]`;
  }
}

export const regexFilter = (source: string): Filter => new RegexFilter(patternOf(source));
