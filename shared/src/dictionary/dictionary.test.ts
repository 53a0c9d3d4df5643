import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hasReference, referencePath } from "../../../test-support/needs.ts";
import { fileOf, refusalOf, survivesMangling } from "../files/testing/samples.ts";
import { escapeXml } from "../files/xml.ts";
import { toText } from "../message/index.ts";
import { builtInDictionary, DICTIONARY_FORMATS, readDictionary, validateDictionary, writeDictionary } from "./index.ts";
import { DISTINCT_DICTIONARIES, meaningOf } from "./testing/meaning.ts";

const xml = (fields, messages = "") =>
  fileOf(
    "d.xml",
    `<dictionary xmlns="http://exactprosystems.com/dictionary" name="D">\n<fields>${fields}</fields>\n<messages>${messages}</messages></dictionary>`,
  );
const SIDE =
  '<field id="s" name="Side" type="java.lang.Character" defaultvalue="B"><attribute name="tag" type="java.lang.Integer">54</attribute><value name="BUY">B</value></field>';
const SAMPLE = xml(
  SIDE,
  `<message id="p" name="Parent"><field name="A" reference="s" required="true"/><field name="B" reference="s"/></message>
  <message name="Heir" reference="p"><field name="C" reference="s"><value name="SELL">S</value></field><field name="A" type="java.lang.Long"/>
  <message name="Legs" isCollection="true"><field name="Again" reference="p"/></message></message>`,
);
const QUICKFIX = `<fix major="4" minor="4"><header><field name="Id"/></header><trailer><field name="Id"/></trailer>
<messages><message name="Order" msgtype="D" msgcat="app"><group name="NoLegs"><field name="Id"/></group></message></messages>
<fields><field number="11" name="Id" type="STRING"/><field number="555" name="NoLegs" type="NUMINGROUP"/></fields></fix>`;

function expectExportsEqual(original, formats = DICTIONARY_FORMATS) {
  const meaning = meaningOf(original);
  formats.reduce((dictionary, format) => {
    const copy = readDictionary(fileOf(`copy.${format}`, writeDictionary(dictionary, format)));
    expect(meaningOf(copy), format).toBe(meaning);
    return copy;
  }, original);
}

test("an heir replaces a field in place, and references hand on all but flags", () => {
  const { messages } = readDictionary(SAMPLE);
  const { fields } = messages.get("Heir");
  expect([...messages.keys(), ...fields.keys()]).toEqual(["Parent", "Heir", "A", "B", "C", "Legs"]);
  expect(fields.get("A")).toMatchObject({ type: "Long", required: false });
  const side = fields.get("C");
  expect([side.type, toText(side.defaultValue), side.attributes.get("tag"), ...side.values.keys()]).toEqual([
    "Character",
    "B",
    54,
    "BUY",
    "SELL",
  ]);
  expect(fields.get("Legs").message.fields.get("Again").message).toBe(messages.get("Parent"));
});

test("a QuickFIX group becomes a message named by its ancestors", () => {
  const { fields } = readDictionary(fileOf("q.xml", QUICKFIX)).messages.get("Order");
  expect([...fields.keys()]).toEqual(["header", "NoLegs", "trailer"]);
  expect(fields.get("NoLegs")).toMatchObject({ isCollection: true, message: { name: "Order_NoLegs" } });
});

