// The entry point of the offline page.
import { createRoot } from "preact/compat/client";
import { messageOf } from "../../problems/index.ts";
import { openPageElements } from "../page-reader.ts";
import { fileNameOf } from "./format.ts";
import { ReportViewer } from "./report-viewer.tsx";
import { ThemeSwitch } from "./theme-switch.tsx";
import { verdictOfRun } from "./verdicts.ts";

const container = document.getElementById("viewer") as HTMLElement;
const opening = openPageElements({
  has: (id) => document.getElementById(id) !== null,
  get: (id) => document.getElementById(id)?.textContent ?? undefined,
});

const page = await opening.then(
  (report) => {
    document.title = `${verdictOfRun(report.summary).label}: ${fileNameOf(report.summary.matrix)} · Tarpon`;
    return <ReportViewer report={report} tools={<ThemeSwitch />} />;
  },
  (error) => (
    <div className="opening" role="alert">
      <h1>This report cannot be opened</h1>
      <p>{messageOf(error)}</p>
    </div>
  ),
);
container.replaceChildren();
createRoot(container).render(page);
