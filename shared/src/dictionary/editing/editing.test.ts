import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hasReference, referencePath } from "../../../../test-support/needs.ts";
import { fileOf } from "../../files/testing/samples.ts";
import { toText } from "../../message/index.ts";
import { builtInDictionary, checkDraft, draftOf, readDictionary, sourceOfDraft, writeDraft } from "../index.ts";
import { resolveDictionary } from "../resolve.ts";
import { Faults } from "../source.ts";
import { DISTINCT_DICTIONARIES, meaningOf } from "../testing/meaning.ts";
import * as editing from "./index.ts";

const { DICTIONARY_FORMATS, entryAt, fullNameOf } = editing;

const SHOP = draftOf(
  readDictionary(
    fileOf(
      "shop.yaml",
      `name: Shop
fields:
  Side:
    type: java.lang.Character
    description: Which way
    defaultValue: "1"
    attributes: { tag: { type: java.lang.Integer, value: 54 } }
    values: { BUY: "1", SELL_SHORT: "5" }
  LegSide: { reference: Side, values: { CROSS: "8" } }
  Price: { type: java.math.BigDecimal }
messages:
  Base:
    attributes: { MessageType: B }
    fields: { Side: { reference: Side, required: true }, Px: { reference: Price } }
  Order:
    reference: Base
    fields:
      Note: { type: java.lang.String }
      Side: { reference: LegSide }
      Legs: { isCollection: true, fields: { Price: { reference: Price }, Again: { reference: Order } } }`,
    ),
  ),
);
const keyOf = (path, draft = SHOP) => editing.trailOfPath(draft, path).at(-1);
const saved = (draft, format = "xml") => readDictionary(fileOf(`saved.${format}`, writeDraft(draft, format)));
const fieldNames = (draft, message) => [...saved(draft).messages.get(message).fields.keys()];
const faultsOf = (draft, validator) =>
  checkDraft(draft, validator).map(({ severity, key, message }) => `${severity} ${fullNameOf(draft, key)}: ${message}`);

describe("opening and saving keeps the meaning", () => {
  const expectKept = (dictionary, formats) => {
    const draft = structuredClone(draftOf(dictionary));
    for (const format of formats) expect(meaningOf(saved(draft, format)), format).toBe(meaningOf(dictionary));
  };

  test.each(DISTINCT_DICTIONARIES)("of %s", (name) => expectKept(builtInDictionary(name), ["xml"]));

  test.runIf(hasReference()).each(["dictionaries", "dictionary-forms"])("of Sailfish's %s", (folder) => {
    const path = referencePath("sailfish/corpus", folder);
    for (const name of readdirSync(path)) {
      expectKept(readDictionary(fileOf(name, readFileSync(`${path}/${name}`))), DICTIONARY_FORMATS);
    }
  });
});

