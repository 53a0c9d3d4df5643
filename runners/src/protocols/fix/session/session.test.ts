import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { message, order } from "../testing/services.ts";
import { loggedOnSession, manualSession } from "../testing/session.ts";
import { POSS_DUP, pipes, report, TIME } from "../testing/wire.ts";

const ASK_FROM_2 = "35=2|34=2|7=2|16=0|";
const gapFill = (number, next) => `35=4|34=${number}|43=Y|36=${next}|123=Y|`;

describe("silence", () => {
  it("brings a Heartbeat, then a TestRequest, then the end", async () => {
    const rig = await loggedOnSession();
    expect(rig.wait(29_900)).toEqual([]);
    expect(rig.wait(100)).toEqual(["35=0|34=2|"]);
    expect(rig.wait(6000)).toEqual(["35=1|34=3|112=TEST|"]);
    rig.wait(35_900);
    expect(rig.endings).toEqual([]);
    rig.wait(100);
    expect(rig.endings).toEqual(["VENUE fell silent, and did not answer a TestRequest."]);
  });

  it("is not held against the peer when this process was stalled", async () => {
    const rig = await loggedOnSession();
    expect(rig.jump(600_000)).toEqual(["35=1|34=2|112=TEST|"]);
    rig.hear("35=0|34=2|112=TEST|");
    rig.wait(36_000);
    expect(rig.session.state).toBe("loggedOn");
  });

  it("ends a Logon or a Logout that gets no answer", async () => {
    const rig = await manualSession({ logonTimeout: 3, logoutTimeout: 5 });
    rig.connect();
    rig.wait(3000);
    rig.connect();
    rig.hear("35=A|34=1|98=0|108=30|");
    rig.session.logout();
    rig.wait(4900);
    expect(rig.endings).toEqual(["VENUE did not answer the Logon within 3 s."]);
    rig.wait(100);
    expect(rig.endings[1]).toBe("Logged out from VENUE. VENUE did not answer the Logout.");
  });

  it("answers a TestRequest with its id", async () => {
    expect((await loggedOnSession()).hear("35=1|34=2|112=ping|")).toEqual(["35=0|34=2|112=ping|"]);
  });
});

