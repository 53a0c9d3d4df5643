// Opens and scrolls the report of 1,000 cases beside that of 10, in the portal and offline. Needs `npm run build`.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type { Run } from "@tarpon/shared/contracts";
import { median, report } from "./support/measure.ts";
import { measureScrolling, millisToOpen, startPortal } from "./support/portal.ts";

const [FEW, MANY] = [10, 1000];
const ROUNDS = 5;
const CASES = '[role=listbox][aria-label="Cases"]';

/** Two orders in each case; every tenth case fails. */
function matrixOf(cases: number): string {
  const rows = Array.from({ length: cases }, (_, index) => [
    `order-${index},Order ${index} comes back as it was sent,Test case start`,
    ...["a", "b"].flatMap((leg) => [
      `,,send,loop,NewOrderSingle,${index}${leg},ACME,BUY,100,10.25`,
      `,,receive,loop,NewOrderSingle,${index}${leg},ACME,BUY,100,${index % 10 === 9 && leg === "b" ? 10.5 : 10.25}`,
    ]),
    ",,Test case end",
  ]);
  return [
    "#id,#description,#action,#service_name,#message_type,ClOrdID,Symbol,Side,OrderQty,Price",
    ...rows.flat(),
  ].join("\n");
}

const portal = await startPortal();

async function finishedRun(cases: number, environment: { id: string }): Promise<string> {
  const matrix = { id: await portal.saveMatrix(`${cases}.csv`, matrixOf(cases)) };
  let run = await portal.call<Run>("POST", "/runs", { matrix, environment });
  while (run.state !== "FINISHED") {
    await sleep(500);
    run = await portal.call<Run>("GET", `/runs/${run.id}`);
  }
  if (run.passed !== cases * 0.9)
    throw new Error(`${run.passed} of ${cases} cases passed: ${JSON.stringify(run.problems)}`);
  return run.id;
}

/** Each opening is in a browser context of its own, so nothing is cached. */
async function measure(url: string) {
  const openings: number[] = [];
  for (;;) {
    const page = await portal.newPage();
    openings.push(await millisToOpen(page, url, `${CASES} [role=option]`));
    const scrolling = openings.length === ROUNDS && (await measureScrolling(page.locator(CASES)));
    await page.context().close();
    if (scrolling) return { first: openings[0] as number, usual: median(openings), ...scrolling };
  }
}

async function compare(where: string, urls: { few: string; many: string }): Promise<void> {
  const [few, many] = [await measure(urls.few), await measure(urls.many)];
  console.log(
    `${where}: median ms to open ${FEW} and ${MANY} cases: ${few.usual.toFixed()} and ${many.usual.toFixed()}`,
  );
  report(`${where}: ms to open ${MANY} cases for the first time`, many.first, { most: 2000 });
  report(`${where}: time to open, over that of ${FEW} cases`, many.usual / few.usual, { most: 2.5 });
  report(`${where}: slow frames of scrolling, over those of ${FEW} cases`, many.slowFrameMillis / few.slowFrameMillis, {
    most: 2.1,
  });
  report(`${where}: elements in the page`, many.elements, { most: 1500 });
}

async function savedReport(runId: string): Promise<string> {
  const page = await portal.newPage();
  const file = join(portal.folder, `${runId}.html`);
  writeFileSync(
    file,
    await (await page.request.get(`/api/v1/runs/${runId}/reports/html`, { failOnStatusCode: true })).body(),
  );
  await page.context().close();
  return pathToFileURL(file).href;
}

try {
  const { id } = await portal.call("POST", "/environments", { name: "bench" });
  await portal.call("PUT", `/environments/${id}/services/loop`, {
    type: "Loopback-Service",
    settings: { dictionaryName: "FIX_4_4" },
  });
  const [few, many] = [await finishedRun(FEW, { id }), await finishedRun(MANY, { id })];
  await compare("Portal", { few: `/runs/report/?id=${few}`, many: `/runs/report/?id=${many}` });
  await compare("Offline", { few: await savedReport(few), many: await savedReport(many) });
} finally {
  await portal.stop();
}
