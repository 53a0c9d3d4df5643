import { StreamLanguage } from "@codemirror/language";

/** Colours for a matrix as CSV: its `#` columns, its blocks and what is computed. */
export const MATRIX_LANGUAGE = StreamLanguage.define({
  token(stream) {
    if (stream.eatWhile(",")) return "punctuation";
    if (stream.match(/^[$%]\{[^},]*\}?/) || stream.match(/^#\{\w*/)) return "string";
    const startsCell = stream.sol() || stream.string[stream.pos - 1] === ",";
    if (startsCell && stream.match(/^(?:#\w+|[a-z ]*(?:test case|block) (?:start|end)|DefineHeader)(?=,|$)/i))
      return "keyword";
    stream.next();
    stream.eatWhile(/[^,$%#]/);
    return null;
  },
});
