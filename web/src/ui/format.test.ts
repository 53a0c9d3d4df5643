import { expect, test } from "vitest";
import { formatMoment, formatSize } from "./format.ts";

test.each([
  [0, "0 B"],
  [1023, "1023 B"],
  [1536, "1.5 KB"],
  [10_239, "10 KB"],
  [2 ** 20 - 1, "1.0 MB"],
  [50 * 2 ** 20, "50 MB"],
  [100 * 2 ** 30, "100 GB"],
])("%i bytes are %s", (bytes, text) => expect(formatSize(bytes)).toBe(text));

const now = new Date(2030, 2, 10, 12).getTime();

test.each([
  [-59, "just now"],
  [5, "just now"],
  [-119, "1 minute ago"],
  [-7300, "2 hours ago"],
  [3 * 3600, "in 3 hours"],
  [-48 * 3600, "8 Mar 2030"],
])("%i seconds from now is %s", (seconds, text) => expect(formatMoment(now + seconds * 1000, now)).toBe(text));
