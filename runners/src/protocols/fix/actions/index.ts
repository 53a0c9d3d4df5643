import type { ActionHandler } from "../../../engine/action-context.ts";
import { differenceHandlers } from "./differences.ts";
import { inboxHandlers } from "./inbox.ts";
import { sessionHandlers } from "./session.ts";

export const fixHandlers: Record<string, ActionHandler> = {
  ...sessionHandlers,
  ...inboxHandlers,
  ...differenceHandlers,
};
