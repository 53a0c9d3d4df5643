export { type Clues, eachLabelKey, pruner, type TimeRange, timeRangeOf } from "./clues.ts";
export { matcher } from "./match.ts";
export * from "./model.ts";
export { parseQuery } from "./parse.ts";
export { escapeLike, printQuery } from "./print.ts";
export { readableText } from "./readable.ts";
export { formatMicros, parseMicros } from "./times.ts";
