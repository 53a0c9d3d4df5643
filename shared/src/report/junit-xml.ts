import { printable, printableLines } from "./wording.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const escaped = (text: string) => printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);

type Attributes = Record<string, string | number>;

export const attributesOf = (attributes: Attributes) =>
  Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escaped(String(value))}"`)
    .join("");

export const element = (name: string, attributes: Attributes, lines: string[]) =>
  `<${name}${attributesOf(attributes)}>${lines.flatMap(printableLines).map(escaped).join("\n")}</${name}>`;

export const testCaseElement = (attributes: Attributes, children: string[]) =>
  children.length === 0
    ? `    <testcase${attributesOf(attributes)}/>\n`
    : `    <testcase${attributesOf(attributes)}>\n${children.map((child) => `      ${child}\n`).join("")}    </testcase>\n`;

/** CI servers merge cases of one name, which could hide a failure behind a pass. */
export function uniqueNamer(): (name: string) => string {
  const used = new Map<string, number>();
  return (wanted) => {
    let name = printable(wanted);
    for (let uses = used.get(name); uses; uses = used.get(name)) {
      used.set(name, uses + 1);
      name = `${name} (${uses + 1})`;
    }
    used.set(name, 1);
    return name;
  };
}
