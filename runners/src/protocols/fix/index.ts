import { type FixClientSettings, type FixServerSettings, fixClient, fixServer } from "@tarpon/shared/services";
import type { ServiceType } from "../../services/service.ts";
import { fixHandlers } from "./actions/index.ts";
import { FixClient } from "./client.ts";
import { FixServer } from "./server.ts";

export const fixClientType: ServiceType<FixClientSettings> = {
  declaration: fixClient,
  create: (settings, host) => new FixClient(settings, host),
  actions: fixHandlers,
};

export const fixServerType: ServiceType<FixServerSettings> = {
  declaration: fixServer,
  create: (settings, host) => new FixServer(settings, host),
  actions: fixHandlers,
};
