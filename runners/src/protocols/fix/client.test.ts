import { constants, generateKeyPairSync, privateDecrypt } from "node:crypto";
import { afterEach, describe, expect, it, vi } from "vitest";
import { freePort } from "../../../../test-support/ports.ts";
import { listenAsVenue } from "./testing/peer.ts";
import { loggedOnClient, newClient, order, plain, startClient } from "./testing/services.ts";
import { NOW, POSS_DUP, pipes, report, tagValue } from "./testing/wire.ts";

/** Sockets stay real. */
const useManualClock = () => vi.useFakeTimers({ now: NOW, toFake: ["Date", "setTimeout", "clearTimeout"] });
afterEach(() => void vi.useRealTimers());

async function session(settings = {}) {
  const venue = await listenAsVenue();
  const { client, host } = await startClient(venue.port, settings);
  const peer = await venue.answerLogon("35=A|34=1|98=0|108=30|");
  await client.ready();
  return { venue, peer, client, host };
}

async function logonWith(settings) {
  const venue = await listenAsVenue();
  await startClient(venue.port, settings);
  return (await venue.accept()).nextRaw();
}

describe("the Logon", () => {
  it.each([
    [{}, "56=VENUE|98=0|108=30|141=Y|10="],
    [{ resetSeqNumFlag: "n", heartBtInt: 7 }, "|108=7|141=N|10="],
    [{ resetSeqNumFlag: "none", seqNumSender: 5 }, "|34=5|"],
    [{ resetSeqNumFlag: "none", seqNumTarget: 8, addNextExpectedMsgSeqNum: true }, "|108=30|789=8|10="],
    [{ senderSubID: "DESK", targetSubID: "GW" }, "|50=DESK|57=GW|"],
    [{ username: "me", password: "old", newPassword: "new" }, "|554=old|925=new|"],
    [{ username: "me", defaultCstmApplVerID: "2.1", extExecInst: "x" }, "|553=me|1408=2.1|8718=x|"],
    [{ useDefaultApplVerID: true, defaultApplVerID: "9" }, "|1137=9|"],
    [{ beginString: "FIXT.1.1", defaultApplVerID: "FIX.5.0SP1" }, "|1137=8|"],
    [{ encryptMethod: "DES" }, "|98=2|"],
    [{ dictionaryName: "FIX_4_0" }, "|108=30|10="],
  ])("with %j has %s", async (settings, fields) => {
    expect(pipes(await logonWith(settings))).toContain(fields);
  });

  it("carries the password encrypted with encryptPassword", async () => {
    const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
    const encryptionKeyFilePath = publicKey.export({ type: "spki", format: "pem" });
    const logon = await logonWith({ password: "hunter2", encryptPassword: true, encryptionKeyFilePath });
    const padded = privateDecrypt(
      { key: privateKey, padding: constants.RSA_NO_PADDING },
      Buffer.from(tagValue(logon, 1402), "base64"),
    );
    expect(padded.toString("latin1").slice(-8)).toBe("\0hunter2");
    expect([tagValue(logon, 1401), tagValue(logon, 554)]).toEqual(["172", undefined]);
  });

  it("waits for connect without doLogonOnStart", async () => {
    const venue = await listenAsVenue();
    const { client } = await loggedOnClient(venue.port, { doLogonOnStart: false });
    expect(() => client.send(order("A"))).toThrow(
      "Nothing was sent: test is not logged on. It was not asked to log on.",
    );
    await client.connect();
    expect((await venue.answerLogon()).logon).toMatch(/^35=A\|34=1\|/);
  });

  it.each([
    [{ beginString: "FIXT.1.1", useDefaultApplVerID: false }, "useDefaultApplVerID cannot be false"],
    [{ encryptPassword: true }, "needs the venue's public key"],
    [{ encryptMethod: "DESS" }, "no value of tag 98"],
    [{ senderCompID: "Ж" }, "senderCompID holds a character"],
  ])("cannot be made from %j", (settings, reason) => {
    expect(() => newClient(settings)).toThrow(reason);
  });
});

