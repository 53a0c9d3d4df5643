export { type Clues, eachLabelKey, pruner, type TimeRange, timeRangeOf } from "./clues.ts";
export { matcher, textsAt } from "./match.ts";
export * from "./model.ts";
export { parseQuery } from "./parse.ts";
export { escapeLike, printLiteral, printQuery, printSubject } from "./print.ts";
export { readableText } from "./readable.ts";
export { formatMicros, parseMicros } from "./times.ts";
export { isNumber, KEYWORDS, type Token, tokenize } from "./tokens.ts";
