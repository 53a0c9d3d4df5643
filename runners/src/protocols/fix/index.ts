import { type FixClientSettings, type FixServerSettings, fixClient, fixServer } from "@tarpon/shared/services";
import type { ServiceType } from "../../services/service.ts";
import { FixClient } from "./client.ts";
import { FixServer } from "./server.ts";

export const fixClientType: ServiceType<FixClientSettings> = {
  declaration: fixClient,
  create: (settings, host) => new FixClient(settings, host),
};

export const fixServerType: ServiceType<FixServerSettings> = {
  declaration: fixServer,
  create: (settings, host) => new FixServer(settings, host),
};
