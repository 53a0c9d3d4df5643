import { textFile } from "@tarpon/shared/files";
import { Big, LocalDateTime, toPlainFields, toText } from "@tarpon/shared/message";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { codecFor, decoded, dictionaries, message, order, plain } from "../testing/services.ts";
import { frame, ORDER, pipes, REPORT, report, soh, TIME, withHeader } from "../testing/wire.ts";
import { describeFault } from "./faults.ts";
import { envelop } from "./tags.ts";

const codec = codecFor();
const body = (given, using = codec) => pipes(using.encode(given).body);
const faultOf = (fields, using = codec) => {
  const fault = using.faultOf(decoded(using, fields));
  return fault && [fault.reason, fault.tag];
};
const roundTrip = (given, using = codec) => {
  const draft = using.encode(given);
  return using.decodeWhole(envelop("FIX.4.4", soh(withHeader(`35=${draft.code}|34=1|`)) + draft.header + draft.body));
};

describe("sending", () => {
  const parties = { Parties: { NoPartyIDs: [{ PartyRole: 1, PartyID: "AA" }, { PartyID: "BB" }] } };

  it("goes by rising tag with groups last, or in dictionary order", () => {
    expect(body(order("A", { ...parties, Side: "SELL" }))).toBe(
      `11=A|38=100|40=2|44=10|54=2|55=ACME|60=${TIME}|453=2|448=AA|452=1|448=BB|`,
    );
    expect(body(order("A", parties), codecFor({ orderingFields: true }))).toBe(
      `11=A|453=2|448=AA|452=1|448=BB|55=ACME|54=1|60=${TIME}|38=100|40=2|44=10|`,
    );
  });

  it("passes optional header fields, and leaves the session's own to the session", () => {
    const draft = codec.encode(order("A", { header: { MsgSeqNum: 9, SenderCompID: "X", OnBehalfOfCompID: "FUND" } }));
    expect(pipes(draft.header)).toBe("115=FUND|");
  });

  it.each([
    [Big("1E+25"), "10000000000000000000000000"],
    [Big("1.5E-9"), "0.0000000015"],
    ["1e3", "1000"],
    ["10.2500", "10.2500"],
  ])("never writes an exponent: %s", (Price, wire) => {
    expect(body(order("A", { Price }))).toContain(`|44=${wire}|`);
  });

  it.each([
    [{ millisecondsInTimeStampFields: false }, ""],
    [{}, ".123"],
    [{ microsecondsInTimeStampFields: true }, ".123456"],
    [{ microsecondsInTimeStampFields: true, nanosecondsInTimeStampFields: true }, ".123456789"],
    [{ dictionaryName: "FIX_4_1" }, ""],
  ])("writes times with %j", (settings, fraction) => {
    const ExpireTime = LocalDateTime.parse("2025-01-31T09:30:00.123456789");
    expect(body(message("NewOrderSingle", { ExpireTime }), codecFor(settings))).toBe(
      `126=20250131-09:30:00${fraction}|`,
    );
  });

  it.each([
    [{ Price: "ten" }, /Price\(44\): .*ten/],
    [{ Text: "a\x01b" }, /Text\(58\) holds SOH/],
    [{ Text: "5 €" }, /Text\(58\) holds a character that ISO-8859-1 lacks/],
    [{ LastPx: "1" }, /NewOrderSingle has no field LastPx/],
    [{ NoPartyIDs: "2" }, /NoPartyIDs\(453\) is a group/],
  ])("refuses %j", (fields, reason) => {
    expect(() => codec.encode(order("A", fields))).toThrow(reason);
  });
});

describe("text outside ASCII", () => {
  it.each([
    ["ISO-8859-1", "Zürich", "5afc72696368"],
    ["UTF-8", "€😀", "e282acf09f9880"],
    ["windows-1251", "Да", "c4e0"],
    ["Shift_JIS", "注文", "928d95b6"],
  ])("goes both ways in %s, and lengths count bytes", (charset, text, hex) => {
    const using = codecFor({ charset });
    const read = roundTrip(order("A", { Text: text, EncodedText: text }), using);
    expect(Buffer.from(read.bytes(58), "latin1").toString("hex")).toBe(hex);
    expect(plain(read)).toMatchObject({ Text: text, EncodedText: text, EncodedTextLen: `${hex.length / 2}` });
  });

  it.each(["UTF-16", "klingon"])("refuses the charset %s", (charset) => {
    expect(() => codecFor({ charset })).toThrow("needs one that extends ASCII");
  });
});

