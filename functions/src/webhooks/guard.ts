import { isIP } from "node:net";
import { type AddressRule, type Endpoint, isAmong, isLinkLocal, judgeEndpoint } from "@tarpon/shared/network";
import ipaddr from "ipaddr.js";
import type { Platform } from "../platform/platform.ts";

const GLOBAL_IPV6 = ipaddr.parseCIDR("2000::/3");

/** Anything set aside for a purpose is not, nor is IPv6 that wraps another address. */
function isPublic(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.parse(address);
  return parsed.range() === "unicast" && (parsed.kind() === "ipv4" || parsed.match(GLOBAL_IPV6));
}

export const webhookRuleOf = (platform: Pick<Platform, "ownServers" | "publicWebhooksOnly">): AddressRule => ({
  platform: platform.ownServers,
  refusalOf(address, reserved) {
    if (isLinkLocal(address)) return "a webhook may not go to a link-local address";
    // Without the address, which would tell what a name means inside the platform's network.
    if (platform.publicWebhooksOnly && !isPublic(address)) return "a webhook may not go to a private address";
    return isAmong(address, reserved) ? "a webhook may not go to the platform's own servers" : undefined;
  },
});

export const endpointOf = ({ hostname, port, protocol }: URL): Endpoint => ({
  host: hostname.replace(/^\[|\]$/g, ""),
  port: Number(port) || (protocol === "https:" ? 443 : 80),
});

/** Rejects if the host is itself a refused address. A name is judged as it is looked up, at each connection. */
export async function judgeWrittenAddress(url: URL, rule: AddressRule): Promise<void> {
  const endpoint = endpointOf(url);
  if (isIP(endpoint.host)) await judgeEndpoint(endpoint, rule);
}