describe("a gap in what comes in", () => {
  it("is asked for once, and rows see each message once and in order", async () => {
    const rig = await loggedOnSession();
    expect(rig.hear(report(4), report(5))).toEqual([ASK_FROM_2]);
    expect(rig.host.ids()).toEqual([]);
    expect(rig.hear(...[2, 3, 4, 5].map((number) => report(number, POSS_DUP)), report(6))).toEqual([]);
    expect(rig.host.ids()).toEqual(["R2", "R3", "R4", "R5", "R6"]);
    expect(rig.wait(20_000)).toEqual([]);
  });

  it("closes with a gap fill, which does not lose what had arrived", async () => {
    const rig = await loggedOnSession();
    rig.hear(report(4), gapFill(2, 6), report(6));
    expect(rig.host.ids()).toEqual(["R4", "R6"]);
    expect(rig.numbers()[1]).toBe(7);
  });

  it("is asked for with 999999 before FIX 4.2", async () => {
    expect((await loggedOnSession({ dictionaryName: "FIX_4_1" })).hear("35=0|34=5|")).toEqual([
      "35=2|34=2|7=2|16=999999|",
    ]);
  });

  it("can show in the Logon's answer", async () => {
    const rig = await manualSession({ resetSeqNumFlag: false });
    rig.connect();
    expect(rig.hear("35=A|34=3|98=0|108=30|")).toEqual(["35=2|34=2|7=1|16=0|"]);
    rig.hear(report(1, POSS_DUP), report(2, POSS_DUP), gapFill(3, 4), report(4));
    expect(rig.host.ids()).toEqual(["R1", "R2", "R4"]);
  });

  it("is asked for three times; then the session ends, and what waited is stored with the reason", async () => {
    const rig = await loggedOnSession({ heartBtInt: 5 });
    const sent = rig.hear(report(3));
    for (let number = 4; !rig.endings.length; number++) sent.push(...rig.hear(`35=0|34=${number}|`), ...rig.wait(4000));
    expect(sent.filter((each) => each.startsWith("35=2|"))).toHaveLength(3);
    expect(rig.endings[0]).toContain("The messages from 2 on were asked for, and not resent");
    expect(rig.host.crossings.find(({ raw }) => raw.includes("R3")).rejected).toBe(
      "It waited for 2, which never came.",
    );
  });

  it("does not loop when the peer has one too", async () => {
    const rig = await loggedOnSession();
    rig.send("A");
    const [resent, ask, ...rest] = rig.hear("35=2|34=3|7=2|16=0|");
    expect([resent.slice(0, 20), ask, rest]).toEqual(["35=D|43=Y|34=2|11=A|", "35=2|34=3|7=2|16=0|", []]);
    expect(rig.hear(report(2, POSS_DUP), gapFill(3, 4), report(4))).toEqual([]);
    expect(rig.wait(20_000)).toEqual([]);
    expect(rig.host.ids()).toEqual(["R2", "R4"]);
  });

  it("delivers everything once and in order, whatever is lost on the way, resends included", async () => {
    const holds = async (lostAtFirst, lostAgain) => {
      const rig = await loggedOnSession({ heartBtInt: 5 });
      const numbers = lostAtFirst.map((_, at) => at + 2);
      const losses = [...lostAgain];
      const answer = (sent) => {
        for (const [, first] of sent.map((each) => /^35=2\|.*\|7=(\d+)/.exec(each)).filter(Boolean)) {
          const again = numbers.filter(
            (number, at) => number >= first && !(number > first && losses.splice(at % 3, 1)[0]),
          );
          answer(rig.hear(...again.map((number) => report(number, POSS_DUP))));
        }
      };
      answer(rig.hear(...numbers.filter((_, at) => !lostAtFirst[at]).map((number) => report(number))));
      for (let beat = 0; beat < 30; beat++)
        answer([...rig.hear(`35=0|34=${numbers.length + 2 + beat}|`), ...rig.wait(2500)]);
      expect(rig.host.ids()).toEqual(numbers.map((number) => `R${number}`));
    };
    const losses = (maxLength) => fc.array(fc.boolean(), { maxLength });
    await fc.assert(fc.asyncProperty(losses(12), losses(10), holds), { seed: 3, numRuns: 100 });
  });

  it("is overlooked without validateSequenceNumbers", async () => {
    const rig = await loggedOnSession({ validateSequenceNumbers: false });
    expect(rig.hear(report(9), report(3))).toEqual([]);
    expect(rig.host.ids()).toEqual(["R9", "R3"]);
  });
});

describe("a number that is too low", () => {
  it("ends the session, and no row sees the message", async () => {
    const rig = await loggedOnSession();
    expect(rig.hear(report(2), report(2))).toEqual(["35=5|34=2|58=MsgSeqNum too low, expecting 3 but received 2|"]);
    expect([rig.host.ids(), rig.session.state]).toEqual([["R2"], "offline"]);
  });

  it("is stored as a possible duplicate, and shown only when a row asked for it", async () => {
    const rig = await loggedOnSession();
    rig.hear(report(2), report(3), report(2, POSS_DUP));
    expect([rig.host.ids(), rig.host.crossings.at(-1).unreceivable]).toEqual([["R2", "R3"], true]);
    rig.send(message("ResendRequest", { BeginSeqNo: 3, EndSeqNo: 0 }));
    rig.hear(report(3, POSS_DUP));
    expect(rig.host.ids()).toEqual(["R2", "R3", "R3"]);
  });

  it("needs OrigSendingTime, unless requiresOrigSendingTime is off", async () => {
    expect((await loggedOnSession()).hear(report(2, "43=Y|"))).toEqual([
      "35=3|34=2|45=2|58=Required tag missing|371=122|372=8|373=1|",
    ]);
    expect((await loggedOnSession({ requiresOrigSendingTime: false })).hear(report(2, "43=Y|"))).toEqual([]);
  });
});

