import { createContext, useContext } from "react";
import type { StoredReport } from "../stored-report.ts";
import type { Route } from "./route.ts";

/** A place in the matrix: the row as a spreadsheet numbers it, and the column's header. */
export interface Cell {
  row: number;
  column?: string;
}

export interface Viewer {
  report: StoredReport;
  route: Route;
  stopRequested?: boolean;
  linkToCell?(cell: Cell): string | undefined;
  openLink?(href: string): void;
}

export const ViewerContext = createContext<Viewer | undefined>(undefined);

export const useViewer = () => useContext(ViewerContext) as Viewer;
