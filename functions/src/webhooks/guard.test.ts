import { isIP } from "node:net";
import { judgedLookup } from "@tarpon/shared/network";
import { describe, expect, test } from "vitest";
import { endpointOf, judgeWrittenAddress, webhookRuleOf } from "./guard.ts";

// No socket is opened here.

const ownServers = [{ host: "127.0.0.1", port: 4400 }];
const [cloud, laptop] = [true, false].map((publicWebhooksOnly) => webhookRuleOf({ ownServers, publicWebhooksOnly }));

const LINK_LOCAL = ["169.254.7.7", "::ffff:169.254.7.7", "fe80::1", "fe80::1%eth0", "fd00:ec2::7", "64:ff9b::a9fe:707"];
const PRIVATE = `10.0.0.5 172.16.0.1 172.31.255.255 192.168.1.1 127.0.0.1 127.9.9.9 0.0.0.0 100.64.0.1 198.18.0.1
  192.0.0.8 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fc00::1 fd12::1 fec0::1 ff02::1 ::ffff:10.0.0.5 ::ffff:a00:5
  ::10.0.0.5 64:ff9b::a00:5 64:ff9b:1::a00:5 2002:a00:5::1 2001::a00:5`.split(/\s+/);
const PUBLIC = ["93.184.216.34", "172.32.0.1", "100.128.0.1", "2606:2800:220:1::1"];

describe("an address", () => {
  test.each(LINK_LOCAL)("%s is refused everywhere", (address) => {
    for (const rule of [cloud, laptop]) expect(rule.refusalOf(address, [])).toContain("link-local");
  });

  test.each(PRIVATE)("%s is refused in the cloud alone", (address) => {
    expect([cloud.refusalOf(address, []), laptop.refusalOf(address, [])]).toEqual([
      "a webhook may not go to a private address",
      undefined,
    ]);
  });

  test.each(PUBLIC)("%s is allowed", (address) => expect(cloud.refusalOf(address, [])).toBeUndefined());

  test.each([
    "10.0.0.5",
    "167772165",
    "0xa.0.0.5",
    "012.0.0.5",
    "10.5",
    "[::ffff:10.0.0.5]",
    "１０.0.0.5",
    "10.0.0.5.",
  ])("is known when a URL writes it as %s", (host) =>
    expect(judgeWrittenAddress(new URL(`https://${host}/`), cloud)).rejects.toThrow("private"),
  );

  test("of the platform is refused on its port alone", async () => {
    for (const host of ["127.0.0.1", "127.0.0.2", "0.0.0.0", "[::1]"]) {
      await expect(judgeWrittenAddress(new URL(`http://${host}:4400/`), laptop)).rejects.toThrow("own servers");
      await expect(judgeWrittenAddress(new URL(`http://${host}:4401/`), laptop)).resolves.toBeUndefined();
    }
  });
});

describe("a name", () => {
  /** What a socket would be told to connect to, at each call, as the name's answers change. */
  function connections(rule, url, answers) {
    const resolve = async () => answers.shift().map((address) => ({ address, family: isIP(address) }));
    const lookup = judgedLookup(endpointOf(new URL(url)), { ...rule, resolve });
    return () =>
      new Promise((done) =>
        lookup("", { all: true }, (error, all) => done(error?.message ?? all.map((a) => a.address))),
      );
  }

  test("is judged at each connection, on the very answer that the socket gets", async () => {
    const connect = connections(cloud, "https://hook.test/", [[PUBLIC[0]], ["10.0.0.5"], [PUBLIC[0], "10.0.0.5"], []]);
    expect(await connect()).toEqual([PUBLIC[0]]);
    expect(await connect()).toContain("private");
    expect(await connect()).toContain("private");
    expect(await connect()).toContain("no address");
  });

  test("cannot lead to the platform on a laptop", async () => {
    expect(await connections(laptop, "http://hook.test:4400/", [["::1"]])()).toContain("own servers");
    expect(await connections(laptop, "http://hook.test/", [["::1"]])()).toEqual(["::1"]);
  });
});
