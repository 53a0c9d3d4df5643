import { BlockList, isIP } from "node:net";

const familyOf = (address: string) => (isIP(address) === 6 ? "ipv6" : "ipv4");

/** It also matches an IPv4 address that is written as IPv6. */
function listOf(subnets: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const subnet of subnets) {
    const [network = "", bits] = subnet.split("/");
    if (bits) list.addSubnet(network, Number(bits), familyOf(network));
    else list.addAddress(network, familyOf(network));
  }
  return (address) => list.check(address.replace(/%.*/, ""), familyOf(address));
}

// The last two: where AWS serves metadata and credentials over IPv6, and the first one as NAT64 reaches it.
export const isLinkLocal = listOf(["169.254.0.0/16", "fe80::/10", "fd00:ec2::/32", "64:ff9b::a9fe:0/112"]);
const isThisMachine = listOf(["127.0.0.0/8", "0.0.0.0/8", "::1", "::"]);

/** All of this machine's loopback addresses count as one. */
export const isAmong = (address: string, others: readonly string[]) =>
  isThisMachine(address) ? others.some(isThisMachine) : listOf(others)(address);
