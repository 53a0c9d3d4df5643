import { bytesOf } from "./bytes.ts";
import { printable } from "./wording.ts";

/** UTF-8 where it is that; otherwise each byte beyond ASCII as an escape, since the encoding is unknown. */
export function readableBytes(bytes: string): string {
  try {
    return printable(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytesOf(bytes)));
  } catch {
    return printable(bytes).replace(/[\xa0-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
  }
}

/** Offset, hex and ASCII, for text with one character per byte. */
export function hexDump(raw: string, bytesPerLine: number): string[] {
  const lines: string[] = [];
  for (let offset = 0; offset < raw.length; offset += bytesPerLine) {
    const bytes = raw.slice(offset, offset + bytesPerLine);
    const pairs = bytes.split("").map((byte) => byte.charCodeAt(0).toString(16).padStart(2, "0"));
    const hex = pairs.join(" ").padEnd(bytesPerLine * 3 - 1);
    lines.push(`${offset.toString(16).padStart(6, "0")}  ${hex}  ${bytes.replace(/[^ -~]/g, ".")}`);
  }
  return lines;
}
