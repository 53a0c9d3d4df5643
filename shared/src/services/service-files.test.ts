import { expect, test } from "vitest";
import { fileOf, survivesMangling } from "../files/testing/samples.ts";
import { zip } from "../files/zip.ts";
import { formatProblem, hasErrors, InputError } from "../problems/index.ts";
import { applyVariables, readServiceFiles, writeServiceArchive, writeServiceFile } from "./index.ts";

const SERVICE = {
  name: "café",
  type: "Loopback-Service",
  settings: { comment: "a < b", sendMessageTimeout: "5" },
  variables: { sendMessageTimeout: "Wait" },
};
const XML = Buffer.from(writeServiceFile(SERVICE).bytes).toString();
const SETS = fileOf("v.yaml", "uat:\n  wait: 010\n");

test("an exported archive reads back equal, and takes a variable set", () => {
  const environment = { name: "test", variableSet: "uat" };
  const found = readServiceFiles([fileOf("e.zip", writeServiceArchive([SERVICE], environment)), SETS]);
  expect(found).toMatchObject({ services: [SERVICE], environment, problems: [] });
  expect(applyVariables(found.services[0], found.variableSets.get("uat")).settings.sendMessageTimeout).toBe("010");
});

test.each([
  ["UTF-16", Buffer.from(`\ufeff${XML}`, "utf16le")],
  ["Windows-1252", Buffer.from(XML, "latin1")],
  ["CRLF after a blank line", `\n${XML}`.replaceAll("\n", "\r\n")],
])("a service saved as %s is the same", (_, content) => {
  expect(readServiceFiles([fileOf("s.txt", content)]).services).toEqual([SERVICE]);
});

test.each([
  [XML.replace("Loopback-", "Lopback-"), /s.xml, line 3, column 3: .*Did you mean "Loopback-Service"/],
  [XML.replace(/comment/g, "persistMessages"), /line 7, column 5: .*persistMessages must be true or false/],
  [XML.replace("&lt;", "&"), /line \d+, column \d+: .*not well-formed/],
  ["uat:\n  port:\n", /line 2, column 3: The variable "port" of "uat" is blank/],
])("a faulty file names its place and cause, and does not stop the rest: %#", (text, message) => {
  const entries = [fileOf(text[0] === "<" ? "s.xml" : "v.yaml", text), writeServiceFile({ ...SERVICE, name: "good" })];
  const { services, problems } = readServiceFiles([fileOf("e.zip", zip(entries))]);
  expect(problems.map(formatProblem)).toEqual([expect.stringMatching(message)]);
  expect(services.map(({ name }) => name)).toEqual(["good"]);
});

test("mangled files are read or refused, and never crash", () => {
  for (const sample of [fileOf("s.xml", XML), SETS, fileOf("e.zip", writeServiceArchive([SERVICE]))]) {
    survivesMangling(sample, (file) => {
      const { problems } = readServiceFiles([file]);
      if (hasErrors(problems)) throw new InputError(problems);
    });
  }
});
