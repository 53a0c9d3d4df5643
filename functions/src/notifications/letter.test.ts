import fc from "fast-check";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { newSecret, signedHeaders } from "../webhooks/signing.ts";
import { delayAfter, MAX_ATTEMPTS } from "./back-off.ts";
import { htmlOf, textOf } from "./letter.ts";
import { linksAt } from "./links.ts";
import { MAX_TOLD_SCRIPTS, tabulate } from "./news.ts";
import { listOf, scriptOf } from "./testing/news.ts";
import { storyOf } from "./wording.ts";

function letterOf(lists, text) {
  const payload = {
    bigButton: { id: "id", number: 7, library: text },
    verdict: "FAILED",
    error: text,
    ...tabulate(lists),
  };
  const story = storyOf({ type: "big_button.finished", payload }, linksAt("https://tarpon.test"));
  return { ...story, prefix: text, postfix: text, footer: text };
}

const anyText = fc.string({ minLength: 1, unit: fc.constantFrom(...`<>&"'/ab=\n\0`, "\ud800", "<script>", "</td>") });

test("no text of a user's adds or changes a tag", () => {
  const tagsWith = (text) => {
    const list = { ...listOf(text, [scriptOf(text, "FAILED", { cause: text })]), executor: text };
    const html = htmlOf(letterOf([list], text));
    expect(html.isWellFormed() && !html.includes("\0")).toBe(true);
    return html.match(/<[^>]*>|[<>]/g);
  };
  const plain = tagsWith("plain");
  fc.assert(
    fc.property(anyText, (text) => void expect(tagsWith(text)).toEqual(plain)),
    { seed: 7 },
  );
});

test("a mail of 10,000 scripts stays small, counts them all, and leaves out no failure for a pass", () => {
  const scripts = Array.from({ length: 10_000 }, (_, at) => scriptOf(`script-${at}`));
  scripts.push(scriptOf("last", "FAILED", { status: null, failed: 0, cause: "x".repeat(5000) }));
  const letter = letterOf([listOf("all", scripts)], "night");
  expect(textOf(letter)).toContain(
    "1 of 10,001 scripts did not pass. Cases: 10,000 passed, 0 passed conditionally, 0 failed.",
  );
  expect(textOf(letter)).toContain(
    `all | last | Not reached | 0 | 0 | 0 | ${"x".repeat(299)}…\nThese are ${MAX_TOLD_SCRIPTS} of 10,001`,
  );
  expect(htmlOf(letter).length).toBeLessThan(100_000);
});

test("the standardwebhooks package accepts a signature for any body, and for no other", () => {
  const [secret, old] = [newSecret(), newSecret()];
  const verifies = fc.property(fc.json({ stringUnit: "grapheme" }), fc.uuid(), (body, id) => {
    const headers = signedHeaders(id, body, [secret, old]);
    for (const known of [secret, old]) expect(new Webhook(known).verify(body, headers)).toEqual(JSON.parse(body));
    expect(() => new Webhook(secret).verify(`${body} `, headers)).toThrow("No matching signature");
  });
  fc.assert(verifies, { seed: 7, numRuns: 40 });
});

test("retries slow down, outlast a weekend, and end", () => {
  const delays = Array.from({ length: MAX_ATTEMPTS - 1 }, (_, failed) => delayAfter(failed + 1));
  expect(delays[0]).toBeLessThan(6000);
  expect(delays.slice(0, -1)).toEqual(delays.slice(0, -1).toSorted((a, b) => a - b));
  expect(delays.reduce((sum, delay) => sum + delay) / 3_600_000).toBeGreaterThan(65);
  expect(delayAfter(MAX_ATTEMPTS)).toBeUndefined();
});