describe("after any edits", () => {
  const text = fc.constantFrom(
    ...["A", "B", "Side", "Base", "1", "7", "", " A ", "é株", "<<", "null", "a/b~1", "fields/Side", "__proto__", "a\n"],
  );
  const step = fc.record({ edit: fc.nat(), one: fc.nat(), other: fc.nat(), text, flag: fc.boolean() });
  const everyEntry = (list) => list.flatMap((entry) => [entry, ...everyEntry(entry.members)]);
  const pick = (list, number) => list[number % list.length];

  function applyStep(draft, { edit, one, other, text, flag }) {
    const entries = everyEntry([...draft.fields, ...draft.messages]);
    const entry = pick(entries, one);
    if (!entry) return editing.addEntry(draft, "messages", { name: text });
    const { key } = entry;
    const at = { key, list: flag ? "attributes" : "values" };
    const constant = pick(entry[at.list], other)?.key;
    const message = pick(
      entries.filter((each) => editing.definesMessage(draft, each)),
      other,
    );
    const type = pick(editing.SCALAR_TYPES, other);
    const inherited = message && editing.heldMembersOf(draft, message).find(({ holder }) => holder !== message);
    const edits = [
      () => editing.renameEntry(draft, key, text),
      () => editing.changeEntry(draft, key, { required: flag, isCollection: other % 2 === 0, description: text }),
      () => editing.changeEntry(draft, key, flag ? { type } : { defaultValue: text }),
      () => editing.setReference(draft, key, flag ? pick(entries, other).key : undefined),
      () => editing.addEntry(draft, flag ? "fields" : "messages", { name: text, type }),
      () => editing.addMember(draft, message?.key, editing.memberReferringTo(draft, entry)),
      () => editing.addMember(draft, message?.key, { name: text, members: [{ name: "Inner", type }] }),
      () => editing.overrideMember(draft, message?.key, inherited?.entry.key),
      () => editing.duplicateEntry(draft, key),
      () => editing.deleteEntry(draft, key),
      () => editing.moveEntry(draft, key, other % 4),
      () => editing.addConstant(draft, at, { name: text, text: String(other % 10) }),
      () => editing.changeConstant(draft, at, constant, { text }),
      () => editing.moveConstant(draft, at, constant, 0),
      () => editing.deleteConstant(draft, at, constant),
    ];
    return pick(edits, edit)();
  }

  const isSound = (draft) => checkDraft(draft).every(({ severity }) => severity !== "error");
  const forEdits = (check) =>
    fc.assert(fc.property(fc.array(step, { minLength: 1, maxLength: 25, size: "max" }), check), {
      seed: 6,
      numRuns: 250,
    });
  /** Leaves out each step that makes an error, as a user would undo it. */
  const soundDraft = (steps) => steps.reduce((draft, each) => [applyStep(draft, each)].find(isSound) ?? draft, SHOP);

  test("keys stay unique, no reference dangles, faults have a place, and undo and redo retrace every step", () => {
    const untouched = structuredClone(SHOP);
    forEdits((steps) => {
      const start = editing.historyOf(SHOP, []);
      const end = steps.reduce((history, each) => editing.edited(history, (draft) => applyStep(draft, each)), start);
      const { draft } = end;
      const entries = everyEntry([...draft.fields, ...draft.messages]);
      const keys = entries.flatMap((entry) => [entry, ...entry.attributes, ...entry.values]).map(({ key }) => key);
      expect(new Set(keys).size).toBe(keys.length);
      expect(entries.filter(({ target }) => target !== undefined && !entryAt(draft, target))).toEqual([]);
      expect(checkDraft(draft, "fix").filter(({ key }) => key !== editing.ROOT_KEY && !entryAt(draft, key))).toEqual(
        [],
      );
      for (const message of draft.messages) editing.memberRows(draft, message);
      const back = steps.reduce(editing.undone, end);
      expect(back.draft).toEqual(untouched);
      expect(steps.reduce(editing.redone, back).draft).toBe(draft);
    });
  });

  test("a draft without errors is saved with its meaning, in every format", () => {
    forEdits((steps) => {
      const draft = soundDraft(steps);
      const meaning = meaningOf(resolveDictionary(sourceOfDraft(draft), new Faults("draft")));
      for (const format of DICTIONARY_FORMATS) expect(meaningOf(saved(draft, format)), format).toBe(meaning);
    });
  });

  test("what the editor shows as in force is what the saved dictionary has", () => {
    forEdits((steps) => {
      const draft = soundDraft(steps);
      const { messages } = saved(draft);
      for (const message of draft.messages) {
        const shown = editing.heldMembersOf(draft, message).map(({ entry }) => {
          const names = (list) => editing.constantsOf(draft, entry, list).map(({ constant }) => constant.name);
          const [type, description] = [editing.typeOf(draft, entry), editing.textOf(draft, entry, "description")];
          return [entry.name, type, description, names("attributes"), type ? names("values") : []];
        });
        const real = Array.from(messages.get(message.name).fields.values(), (field) => {
          const { name, type, description, attributes, values } = field;
          return [name, type, description, [...attributes.keys()], [...values.keys()]];
        });
        expect(shown).toEqual(real);
      }
    });
  });
});

test("renaming keeps references, and takes along the fields of the same name only", () => {
  const draft = editing.renameEntry(SHOP, keyOf("fields/Price"), "Cost");
  const { fields } = saved(draft, "json").messages.get("Order");
  expect(fields.get("Px").type).toBe("BigDecimal");
  expect(fields.get("Legs").message.fields.get("Cost").type).toBe("BigDecimal");
});

test("typing a name is one step, and passing through another field's name leaves that field alone", () => {
  const type = (history, name) =>
    editing.edited(history, (draft) => editing.renameEntry(draft, keyOf("fields/Price"), name), { typingIn: "name" });
  const history = ["P", "Px", "PxLimit"].reduce(type, editing.historyOf(SHOP, []));
  expect(fieldNames(history.draft, "Base")).toEqual(["Side", "Px"]);
  expect(editing.undone(history).draft).toBe(SHOP);
});

test("deleting takes along the fields that refer to it, and leaves heirs without their parent", () => {
  const withoutSide = editing.deleteEntry(SHOP, keyOf("fields/Side"));
  expect(fieldNames(withoutSide, "Base")).toEqual(["Px"]);
  const { type, values } = saved(withoutSide).fields.get("LegSide");
  expect([type, ...values.keys()]).toEqual(["Character", "CROSS"]);
  expect(fieldNames(editing.deleteEntry(SHOP, keyOf("messages/Base")), "Order")).toEqual(["Note", "Side", "Legs"]);
});