describe("data fields", () => {
  it.each([soh("a|10=000|b"), frame(withHeader(report(7)))])("hold %j in header, body and group", (bytes) => {
    const read = roundTrip(
      order("A", {
        header: { XmlData: bytes },
        EncodedText: bytes,
        NoUnderlyings: [{ UnderlyingSymbol: "U", EncodedUnderlyingIssuer: bytes }],
      }),
    );
    expect(codec.faultOf(read)).toBeUndefined();
    expect(plain(read)).toMatchObject({
      header: { XmlData: bytes, MsgSeqNum: "1" },
      EncodedText: bytes,
      UndInstrmtGrp: { NoUnderlyings: [{ UnderlyingInstrument: { EncodedUnderlyingIssuer: bytes } }] },
    });
  });

  it("are faulted when their length is wrong or absent", () => {
    expect(faultOf(`${report(1)}354=2|355=abc|`)).toEqual([5, 354]);
    expect(faultOf(`${report(1)}355=abc|`)).toEqual([1, 354]);
  });
});

describe("reading values", () => {
  const read = (field) => decoded(codec, report(1) + field);

  it.each([
    ["", "09:30:05"],
    [".120", "09:30:05.120"],
    [".123456", "09:30:05.123456"],
    [".123456789", "09:30:05.123456789"],
    [".123456789012", "09:30:05.123456789"],
  ])("takes a timestamp with the fraction %j", (fraction, time) => {
    const found = read(`60=20250131-09:30:05${fraction}|`);
    expect(codec.faultOf(found)).toBeUndefined();
    expect(found.get("TransactTime")).toEqual(LocalDateTime.parse(`2025-01-31T${time}`));
  });

  it.each([
    [".23", "0.23"],
    ["23.", "23"],
    ["0023.230", "23.230"],
    ["-.5", "-0.5"],
    ["12345678901234567890.123456789", "12345678901234567890.123456789"],
  ])("takes the price %s", (wire, value) => {
    const found = read(`44=${wire}|`);
    expect(codec.faultOf(found)).toBeUndefined();
    expect([toText(found.get("Price")), found.plainFields().Price]).toEqual([value, value]);
  });

  it.each([
    "44=1e3",
    "44=+1",
    "44=.",
    "44=1.2.3",
    "60=20250229-09:30:00",
    "60=20250131-24:00:00",
    "60=20250131-09:30:00.12",
    "103=2147483648",
    "636=y",
    "59=01",
  ])("faults %s, and keeps its text", (field) => {
    const [tag, value] = field.split("=");
    expect(faultOf(`${report(1)}${field}|`)).toEqual([6, Number(tag)]);
    expect(read(`${field}|`).get(codec.schema.fieldByTag(Number(tag)).name)).toBe(value);
  });
});