describe("a ResendRequest", () => {
  it("gets each order with its body byte for byte, and gap fills for the rest", async () => {
    const rig = await loggedOnSession({ charset: "UTF-8" });
    rig.send(order("A", { Price: "0010.50", Text: "€", EncodedText: "a\x0152=b", NoPartyIDs: [{ PartyID: "P" }] }));
    rig.wait(30_000);
    rig.hear("35=1|34=2|112=x|");
    rig.send("B");
    const sent = rig.hear("35=2|34=3|7=1|16=0|");
    expect(sent.map((each) => each.replace(/11=.*/, ""))).toEqual([
      gapFill(1, 2),
      "35=D|43=Y|34=2|",
      gapFill(3, 5),
      "35=D|43=Y|34=5|",
    ]);
    const [original, again] = rig.written.map(pipes).filter((raw) => raw.includes("|11=A|"));
    const bodyOf = (raw) => raw.slice(raw.indexOf("|11="), -7);
    expect(bodyOf(again)).toBe(bodyOf(original));
    expect(again).toContain(`|43=Y|52=20250131-09:30:30.000|122=${TIME}|`);
    expect(rig.numbers()).toEqual([6, 4]);
  });

  it("gets only its range", async () => {
    const rig = await loggedOnSession();
    for (const id of "ABC") rig.send(id);
    expect(rig.hear("35=2|34=2|7=3|16=3|")).toEqual([expect.stringContaining("34=3|11=B|")]);
    expect(rig.hear("35=2|34=3|7=50|16=60|")).toEqual([]);
  });

  it("gets Heartbeats with fakeResendRequest", async () => {
    const rig = await loggedOnSession({ fakeResendRequest: true });
    for (const id of "AB") rig.send(id);
    expect(rig.hear("35=2|34=2|7=2|16=0|")).toEqual(["35=0|34=2|43=Y|", "35=0|34=3|43=Y|"]);
  });

  it("never gets a message whose number has been used again", async () => {
    const rig = await loggedOnSession();
    for (const id of "AB") rig.send(id);
    rig.session.renumber(3, undefined);
    rig.send("C");
    expect(rig.hear("35=2|34=2|7=3|16=0|")).toEqual([expect.stringContaining("34=3|11=C|")]);
  });
});

describe("resetting", () => {
  it("follows a SequenceReset forwards, whatever its own number, and rejects one backwards", async () => {
    const rig = await loggedOnSession();
    expect(rig.hear("35=4|34=99|36=10|", report(10))).toEqual([]);
    expect(rig.hear("35=4|34=11|36=5|")).toEqual([expect.stringMatching(/^35=3\|.*373=5/)]);
    expect(rig.numbers()[1]).toBe(11);
  });

  it("always sends 141=Y with 34=1", async () => {
    const rig = await loggedOnSession();
    rig.send("A");
    rig.session.end("Lost.");
    expect(rig.connect()).toEqual(["35=A|34=1|98=0|108=30|141=Y|"]);
    rig.hear("35=A|34=1|98=0|108=30|141=Y|", report(2));
    rig.send("B");
    expect(rig.send(message("Logon", { EncryptMethod: 0, HeartBtInt: 30, ResetSeqNumFlag: true }))).toEqual([
      "35=A|34=1|98=0|108=30|141=Y|",
    ]);
    expect(rig.hear(report(3), "35=A|34=1|98=0|108=30|141=Y|", report(2))).toEqual([]);
    expect([rig.host.ids(), rig.numbers()]).toEqual([
      ["R2", "R3", "R2"],
      [2, 3],
    ]);
    expect(rig.hear("35=A|34=1|98=0|108=30|141=Y|")).toEqual(["35=A|34=1|98=0|108=30|141=Y|"]);
  });

  it("does not replay an old session when the venue ignores 141=Y, unless ignoreAbsenceOf141tag says so", async () => {
    const [strict, lenient] = [await manualSession(), await manualSession({ ignoreAbsenceOf141tag: true })];
    for (const rig of [strict, lenient]) rig.connect();
    expect(strict.hear("35=A|34=40|98=0|108=30|")).toEqual([expect.stringMatching(/^35=5.*so it did not reset/)]);
    expect(lenient.hear("35=A|34=40|98=0|108=30|")).toEqual(["35=2|34=2|7=1|16=0|"]);
  });

  it.each([
    [{}, [3, 3], [2, 2]],
    [{ resetOnLogout: true }, [1, 1], [2, 2]],
    [{ resetOnDisconnect: true }, [1, 1], [1, 1]],
  ])("with %j", async (settings, afterLogout, afterDrop) => {
    const [loggedOut, dropped] = [await loggedOnSession(settings), await loggedOnSession(settings)];
    expect(loggedOut.hear("35=5|34=2|")).toEqual(["35=5|34=2|"]);
    dropped.session.end("Lost.");
    expect([loggedOut.numbers(), dropped.numbers()]).toEqual([afterLogout, afterDrop]);
  });

  it.each([
    [{}, "35=5|34=2|58=MsgSeqNum too low, expecting 17 but received 2|", 17],
    [{}, "35=5|34=2|58=Expected a password of 12 characters|", 3],
    [{ seqNumberfromLogoutRegexp: "next is (?<sequence>\\d+)" }, "35=5|34=2|58=next is 44|", 44],
    [{ seqNumberfromRejectRegexp: "use (?<sequence>\\d+)" }, "35=3|34=2|45=1|58=use 55|", 55],
  ])("takes the next number from a Text: %j %s", async (settings, fields, next) => {
    const rig = await loggedOnSession(settings);
    rig.hear(fields);
    expect(rig.numbers()[0]).toBe(next);
  });

  it("resends unasked what NextExpectedMsgSeqNum shows to be missing", async () => {
    const rig = await loggedOnSession({ resetSeqNumFlag: "none", addNextExpectedMsgSeqNum: true });
    rig.send("A");
    rig.session.end("Lost.");
    expect(rig.connect()).toEqual(["35=A|34=3|98=0|108=30|789=2|"]);
    expect(rig.hear("35=A|34=2|98=0|108=30|789=2|")).toEqual([
      expect.stringContaining("43=Y|34=2|11=A|"),
      gapFill(3, 4),
    ]);
  });
});

