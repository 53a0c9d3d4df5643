// Opens, scrolls and types in a matrix of 10,000 rows, beside one of 100. Needs `npm run build`.
import type { Page } from "playwright-core";
import { median, report } from "./support/measure.ts";
import { measureScrolling, millisToOpen, startPortal } from "./support/portal.ts";
import { tradesMatrix } from "./support/trades-matrix.ts";

const ROUNDS = 3;
const GRID = "[role=grid]";
const FILLED_CELL = `${GRID} [aria-rowindex="4"] [role=gridcell]`;
const WIDE_HEADER = Array.from({ length: 300 }, (_, index) => `Custom${index}`);

const portal = await startPortal();

/** From a key that ends an edit to the frame that shows it. The check of the edit before is running meanwhile. */
async function millisToEnter(page: Page): Promise<number> {
  await page.locator(GRID).focus();
  await page.keyboard.press("Control+Home");
  for (const key of ["ArrowDown", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  const times = await page.evaluateHandle(() => {
    const seen: number[] = [];
    const note = (start: number) => requestAnimationFrame(() => setTimeout(() => seen.push(performance.now() - start)));
    addEventListener("keydown", ({ key, timeStamp }) => key === "Enter" && note(timeStamp), true);
    return seen;
  });
  for (let row = 0; row < 15; row++) {
    await page.keyboard.type("note", { delay: 20 });
    await page.keyboard.press("Enter", { delay: 70 });
  }
  return median(await times.jsonValue());
}

/** Each opening is in a browser context of its own, so nothing is cached. */
async function measure(name: string, text: string) {
  const url = `/scripts/edit/?id=${await portal.saveMatrix(`${name}.csv`, text)}`;
  const [openings, checks]: [number[], number[]] = [[], []];
  for (;;) {
    const page = await portal.newPage();
    openings.push(await millisToOpen(page, url, FILLED_CELL));
    const verdict = await page.waitForFunction(
      () => /Ready to run/.test(document.body.textContent) && performance.now(),
    );
    checks.push((await verdict.jsonValue()) as number);
    const used = openings.length === ROUNDS && {
      ...(await measureScrolling(page.locator(GRID))),
      enter: await millisToEnter(page),
    };
    await page.context().close();
    if (!used) continue;
    const figures = { open: median(openings), checked: median(checks), ...used };
    console.log(
      `${name}: ${Object.entries(figures)
        .map(([what, value]) => `${what} ${Number(value.toFixed(1))}`)
        .join(", ")}`,
    );
    return figures;
  }
}

try {
  await portal.call("POST", "/demo");
  const small = await measure("100 rows", tradesMatrix(100));
  const large = await measure("10,000 rows", tradesMatrix(10_000));
  const wide = await measure("10,000 rows, 300 more columns", tradesMatrix(10_000, WIDE_HEADER));
  report("ms to open 10,000 rows", large.open, { most: 2000 });
  report("ms to open them under a wide header", wide.open, { most: 2000 });
  report("Time to open, over that of 100 rows", large.open / small.open, { most: 2 });
  report("Slow frames of scrolling, over those of 100 rows", large.slowFrameMillis / small.slowFrameMillis, {
    most: 2.1,
  });
  report("Time to enter a cell, over that of 100 rows", large.enter / small.enter, { most: 3 });
  report("Elements in the page", Math.max(large.elements, wide.elements), { most: 2000 });
} finally {
  await portal.stop();
}