describe("groups", () => {
  it("nest, and end where the message goes on", () => {
    const read = decoded(codec, `35=8|34=1|453=2|448=A|802=2|523=x|523=y|803=1|452=1|448=B|${REPORT}`);
    expect(codec.faultOf(read)).toBeUndefined();
    expect(plain(read).Parties.NoPartyIDs).toEqual([
      {
        PartyID: "A",
        PtysSubGrp: { NoPartySubIDs: [{ PartySubID: "x" }, { PartySubID: "y", PartySubIDType: "1" }] },
        PartyRole: "1",
      },
      { PartyID: "B" },
    ]);
  });

  it("may open with another group", () => {
    const fields = [
      [8, "BeginString"],
      [9, "BodyLength"],
      [35, "MsgType"],
      [34, "MsgSeqNum"],
      [49, "SenderCompID"],
      [52, "SendingTime"],
      [56, "TargetCompID"],
      [10, "CheckSum"],
      [6001, "NoBaskets"],
      [6002, "NoItems"],
      [6003, "Item"],
      [6004, "Label"],
    ];
    const typeOf = (name) => (name.startsWith("No") ? "NUMINGROUP" : "STRING");
    const xml = `<fix major="4" minor="4">
      <header>${fields
        .slice(0, 7)
        .map(([, name]) => `<field name="${name}" required="Y"/>`)
        .join("")}</header>
      <trailer><field name="CheckSum" required="Y"/></trailer>
      <messages><message name="Baskets" msgtype="U1" msgcat="app"><group name="NoBaskets" required="Y">
        <group name="NoItems" required="Y"><field name="Item" required="Y"/></group><field name="Label" required="N"/>
      </group></message></messages><components/>
      <fields>${fields.map(([tag, name]) => `<field number="${tag}" name="${name}" type="${typeOf(name)}"/>`).join("")}</fields></fix>`;
    dictionaries.add(textFile("baskets.xml", xml));
    const using = codecFor({ dictionaryName: "baskets" });
    const NoBaskets = [{ NoItems: [{ Item: "a" }, { Item: "b" }] }, { NoItems: [{ Item: "c" }], Label: "z" }];
    expect(body(message("Baskets", { NoBaskets }), using)).toBe("6001=2|6002=2|6003=a|6003=b|6002=1|6003=c|6004=z|");
    const read = roundTrip(message("Baskets", { NoBaskets }), using);
    expect(using.faultOf(read)).toBeUndefined();
    expect(plain(read).NoBaskets).toEqual(NoBaskets);
  });

  it("name a tag that they do not know, and keep it where it is allowed", () => {
    const fields = `35=8|34=1|453=2|448=A|9999=x|452=1|448=B|${REPORT}`;
    expect(describeFault(codec.faultOf(decoded(codec, fields)))).toBe(
      "Invalid tag number: tag 9999 in Parties_NoPartyIDs.",
    );
    const lenient = codecFor({ validateUserDefinedFields: false });
    expect(faultOf(fields, lenient)).toBeUndefined();
    expect(plain(decoded(lenient, fields)).Parties.NoPartyIDs).toEqual([
      { PartyID: "A", 9999: "x", PartyRole: "1" },
      { PartyID: "B" },
    ]);
  });

  it.each([
    ["453=2|448=A|", [16, 453]],
    ["453=1|448=A|448=B|", [16, 453]],
    ["453=999999999|448=A|", [16, 453]],
    ["453=1|452=1|448=A|", [15, 452]],
    ["453=0|", undefined],
  ])("judge %s", (group, fault) => {
    expect(faultOf(report(1) + group)).toEqual(fault);
  });
});

it.each([
  ["checkRequiredTags", false, report(1).replace("17=E1|", ""), [1, 17]],
  ["allowUnknownMsgFields", true, `${report(1)}112=x|`, [2, 112]],
  ["validateUserDefinedFields", false, `${report(1)}5001=x|`, [0, 5001]],
  ["validateFieldsHaveValues", false, `${report(1)}58=|`, [4, 58]],
  ["validateFieldsOutOfRange", false, `${report(1)}59=Z|`, [5, 59]],
  ["duplicateTagsAllowed", true, `${report(1)}58=a|58=b|`, [13, 58]],
  ["validateFieldsOutOfOrder", false, `${report(1)}50=DESK|`, [14, 50]],
])("%s=%s lets its fault pass", (setting, value, fields, fault) => {
  expect(faultOf(fields)).toEqual(fault);
  expect(faultOf(fields, codecFor({ [setting]: value }))).toBeUndefined();
});

it("faults a repeated tag that it would let pass once", () => {
  expect(faultOf(`${report(1)}5001=a|5001=b|`, codecFor({ validateUserDefinedFields: false }))).toEqual([13, 5001]);
});

