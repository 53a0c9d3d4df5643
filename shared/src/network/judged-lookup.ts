import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";

export interface Endpoint {
  host: string;
  port: number;
}

export type Resolver = (host: string) => Promise<LookupAddress[]>;

export interface AddressRule {
  /** The platform's own servers. */
  platform: readonly Endpoint[];
  /** Why an address is refused, if it is. `reserved` are the platform's on the same port. */
  refusalOf(address: string, reserved: readonly string[]): string | undefined;
  resolve?: Resolver;
}

const resolveBySystem: Resolver = (host) => lookup(host, { all: true });

/** What the host resolves to now. Rejects if the rule refuses any of it. */
export async function judgeEndpoint({ host, port }: Endpoint, rule: AddressRule): Promise<LookupAddress[]> {
  const { platform, refusalOf, resolve = resolveBySystem } = rule;
  const addressesOf = async (name: string) => (isIP(name) ? [{ address: name, family: isIP(name) }] : resolve(name));
  const addresses = await addressesOf(host);
  const rivals = platform.filter((endpoint) => endpoint.port === port);
  const ofRivals = await Promise.all(rivals.map((rival) => addressesOf(rival.host)));
  const reserved = ofRivals.flat().map(({ address }) => address);
  const refusal = addresses.map(({ address }) => refusalOf(address, reserved)).find(Boolean);
  if (refusal) throw new Error(refusal);
  return addresses;
}

/**
 * Hands a socket the very addresses that were judged, so a name that changes its answer gains nothing.
 * Node does not call it for a host that is an address already.
 */
export const judgedLookup =
  (endpoint: Endpoint, rule: AddressRule): LookupFunction =>
  (_name, { all }, done) =>
    judgeEndpoint(endpoint, rule).then(
      (addresses) => {
        const [first] = addresses;
        if (!first) done(new Error("the host name has no address"), []);
        else if (all) done(null, addresses);
        else done(null, first.address, first.family);
      },
      (error) => done(error, []),
    );
