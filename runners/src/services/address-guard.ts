import { isIP, type LookupFunction } from "node:net";
import { type Endpoint, isAmong, isLinkLocal, judgedLookup, type Resolver } from "@tarpon/shared/network";

export type { Endpoint };

/** Spread it into the options of `net.connect`, `tls.connect` or `http.request`. */
export interface Route extends Endpoint {
  lookup?: LookupFunction;
}

export type Router = (host: string, port: number) => Route;

export const directRoute: Router = (host, port) => ({ host, port });

/** Why a service may not connect to this address, if it may not. `reserved` are the platform's on the same port. */
export function refusalOf(address: string, reserved: readonly string[]): string | undefined {
  if (isLinkLocal(address)) return `a hosted runner may not connect to the link-local address ${address}`;
  return isAmong(address, reserved) ? "a hosted runner may not connect to the platform's own servers" : undefined;
}

/** Node looks up no host that is an address already, and under this name it must. */
const STAND_IN_NAME = "guarded.invalid";

/** Judges what a name resolves to, at each connection. */
export const guardedRouter =
  (platform: readonly Endpoint[], resolve?: Resolver): Router =>
  (host, port) => {
    const hasRivals = platform.some((endpoint) => endpoint.port === port);
    if (isIP(host) && !hasRivals && !refusalOf(host, [])) return { host, port };
    const lookup = judgedLookup({ host, port }, { platform, refusalOf, resolve });
    return { host: isIP(host) ? STAND_IN_NAME : host, port, lookup };
  };
