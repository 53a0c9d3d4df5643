import type { ActionRecord } from "../report/model.ts";
import type { StoredReport } from "../report/stored-report.ts";
import { fakeService } from "../services/offline.ts";
import { findServiceType } from "../services/types.ts";

/** A `server` plays the system under test, or sits before it. A `fake` makes up whatever a row expects. */
export type Side = "client" | "server" | "fake";

function sideOfType(type: string): Side {
  const declaration = findServiceType(type);
  if (declaration === fakeService) return "fake";
  // A plugin's type, which a report names without its role.
  return declaration?.role ?? (/server/i.test(type) ? "server" : "client");
}

/** Which side each service of a run is on. */
export class Sides {
  private readonly sides = new Map<string, Side>();

  constructor({ summary, servers }: StoredReport) {
    for (const { name, type } of summary.services) {
      const side = sideOfType(type);
      this.sides.set(name, servers && side === "server" ? "client" : side);
    }
    for (const name of servers ?? []) this.sides.set(name, "server");
  }

  of(service: string): Side {
    return this.sides.get(service) ?? "client";
  }

  learnFrom({ action, status, service, parameters }: ActionRecord): void {
    if (action !== "createService" || status === "FAILED" || !service) return;
    if (typeof parameters?.service_type === "string") this.sides.set(service, sideOfType(parameters.service_type));
  }
}
