import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { BlockList, isIP, type LookupFunction } from "node:net";

export interface Endpoint {
  host: string;
  port: number;
}

/** Spread it into the options of `net.connect`, `tls.connect` or `http.request`. */
export interface Route extends Endpoint {
  lookup?: LookupFunction;
}

export type Router = (host: string, port: number) => Route;
export type Resolver = (host: string) => Promise<LookupAddress[]>;

export const directRoute: Router = (host, port) => ({ host, port });

const familyOf = (address: string) => (isIP(address) === 6 ? "ipv6" : "ipv4");

/** It also matches an IPv4 address that is written as IPv6. */
function listOf(subnets: string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const subnet of subnets) {
    const [network = "", bits] = subnet.split("/");
    if (bits) list.addSubnet(network, Number(bits), familyOf(network));
    else list.addAddress(network, familyOf(network));
  }
  return (address) => list.check(address.replace(/%.*/, ""), familyOf(address));
}

// The last two: where AWS serves metadata and credentials over IPv6, and the first one as NAT64 reaches it.
const isLinkLocal = listOf(["169.254.0.0/16", "fe80::/10", "fd00:ec2::/32", "64:ff9b::a9fe:0/112"]);
const isThisMachine = listOf(["127.0.0.0/8", "0.0.0.0/8", "::1", "::"]);

/** Why a service may not connect to this address, if it may not. `reserved` are the platform's on the same port. */
export function refusalOf(address: string, reserved: readonly string[]): string | undefined {
  if (isLinkLocal(address)) return `a hosted runner may not connect to the link-local address ${address}`;
  const isReserved = isThisMachine(address) ? reserved.some(isThisMachine) : listOf([...reserved])(address);
  return isReserved ? "a hosted runner may not connect to the platform's own servers" : undefined;
}

const resolveBySystem: Resolver = (host) => lookup(host, { all: true });

/** Node looks up no host that is an address already, and under this name it must. */
const STAND_IN_NAME = "guarded.invalid";

/**
 * Judges what a name resolves to, at each connection, and hands the socket those very addresses.
 * So a name that changes its answer gains nothing.
 */
export function guardedRouter(platform: readonly Endpoint[], resolve: Resolver = resolveBySystem): Router {
  const addressesOf = async (host: string) => (isIP(host) ? [{ address: host, family: isIP(host) }] : resolve(host));

  async function judge(host: string, rivals: Endpoint[]): Promise<LookupAddress[]> {
    const addresses = await addressesOf(host);
    const ofRivals = await Promise.all(rivals.map((rival) => addressesOf(rival.host)));
    const reserved = ofRivals.flat().map(({ address }) => address);
    const refusal = addresses.map(({ address }) => refusalOf(address, reserved)).find(Boolean);
    if (refusal) throw new Error(refusal);
    return addresses;
  }

  return (host, port) => {
    const rivals = platform.filter((endpoint) => endpoint.port === port);
    if (isIP(host) && rivals.length === 0 && !refusalOf(host, [])) return { host, port };
    const judged: LookupFunction = (_name, { all }, done) =>
      judge(host, rivals).then(
        (addresses) => {
          const [first] = addresses;
          if (!first) done(new Error("the host name has no address"), []);
          else if (all) done(null, addresses);
          else done(null, first.address, first.family);
        },
        (error) => done(error, []),
      );
    return { host: isIP(host) ? STAND_IN_NAME : host, port, lookup: judged };
  };
}