test.each([
  [
    xml(SIDE, '<message name="M"><field name="A" reference="Side"/></message>'),
    /d.xml, line 3, column 29: .*points at an id/,
  ],
  [xml('<field name="A" type="Integer"/>'), /line 2, column 9: .*Did you mean "java.lang.Integer"/],
  [xml('<field name="A"/>'), /line 2.*needs a type or a reference/],
  [xml(SIDE + SIDE), /line 2.*id "s" is already used/],
  [xml('<field id="a" name="A" reference="b"/><field id="b" name="B" reference="a"/>'), /refers to itself/],
  [xml(SIDE, '<message name="M" reference="s"/>'), /cannot inherit from the field/],
  [xml('<field name="A" type="java.math.BigDecimal" defaultvalue="10,25"/>'), /line 2.*The default of "A".*10,25/],
  [xml('<field name="A" type="java.lang.String" requierd="true"/>'), /Did you mean "required"/],
  [xml('<field name="A">'), /line 2.*<field>, opened on line 2, is not closed/],
  [fileOf("q.xml", QUICKFIX.replace('group name="NoLegs"', 'group name="NoLeg"')), /line 2.*Did you mean "NoLegs"/],
  [fileOf("d.yaml", "name: D\nfields:\n  A: {tpye: x}"), /line 3, column 7: "A" has no key "tpye"/],
])("a faulty dictionary names its place and cause: %#", (file, message) => {
  expect(refusalOf(() => readDictionary(file))).toMatch(message);
});

test("the general validator finds bad names, values and defaults", () => {
  const file = xml(
    '<field name="class" type="java.lang.String" defaultvalue="z"><attribute name="a b">1</attribute><value name="Missed">x</value></field>',
  );
  const types = validateDictionary(readDictionary(file), "general").map(({ type }) => type);
  expect(types).toEqual(["ERR_ATTRIBUTES", "ERR_NAME", "ERR_VALUES", "ERR_DEFAULT_VALUE"]);
});

test("the FIX validator finds what a session lacks, and passes the standard", () => {
  const found = validateDictionary(readDictionary(fileOf("q.xml", QUICKFIX)), "fix").map(({ message }) => message);
  expect(found).toEqual(
    expect.arrayContaining(["The dictionary needs the message Logon.", "trailer: It needs the field CheckSum."]),
  );
  expect(validateDictionary(builtInDictionary("FIX_4_4"), "fix")).toEqual([]);
});

describe("an export reads back equal", () => {
  test("whatever its texts and references", () => {
    const text = fc
      .oneof(fc.string(), fc.constantFrom("null", "010", " a\r\n\t", "é株", "<<", "]]>", "#"))
      .map(escapeXml);
    const field = fc.record({ note: text, value: text, target: fc.nat(), isCollection: fc.boolean() });
    const property = fc.property(
      fc.array(field, { minLength: 1 }),
      fc.shuffledSubarray([...DICTIONARY_FORMATS], { minLength: 3 }),
      (list, formats) => {
        const fields = list.map(
          ({ note, value, target }, at) =>
            `<field id="f${at}" name="N${at}" ${at ? `reference="f${target % at}"` : 'type="java.lang.String"'} defaultvalue="${value}"><description>${note}</description><attribute name="a${note}">${value}</attribute><value name="v${at}">${value}</value></field>`,
        );
        const messages = list.map(
          ({ target, isCollection }, at) =>
            `<message id="m${at}" name="N${at}" ${at ? `reference="m${target % at}"` : ""}><field name="A${target % 3}" reference="f${at}"/><message name="E"><field name="B" reference="m${target % list.length}" isCollection="${isCollection}"/></message></message>`,
        );
        expectExportsEqual(readDictionary(xml(fields.join(""), messages.join(""))), formats);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 60 });
  });

  test.each(DISTINCT_DICTIONARIES)("of %s", (name) => expectExportsEqual(builtInDictionary(name)));

  test.runIf(hasReference()).each(["dictionaries", "dictionary-forms"])("of Sailfish's %s", (folder) => {
    const path = referencePath("sailfish/corpus", folder);
    for (const name of readdirSync(path))
      expectExportsEqual(readDictionary(fileOf(name, readFileSync(`${path}/${name}`))));
  });
});

test("mangled dictionaries are read or refused, and never crash", () => {
  const written = DICTIONARY_FORMATS.map((format) =>
    fileOf(`d.${format}`, writeDictionary(readDictionary(SAMPLE), format)),
  );
  for (const file of [...written, fileOf("q.xml", QUICKFIX)]) survivesMangling(file, readDictionary, 250);
});
