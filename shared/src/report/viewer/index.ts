export { openReportPage, sourceOfPage } from "../page-reader.ts";
export { StoredReport } from "../stored-report.ts";
export type { ActionPlace, Cell, Marking, ViewerMark } from "./context.ts";
export { ReportViewer, type ReportViewerProps } from "./report-viewer.tsx";