describe("properties", () => {
  it("reads back any order as it was written", () => {
    const using = codecFor({ charset: "UTF-8", nanosecondsInTimeStampFields: true });
    const data = fc.string({ unit: "binary", minLength: 1 }).filter((text) => !text.includes("\ufffd"));
    const text = data.filter((each) => !each.includes("\x01"));
    const price = fc
      .tuple(fc.bigInt(), fc.integer({ min: -20, max: 0 }))
      .map(([digits, power]) => Big(`${digits}E${power}`));
    const time = fc
      .tuple(fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }), fc.nat(999_999_999))
      .map(([date, nano]) => LocalDateTime.parse(date.toISOString().slice(0, 19)).withNano(nano));
    const entries = (fields, requiredKeys) =>
      fc.array(fc.record(fields, { requiredKeys, noNullPrototype: true }), { minLength: 1, maxLength: 3 });
    const party = entries(
      {
        PartyID: text,
        PartyRole: fc.integer(),
        PtysSubGrp: entries({ PartySubID: text }).map((NoPartySubIDs) => ({ NoPartySubIDs })),
      },
      ["PartyID"],
    );
    const holds = (ClOrdID, EncodedText, Price, TransactTime, NoPartyIDs) => {
      const given = message("NewOrderSingle", { ClOrdID, EncodedText, Price, TransactTime, Parties: { NoPartyIDs } });
      const { header, trailer, EncodedTextLen, ...read } = plain(roundTrip(given, using));
      expect(read).toEqual(plain(given));
    };
    fc.assert(fc.property(text, data, price, time, party, holds), { seed: 1, numRuns: 500 });
  });

  it("shows any jumble of fields alike to rows and to reports, and hides no value of a valid one", () => {
    const lenient = codecFor({
      checkRequiredTags: false,
      validateFieldsOutOfRange: false,
      validateUserDefinedFields: false,
      allowUnknownMsgFields: true,
    });
    const tag = fc.constantFrom(
      453,
      448,
      447,
      452,
      802,
      523,
      803,
      555,
      600,
      44,
      60,
      58,
      354,
      355,
      636,
      103,
      50,
      112,
      9999,
      9998,
      0,
    );
    const value = fc.constantFrom(
      "",
      "0",
      "1",
      "1",
      "2",
      "01",
      "-0",
      "1.",
      ".5",
      "0.50",
      "1x",
      "Y",
      "é",
      TIME,
      "20250131-23:59:60.500",
      "20250131-09:30:00.100000",
    );
    const leaves = (fields) =>
      Object.values(fields).flatMap((each) => (typeof each === "string" ? [each] : leaves(each)));
    const holds = (pairs) => {
      const read = decoded(lenient, `35=8|34=1|${pairs.map((pair) => `${pair.join("=")}|`).join("")}`);
      if (typeof read === "string") return;
      expect(read.plainFields()).toEqual(toPlainFields(read));
      for (const [name, each] of read.entries())
        expect(toPlainFields(message("", { each: read.get(name) }))).toEqual(toPlainFields(message("", { each })));
      if (lenient.faultOf(read) || pairs.some(([each]) => each === 354)) return;
      const { header, trailer, ...shown } = read.plainFields();
      expect(leaves(shown).length).toBeGreaterThanOrEqual(
        pairs.filter(([each]) => ![453, 802, 555, 50].includes(each)).length,
      );
    };
    fc.assert(fc.property(fc.array(fc.tuple(tag, value), { maxLength: 12 }), holds), { seed: 2, numRuns: 4000 });
  });
});

it.each([
  ["FIX_4_0", "FIX.4.0", "2"],
  ["FIX_4_2", "FIX.4.2", "4"],
  ["FIX_5_0_SP1", "FIXT.1.1", "8"],
])("takes the version from the dictionary %s", (dictionaryName, beginString, applVerID) => {
  expect(codecFor({ dictionaryName })).toMatchObject({ beginString, applVerID });
});

it("says why a frame is no message", () => {
  expect(codec.decode(frame(`34=1|35=D|${ORDER}`))).toBe("MsgType(35) is not the third field.");
  expect(codec.decode(frame("35=D|x=1|"))).toBe('The field at byte 19 does not start with a tag number and "=".');
});
