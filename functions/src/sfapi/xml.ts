import { escapeXml } from "@tarpon/shared/files";
import { printable } from "@tarpon/shared/report";

/** An object's members are its children, in order. A list repeats its element, and what is absent is left out. */
export type XmlContent = string | number | boolean | null | undefined | XmlContent[] | { [name: string]: XmlContent };

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';

const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Never indented, since Sailfish's client takes each child node of a list for an item. SOH is written `\x01`. */
export function xmlOf(name: string, content: XmlContent): string {
  if (content === null || content === undefined) return "";
  if (Array.isArray(content)) return content.map((item) => xmlOf(name, item)).join("");
  if (typeof content !== "object")
    return `<${name}>${escapeXml(String(content).replace(NOT_XML, printable))}</${name}>`;
  const children = Object.entries(content)
    .map((child) => xmlOf(...child))
    .join("");
  return children ? `<${name}>${children}</${name}>` : `<${name}/>`;
}
