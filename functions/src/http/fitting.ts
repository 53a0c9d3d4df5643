/** Below the 6 MB that Lambda carries. */
const MAX_ANSWER_BYTES = 5 * 1024 * 1024;

/** For an answer that has no pages. `shorten` is given an allowance that halves, from 256 to 1, until its result fits. */
export function fitAnswer<Answer>(whole: Answer, shorten: (allowance: number) => Answer): Answer {
  let fitted = whole;
  for (let most = 256; most >= 1 && Buffer.byteLength(JSON.stringify(fitted)) > MAX_ANSWER_BYTES; most /= 2) {
    fitted = shorten(most);
  }
  return fitted;
}
