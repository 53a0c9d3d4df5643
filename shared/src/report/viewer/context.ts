import { createContext, useContext } from "react";
import type { RankingModel } from "../../analysis/ranking/model.ts";
import type { StoredReport } from "../stored-report.ts";
import type { Route } from "./route.ts";

/** A place in the matrix: the row as a spreadsheet numbers it, and the column's header. */
export interface Cell {
  row: number;
  column?: string;
}

/** A failed action. Its row does not name it, as a row runs again in a loop or an included block. */
export interface ActionPlace {
  /** The `order` of its case. */
  caseOrder: number;
  /** Its position among the actions of that case, from 0. */
  actionIndex: number;
}

/** The message that a member says explains a failed action. An action has at most one. */
export interface ViewerMark extends ActionPlace {
  messageId: number;
  /** The name of who marked it. */
  by?: string;
}

export interface Marking {
  /** Those of this run. */
  marks: readonly ViewerMark[];
  /**
   * Marks a message in place of any other, or without one removes the mark. Resolves once `marks` shows it; the viewer
   * shows the message of a rejection. Absent for a reader who may only look.
   */
  setMark?(place: ActionPlace, messageId: number | undefined): Promise<void>;
}

export interface Viewer {
  report: StoredReport;
  route: Route;
  stopRequested?: boolean;
  linkToCell?(cell: Cell): string | undefined;
  openLink?(href: string): void;
  marking?: Marking;
  model?: RankingModel;
}

export const ViewerContext = createContext<Viewer | undefined>(undefined);

export const useViewer = () => useContext(ViewerContext) as Viewer;