describe("an invalid message", () => {
  const empty = `${report(2)}58=|`;

  it("is rejected, stored and counted, and the next is read", async () => {
    const rig = await loggedOnSession();
    expect(rig.hear(empty, report(3))).toEqual(["35=3|34=2|45=2|58=Tag specified without a value|371=58|372=8|373=4|"]);
    expect(rig.host.rejections()).toEqual(["Tag specified without a value: Text(58) in ExecutionReport."]);
    expect(rig.host.ids()).toEqual(["R3"]);
  });

  it("is accepted with a warning without rejectInvalidMessage", async () => {
    const rig = await loggedOnSession({ rejectInvalidMessage: false });
    expect([rig.hear(empty), rig.host.ids()]).toEqual([[], ["R2"]]);
    expect(rig.host.events.at(-1)).toContain("Accepted an invalid message from VENUE");
  });

  it.each([
    [{}, 0],
    [{ checkLatency: true }, 0],
    [{ checkLatency: true, maxLatency: 59 }, 2],
  ])("may be one that is a minute old: %j", async (settings, answers) => {
    expect((await loggedOnSession(settings)).hear(report(2, "52=20250131-09:29:00|"))).toHaveLength(answers);
  });
});

it("records each message of any unruly peer exactly once, and shows rows no number twice", async () => {
  const small = fc.nat(12);
  const unruly = fc
    .tuple(fc.nat(8), small, small, fc.constantFrom("", POSS_DUP))
    .map(([kind, number, other, header]) => {
      const [type, body] =
        [
          ["0", ""],
          ["1", "112=x|"],
          ["2", `7=${other}|16=0|`],
          ["3", `45=${other}|`],
          ["4", `36=${other}|`],
          ["4", `36=${other}|123=Y|`],
          ["8", "58=|"],
        ][kind] ?? [];
      return type ? `35=${type}|34=${number}|${header}${body}` : report(number, header);
    });
  const holds = async (messages) => {
    const rig = await loggedOnSession();
    for (const fields of messages) rig.hear(fields);
    rig.wait(2000);
    rig.session.end("Over.");
    expect(rig.host.crossings.filter(({ direction }) => direction === "received").length).toBe(messages.length + 1);
    const shown = rig.host.ids().map((id) => Number(id.slice(1)));
    expect(shown).toEqual([...new Set(shown)].sort((one, other) => one - other));
  };
  await fc.assert(fc.asyncProperty(fc.array(unruly, { maxLength: 15, size: "max" }), holds), { seed: 7, numRuns: 500 });
});

describe("a schedule", () => {
  it("logs out when it closes, and starts from 1 when it next opens", async () => {
    const rig = await loggedOnSession({ startTime: "08:00:00", endTime: "09:30:10", resetSeqNumFlag: false });
    expect(rig.wait(9900)).toEqual([]);
    expect(rig.wait(100)).toEqual(["35=5|34=2|58=The session's time is over|"]);
    rig.hear("35=5|34=2|");
    rig.jump(23 * 3_600_000);
    expect(rig.connect()).toEqual(["35=A|34=1|98=0|108=30|141=N|"]);
  });
});
