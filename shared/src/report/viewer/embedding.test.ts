import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { hasChromium } from "../../../../test-support/needs.ts";
import { renderHtml } from "../index.ts";
import { eventually, optionsOf, useBrowser } from "../testing/browser.ts";
import { recordInMemory, textOf } from "../testing/recorder.ts";
import { playSample, SAMPLE_HEADER } from "../testing/sample-runs.ts";

/** A host as the portal is one, on React's development build, which logs every misuse. */
async function hostPage(reportHtml) {
  const contents = `
    import { StrictMode } from "react";
    import { createRoot } from "react-dom/client";
    import { openReportPage, ReportViewer } from "@tarpon/shared/report/viewer";
    import "@tarpon/shared/report/viewer.css";
    const report = await openReportPage(${JSON.stringify(reportHtml)});
    const linkToCell = ({ row, column = "" }) => "/editor?row=" + row + "&column=" + column;
    createRoot(document.querySelector("main")).render(
      <StrictMode><ReportViewer report={report} linkToCell={linkToCell} /></StrictMode>,
    );`;
  const stdin = { contents, loader: "tsx", resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    write: false,
    outdir: "out",
    format: "esm",
    jsx: "automatic",
  });
  const [script, style] = outputFiles.map(({ text }) => text);
  return `<!doctype html><meta charset="utf-8"><style>${style} main { height: 700px }</style><main></main>
    <script>console.info = () => {}</script><script type="module">${script.replaceAll("<script", "\\x3cscript")}</script>`;
}

describe.runIf(hasChromium())("the viewer inside a React page", () => {
  const { open } = useBrowser();

  it("links a failure to its row and its cell", async () => {
    const { run, store } = recordInMemory(SAMPLE_HEADER);
    playSample(run);
    const page = await open(await hostPage(await textOf(renderHtml(await run.finish(), store))));
    await page.getByLabel("Search cases").pressSequentially("limit");
    await eventually(() => optionsOf(page, "Cases").count()).toBe(1);
    await optionsOf(page, "Cases").click();
    const target = (name) => page.getByRole("link", { name, exact: true }).getAttribute("href");
    expect(await target("Row 32")).toBe("/editor?row=32&column=");
    expect(await target("LastPx")).toBe("/editor?row=32&column=LastPx");
    await page.getByText("Record as a known bug").click();
    expect(await target("Row 32, column LastPx")).toBe("/editor?row=32&column=LastPx");
    await page.getByText("The row would still fail, as no cell can excuse NoPartyIDs[0].PartyRole.").waitFor();
    await page.getByRole("link", { name: "Sequence" }).click();
    await eventually(() => optionsOf(page, "Sequence").count()).toBe(3);
  });
});
