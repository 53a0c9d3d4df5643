import type { ActionHandler } from "../action-context.ts";
import type { RunningRow } from "../running-row.ts";
import { generalHandlers } from "./general.ts";
import { machineHandlers } from "./machine.ts";
import { messageHandlers } from "./messages.ts";
import { serviceHandlers } from "./services.ts";

const COMMON_HANDLERS = new Map<string, ActionHandler<RunningRow>>(
  [messageHandlers, generalHandlers, serviceHandlers, machineHandlers].flatMap(Object.entries),
);

/** A protocol's action goes to the row's service type; one that needs no service, to whichever type offers it. */
export function handlerOf(row: RunningRow): ActionHandler<RunningRow> {
  const { name, action } = row.step;
  const common = COMMON_HANDLERS.get(name);
  if (common) return common;
  const needsService = action.requires?.includes("#service_name");
  const types = needsService ? [row.managed().type] : row.run.setting.environment.types;
  const handler = types.find(({ actions }) => actions?.[name])?.actions?.[name];
  if (!handler) throw new Error(`The service "${row.serviceName}" has no action ${name}.`);
  return handler;
}
