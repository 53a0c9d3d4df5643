import { expect, test } from "vitest";
import { hostWith } from "./host.ts";

const at = (cidr, internal = false) => [{ family: "IPv4", address: cidr.split("/")[0], cidr, internal }];
const oneWayOut = { lo: at("127.0.0.1/8", true), eth0: at("192.0.2.5/24") };
const twoWaysOut = { ...oneWayOut, eth1: at("198.51.100.7/24") };

test.each([
  ["localhost", twoWaysOut, "127.0.0.1"],
  ["198.51.100.200", twoWaysOut, "198.51.100.7"],
  ["venue.example", oneWayOut, "192.0.2.5"],
  ["203.0.113.1", twoWaysOut, undefined],
])("the address towards %s is told only where the interfaces settle it", (peer, interfaces, address) => {
  expect(hostWith(() => interfaces).addressTowards(peer)).toBe(address);
});