describe("a refusal says what was refused, and why", () => {
  it("the connection", async () => {
    const port = await freePort();
    const { client, host } = await startClient(port);
    await host.said(/refused/);
    expect(client.whyNotConnected).toBe(`Cannot connect to 127.0.0.1:${port}: the connection was refused.`);
    await expect(client.ready()).rejects.toThrow("the connection was refused");
  });

  it.each([
    ["35=5|34=1|58=Account locked|", 'VENUE refused the Logon with the text "Account locked".'],
    ["35=3|34=1|45=1|", "VENUE refused the Logon, and gave no reason."],
    ["35=0|34=1|", "The answer to the Logon is a Heartbeat"],
    ["35=A|34=1|108=30|", "Required tag missing: EncryptMethod(98) in Logon"],
  ])("the Logon, answered with %s", async (answer, reason) => {
    const venue = await listenAsVenue();
    const { client } = await startClient(venue.port);
    await venue.answerLogon(answer);
    await expect(client.ready()).rejects.toThrow(reason);
  });

  it("the Logon, by closing without a word", async () => {
    const venue = await listenAsVenue();
    const { client, host } = await startClient(venue.port);
    const peer = await venue.accept();
    await peer.next();
    peer.socket.end();
    await host.said(/closed/);
    expect(client.whyNotConnected).toMatch(
      /closed the connection without answering the Logon of CLIENT to VENUE\. Check/,
    );
  });

  it("the Logon, answered with bytes that are not FIX", async () => {
    const venue = await listenAsVenue();
    const { client, host } = await startClient(venue.port);
    const peer = await venue.accept();
    await peer.next();
    peer.socket.end("HTTP/1.1 400 Bad Request\r\n\r\n");
    await host.said(/Logon/);
    expect(client.whyNotConnected).toContain(
      'answered the Logon with "HTTP/1.1 400 Bad Request", which is no FIX message',
    );
  });
});

describe("reconnecting", () => {
  it("waits for reconnectInterval, goes on with its numbers, and recovers both sides' messages", async () => {
    useManualClock();
    const { venue, peer, client, host } = await session({ resetSeqNumFlag: false, reconnectInterval: 5 });
    await client.send(order("A"));
    peer.socket.destroy();
    await host.said(/closed the connection|broke/);
    expect(() => client.send(order("B"))).toThrow("Nothing was sent");
    vi.advanceTimersByTime(4999);
    expect(client.connection).toBeUndefined();
    vi.advanceTimersByTime(1);

    const again = await venue.answerLogon("35=A|34=3|98=0|108=30|");
    expect(again.logon).toBe("35=A|34=3|98=0|108=30|141=N|");
    again.send("35=2|34=4|7=2|16=0|");
    expect(await again.next()).toBe("35=2|34=4|7=2|16=0|");
    expect(await again.next()).toContain("35=D|43=Y|34=2|11=A|");
    expect(await again.next()).toBe("35=4|34=3|43=Y|36=5|123=Y|");
    again.send(report(2, POSS_DUP), "35=4|34=3|43=Y|36=5|123=Y|", report(5));
    await host.until(() => host.ids().length === 2);
    expect(host.ids()).toEqual(["R2", "R5"]);
  });

  it("finds a venue that starts later", async () => {
    const port = await freePort();
    const { client, host } = await startClient(port);
    await host.said(/refused/);
    await (await listenAsVenue(port)).answerLogon();
    await client.ready();
    expect(host.events.at(-1)).toBe(`Connected to 127.0.0.1:${port}.`);
  });

  it("logs on again with the number that a Logout asks for", async () => {
    const venue = await listenAsVenue();
    const { client } = await startClient(venue.port, { resetSeqNumFlag: false });
    await venue.answerLogon("35=5|34=1|58=MsgSeqNum too low, expecting 12 but received 1|");
    expect((await venue.answerLogon("35=A|34=2|98=0|108=30|")).logon).toContain("|34=12|");
    await client.ready();
  });

  it("stays away without autorelogin, and after its own disconnect", async () => {
    useManualClock();
    const [kicked, left] = [await session({ autorelogin: false }), await session({ logoutTimeout: 10 })];
    kicked.peer.send("35=5|34=2|58=Bye|");
    await kicked.host.said(/VENUE logged out with the text "Bye"/);
    const leaving = left.client.disconnect(false);
    expect(await left.peer.next()).toBe("35=5|34=2|");
    left.peer.send("35=5|34=2|");
    await leaving;
    vi.advanceTimersByTime(60_000);
    expect([kicked.client.connection, left.client.connection]).toEqual([undefined, undefined]);
  });

  it("comes back when asked to connect while it is still logging out", async () => {
    const { venue, peer, client } = await session({ autorelogin: false, logoutTimeout: 10, reconnectInterval: 600 });
    const leaving = client.disconnect(false);
    const coming = client.connect();
    await peer.next();
    peer.send("35=5|34=2|");
    await Promise.all([leaving, coming]);
    expect((await venue.answerLogon()).logon).toMatch(/^35=A/);
    await client.disconnect(true);
  });

  it("sends no Logout when forced", async () => {
    const { peer, client } = await session();
    await client.disconnect(true);
    expect(await peer.next()).toBe("closed");
  });

  it("connects when the schedule opens", async () => {
    useManualClock();
    const venue = await listenAsVenue();
    const { client } = await startClient(venue.port, { startTime: "09:31:00", endTime: "17:00:00" });
    await expect(client.ready()).rejects.toThrow("The session is open only from 09:31:00 to 17:00:00 UTC.");
    vi.advanceTimersByTime(59_000);
    expect(client.connection).toBeUndefined();
    vi.advanceTimersByTime(8000);
    expect((await venue.answerLogon()).logon).toMatch(/^35=A/);
  });
});