test("rows tell the inherited from the own, and a path leads to any of them", () => {
  const rows = editing.memberRows(SHOP, entryAt(SHOP, keyOf("messages/Order")));
  const paths = rows.map(({ trail }) => editing.pathOfTrail(SHOP, trail));
  expect(rows.map(({ holder, overrides }, at) => `${paths[at]} ${holder.name}${overrides ? "!" : ""}`)).toEqual([
    "messages/Order/Side Order!",
    "messages/Order/Px Base",
    "messages/Order/Note Order",
    "messages/Order/Legs Order",
    "messages/Order/Legs/Price Legs",
    "messages/Order/Legs/Again Legs",
  ]);
  expect(paths.map((path) => editing.trailOfPath(SHOP, path))).toEqual(rows.map(({ trail }) => trail));
  const odd = editing.renameEntry(SHOP, keyOf("messages/Base"), "a/b~1");
  expect(keyOf(editing.pathOfTrail(odd, [keyOf("messages/Base")]), odd)).toBe(keyOf("messages/Base"));
});

test("a fault is placed where it can be mended, once", () => {
  const values = { key: keyOf("fields/Side"), list: "values" };
  const reserved = editing.addConstant(SHOP, values, { name: "Missed", text: "9" });
  expect(faultsOf(reserved, "general")).toEqual(['warning Side: A value cannot be named "Missed".']);
  expect(checkDraft(reserved, "general")[0].constantKey).toBe(SHOP.nextKey);
  const tooLong = editing.addConstant(SHOP, values, { name: "BOTH", text: "12" });
  expect(checkDraft(tooLong)).toMatchObject([{ severity: "error", key: values.key, constantKey: SHOP.nextKey }]);
  const twice = editing.renameEntry(SHOP, keyOf("messages/Base/Px"), "Side");
  expect(faultsOf(twice)).toEqual(['error Base.Side: There is already a field "Side".']);
  expect(() => writeDraft(twice, "json")).toThrow('Base.Side: There is already a field "Side".');
  expect(faultsOf({ ...SHOP, name: " " })).toEqual(["error : The dictionary has no name."]);
});

test.each([
  ["side", ["Side", "LegSide", "Base has Side", "Order has Side"]],
  ["54", ["Side", "LegSide", "Base has Side", "Order has Side"]],
  ["54=5", ["Side SELL_SHORT = 5", "LegSide", "Base has Side", "Order has Side"]],
  ["sell short", ["Side SELL_SHORT = 5"]],
  ["35=B", ["Base", "Order"]],
  ["again", ["Order has Again"]],
  ["#", []],
])("searching for %j", (query, expected) => {
  const found = editing.searchEntries(SHOP, [...SHOP.messages, ...SHOP.fields], query);
  expect(found.map(({ entry, note }) => [entry.name, note].filter(Boolean).join(" "))).toEqual(expected);
});

test("a field, a group and a message added to a FIX dictionary pass its validator", () => {
  let draft = draftOf(builtInDictionary("FIX_4_4"));
  const add = (message, target) => {
    const member = editing.memberReferringTo(draft, entryAt(draft, keyOf(target, draft)));
    draft = editing.addMember(draft, keyOf(message, draft), member);
  };
  draft = editing.addFixField(draft, "NoDesks", "9000", "NUMINGROUP");
  draft = editing.addFixField(draft, "DeskLimit", "9001", "PRICE");
  draft = editing.addFixMessage(draft, "Desks", "Group", "9000");
  draft = editing.addFixMessage(draft, "DeskReport", "Message", "U1");
  add("messages/Desks", "fields/DeskLimit");
  add("messages/DeskReport", "messages/Desks");
  expect(faultsOf(draft, "fix")).toEqual([]);
  const { fields, messages } = saved(draft);
  expect([...messages.get("DeskReport").fields.keys()]).toEqual(["header", "NoDesks", "trailer"]);
  expect(messages.get("DeskReport").fields.get("NoDesks").isCollection).toBe(true);
  expect(toText(fields.get("MsgType").values.get("DeskReport"))).toBe("U1");
});

test.each([
  ["FIX_4_4", "Venue", "Venue_FIX_4_4"],
  ["FIX_4_4", "My FIX_4_4", "My_FIX_4_4"],
  ["FIX_5_0_SP1", "Fix 4.2 port", "Fixv4_2_port_FIX_5_0_SP1"],
  ["FIX_5_0", "A_FIX_5_0_SP2", "A_FIXv5_0_SP2_FIX_5_0"],
  ["Shop", "2nd shop", "_2nd_shop"],
])("a copy of %s saved as %j is named %s", (name, title, expected) => {
  expect(editing.nameOfCopy(name, title)).toBe(expected);
});

test.runIf(hasReference()).each([
  ["ITCH_GENERIC", "itch"],
  ["NTG_GENERIC", "ntg"],
  ["soup_test", "soup"],
  ["ouch_test", "soup"],
  ["http_json", "http"],
  ["FAST", "fast"],
  ["test_aml_core", "general"],
])("the editor checks %s with the validator %s unless told otherwise", (name, validator) => {
  const bytes = readFileSync(referencePath(`sailfish/corpus/dictionaries/${name}.xml`));
  expect(editing.likelyValidator(draftOf(readDictionary({ name: `${name}.xml`, bytes })))).toBe(validator);
});
