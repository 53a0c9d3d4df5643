import { zlibSync } from "fflate";
import { expect, test, vi } from "vitest";
import { evaluate, tolerance, typed } from "../testing/evaluate.ts";

test.each([
  ["#{round(2.675, 2)}", "Double 2.67"],
  ['#{round(2.675, 2, "half_up")}', "Double 2.68"],
  ["#{round(10.125B, 2)}", "BigDecimal 10.13"],
  ["#{roundZero(1200, 2, 1)}", "Double 1300"],
  ["#{roundZero(-1290, 2, 2)}", "Double -1200"],
  ["#{ceil(1.00000000000000000001B)}", "Double 2"],
  ["#{maxLong(9007199254740992L, 9007199254740993L)}", "Long 9007199254740993"],
  ["#{toInteger(4294967297L)}", "Integer 1"],
  ["#{toLong(null)}", "null null"],
  ["#{toString(10000000.0)}", "String 1.0E7"],
  ["#{toString(1234.5, '#,##0.00', ',', ' ')}", "String 1 234,50"],
  ['#{toString(-0.125, "0.0%;(0.0%)")}', "String (12.5%)"],
  ['#{toString(12345, "##0.##E0")}', "String 12.345E3"],
  ["#{toChar(7, true)}", "Character 7"],
  ["#{decToHex(-1L)}", "String FFFFFFFFFFFFFFFF"],
  ['#{format("{} {}", 1)}', "String 1 {}"],
  ['#{calculateChecksum("8=FIX.4.4;9=5;35=0;10=000;", ";")}', "String 163"],
  ["#{setMsgSeqNum(5)} + #{addMsgSeqNum(1)}", "Integer 11"],
  ["#{ClOrdID(20)}.length()", "Integer 20"],
  ["#{generic:ConvertUtil.TOSTRING(1)}", "String 1"],
  ['#{DecodeBase64(#{EncodeBase64("Zürich", "y")}, "Y")}', "String Zürich"],
  [`#{getValueByXPath('<s:a xmlns:s="urn:s"><s:b id="7"/></s:a>', "/a/s:b/@id")}`, "String 7"],
  ['#{getListByXPath("<r>" + "<a>t</a>".repeat(4000) + "</r>", "//a")}.size()', "Integer 4000"],
  ['#{getListByXPath("<r><a>1</a><b>2</b><a>3</a></r>", "//b | //a")}', "List [1, 2, 3]"],
  [
    `#{setValueByXPath('<s:a xmlns:s="urn:s"><s:b>1</s:b></s:a>', "//b", "2")}`,
    'String <s:a xmlns:s="urn:s"><s:b>2</s:b></s:a>',
  ],
  [`#{setValueByXPath('<a id="1"/>', "/a/@id", "<")}`, 'String <a id="&lt;"/>'],
])("%s gives %s", (text, result) => expect(typed(text)).toBe(result));

test.each([
  ['#{toInteger("12.0")}', "is not an Integer"],
  ["#{min(1, 2L)}", "several types: Integer, Long"],
  ['#{round(1.25, 1, "nearest")}', "is not one of the modes"],
  ['#{hexToDec("fg")}', "base 16"],
  ['#{toString(1, "abc")}', "is not a number pattern"],
  ['#{FindField([["Level": 1L]], "Level", 1, "Qty")}', "Level is Long, and the value Integer"],
  ['#{DecodeBase64("***", "n")}', "is not Base64"],
  ['#{currentIpAddress("eth9")}', 'no interface "eth9"'],
  ['#{getValueByXPath("<a><b/><b/></a>", "//b")}', "selects 2 nodes"],
  ['#{getListByXPath("<r>" + "<a/>".repeat(10000) + "</r>", "//a")}', "10,000 nodes"],
  ['#{getValueByXPath("<a><b></a>", "//b")}', "not well formed"],
  [`#{getValueByXPath('<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>', "/a")}`, "not well formed"],
  ['#{getListByXPath("<r>" + "<a/>".repeat(500) + "</r>", "//*[//*[//*[//*]]]")}', "steps of work"],
])("%s is an error", (text, message) => expect(() => evaluate(text)).toThrow(message));

test("text that inflates past the limit is refused", () => {
  const packed = Buffer.from(zlibSync(new Uint8Array(8_000_000))).toString("base64");
  expect(() => evaluate('#{DecodeBase64(${packed}, "y")}', { packed })).toThrow("4,000,000 characters");
});

test("ids differ within a millisecond, and between processes that start in the same one", async () => {
  const clock = vi.spyOn(Date, "now").mockReturnValue(0);
  const ids = new Set();
  for (let process = 0; process < 2; process++) {
    vi.resetModules();
    const { parseExpression } = await import("../index.ts");
    const expression = parseExpression("#{ClOrdID()}");
    for (let count = 0; count < 50_000; count++) ids.add(expression.evaluate({ tolerance }));
  }
  clock.mockRestore();
  expect(ids.size).toBe(100_000);
});