describe("on the socket", () => {
  it("reads a message that comes a byte at a time, and stores the garbage before it", async () => {
    const { peer, host } = await session({ charset: "UTF-8" });
    for (const byte of `noise${peer.framed(`${report(2)}58=${Buffer.from("€ 注文").toString("latin1")}|`)}`) {
      peer.write(byte);
      await new Promise(setImmediate);
    }
    await host.until(() => host.ids().length);
    expect(plain(host.crossings.at(-1)).Text).toBe("€ 注文");
    expect(host.crossings.at(-2)).toMatchObject({ raw: "noise", rejected: expect.stringContaining("8=FIX") });
  });

  it("gets a garbled message again by resend", async () => {
    const { peer, host } = await session();
    peer.write(peer.framed(report(2)).replace("ACME", "ACMF") + peer.framed(report(3)));
    expect(await peer.next()).toBe("35=2|34=2|7=2|16=0|");
    peer.send(report(2, POSS_DUP));
    await host.until(() => host.ids().length === 2);
    expect(host.ids()).toEqual(["R2", "R3"]);
  });

  it("keeps what comes just before the connection closes", async () => {
    const { peer, host } = await session({ autorelogin: false });
    peer.socket.end(peer.framed(report(2)) + peer.framed(report(3)).slice(0, 30), "latin1");
    await host.said(/VENUE closed the connection/);
    expect([host.ids(), host.rejections()]).toEqual([["R2"], ["The connection closed in the middle of this message."]]);
  });

  it("reads no faster than receiveLimit, and loses nothing", async () => {
    const { peer, host } = await session({ receiveLimit: 2000 });
    peer.send(...[2, 3, 4, 5, 6].map((number) => report(number)));
    await host.until(() => host.ids().length);
    expect(host.ids()).toEqual(["R2"]);
    await host.until(() => host.ids().length === 5);
  });

  it("fails a send that a stalled venue will not take, without using a number", async () => {
    const { peer, client } = await session({ sendMessageTimeout: 20 });
    peer.socket.pause();
    let sent = 0;
    const flood = async () => {
      for (; sent < 1000; sent++) await client.send(order("A", { Text: "x".repeat(200_000) }));
    };
    await expect(flood()).rejects.toThrow("Nothing was sent: VENUE is not reading");
    expect((await client.sequenceNumbers())[0].nextToSend).toBe(sent + 2);
    peer.socket.destroy();
  });

  it("records nothing in performanceMode", async () => {
    const { peer, client, host } = await session({ performanceMode: true });
    await client.send(order("A"));
    expect([await peer.next(), host.crossings]).toEqual([expect.stringContaining("11=A"), []]);
  });
});
