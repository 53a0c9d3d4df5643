import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Locator, Page } from "playwright-core";
import { launchChromium } from "../../test-support/browser.ts";
import { freePort } from "../../test-support/ports.ts";
import { median } from "./measure.ts";

const VIEWPORT = { width: 1920, height: 1080 };

/** `tarpon serve` as `npm run build` left it, and Chromium signed in to a new workspace. */
export async function startPortal() {
  // Benchmarks run from bench/dist.
  const command = fileURLToPath(new URL("../../cli/dist/tarpon.js", import.meta.url));
  const folder = mkdtempSync(join(tmpdir(), "tarpon-bench-"));
  const options = ["--port", String(await freePort()), "--data-dir", join(folder, "data"), "--json"];
  const server = spawn(process.execPath, [command, "serve", ...options], { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  process.once("exit", () => server.kill());
  const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  if (!line) throw new Error("The server did not start. Has `npm run build` been run?");
  const { url } = JSON.parse(line) as { url: string };

  const browser = await launchChromium();
  const context = await browser.newContext({ baseURL: url, viewport: VIEWPORT });

  /** Calls the API as the signed-in user. Paths start after `/api/v1`. */
  async function call<Answer = { id: string }>(method: string, path: string, data?: object): Promise<Answer> {
    const response = await context.request.fetch(`/api/v1${path}`, { method, data, failOnStatusCode: true });
    return response.status() === 204 ? (undefined as Answer) : response.json();
  }
  await call("POST", "/auth/sign-up", { name: "Bench", email: "bench@example.test", password: "correct horse" });

  /** Saves a file as a document, and gives its id. */
  const saverOf = (path: string) => async (fileName: string, text: string) => {
    const data = Buffer.from(text);
    const upload = await call<{ id: string; url: string }>("POST", "/uploads", { fileName, size: data.length });
    await context.request.put(upload.url, { data, failOnStatusCode: true });
    return (await call("POST", path, { uploadId: upload.id })).id;
  };

  return {
    url,
    /** Removed by `stop`. */
    folder,
    call,
    saveMatrix: saverOf("/matrices"),
    saveDictionary: saverOf("/dictionaries"),
    /** A signed-in page with nothing in its cache. */
    async newPage(): Promise<Page> {
      const storageState = await context.storageState();
      return (await browser.newContext({ baseURL: url, viewport: VIEWPORT, storageState })).newPage();
    },
    async stop(): Promise<void> {
      await browser.close();
      server.kill("SIGINT");
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** From the start of the navigation to the first frame that has `selector`, by the page's own clock. */
export async function millisToOpen(page: Page, url: string, selector: string): Promise<number> {
  await page.goto(url, { waitUntil: "commit" });
  return page.evaluate(async (wanted) => {
    while (!document.querySelector(wanted)) {
      if (performance.now() > 60_000) throw new Error(`The page never showed ${wanted}.`);
      await new Promise(requestAnimationFrame);
    }
    return performance.now();
  }, selector);
}

export interface Scrolling {
  /** Between frames. 16.7 is the best that a 60 Hz screen gives. */
  medianFrameMillis: number;
  /** The 95th percentile. */
  slowFrameMillis: number;
  /** The most that the document held, but for scripts, in which an offline report keeps its data. */
  elements: number;
}

/** Scrolls `scroller` by `pixels` each frame, turning round at its ends. */
export async function measureScrolling(scroller: Locator, { frames = 180, pixels = 120 } = {}): Promise<Scrolling> {
  const { gaps, elements } = await scroller.evaluate(
    async (element, plan) => {
      const seen = { gaps: [] as number[], elements: 0 };
      let step = plan.pixels;
      let previous = await new Promise<number>(requestAnimationFrame);
      while (seen.gaps.length < plan.frames) {
        const before = element.scrollTop;
        element.scrollTop += step;
        if (element.scrollTop === before) step = -step;
        const now = await new Promise<number>(requestAnimationFrame);
        seen.gaps.push(now - previous);
        seen.elements = Math.max(seen.elements, document.querySelectorAll("body :not(script)").length);
        previous = now;
      }
      return seen;
    },
    { frames, pixels },
  );
  const slowFrameMillis = gaps.toSorted((a, b) => a - b)[Math.floor(gaps.length * 0.95)] as number;
  return { medianFrameMillis: median(gaps), slowFrameMillis, elements };
}
