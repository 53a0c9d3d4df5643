import { InputError, type Problem } from "../problems/index.ts";
import { type InputFile, startsWithBytes } from "./input-file.ts";
import { checkSize } from "./limits.ts";

export interface DecodedText {
  /** Every line end is a line feed. */
  text: string;
  warnings: Problem[];
  /** It was read as Windows-1252 for want of anything better, and is plainly in another code page. */
  isGarbled?: boolean;
}

// UTF-32LE comes first: its mark starts as that of UTF-16LE does.
const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

export const NOT_TEXT: [what: string, signature: number[]][] = [
  ["a zip archive or a workbook", [0x50, 0x4b, 3, 4]],
  ["an Office document", [0xd0, 0xcf, 0x11, 0xe0]],
  ["compressed with gzip", [0x1f, 0x8b]],
  ["a PDF document", [0x25, 0x50, 0x44, 0x46, 0x2d]],
];

const WINDOWS_1252_FROM_128 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
/** Spaces, quotes and dashes are the same bytes in every Windows code page; letters are not. */
export const DEPENDS_ON_CODE_PAGE = /[^\0-\u007f\u00a0‘’“”–—…]/;
/** Western words have accents among plain letters. Cyrillic, Greek and Asian ones turn into nothing but accents. */
const NOT_WESTERN = new RegExp(`${DEPENDS_ON_CODE_PAGE.source}{4}`);
const CHUNK_LENGTH = 1 << 20;
const REPLACEMENT = "\ufffd";
const SAMPLE_BYTES = 400;
const END_OF_DOS_FILE = "\u001a";

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Unmarked UTF-16 shows in its zero bytes: every other one, as long as the text is mostly Latin. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => startsWithBytes(bytes, mark));
  if (marked) return marked[0];
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zerosAt = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 4 || Math.min(even, odd) > sample.length / 20) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; ) {
    const codes: number[] = [];
    for (; at < bytes.length && codes.length < 4096; at += 4) codes.push(view.getUint32(at, littleEndian));
    pieces.push(String.fromCodePoint(...codes));
  }
  return pieces.join("");
}

/** Some releases of Node decode this code page as Latin-1, which has no euro sign and no curly quotes. */
function decodeWindows1252(bytes: Uint8Array): string {
  const codes = new Uint16Array(bytes);
  for (let at = 0; at < codes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte >= 0x80 && byte < 0xa0) codes[at] = WINDOWS_1252_FROM_128.charCodeAt(byte - 0x80);
  }
  return new TextDecoder("utf-16le").decode(codes);
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le");
    if (encoding === "windows-1252") return decodeWindows1252(bytes);
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** A piece at a time, since `replace` holds all its matches at once. */
function withLineFeeds(text: string): string {
  if (!text.includes("\r")) return text;
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + CHUNK_LENGTH;
    end += /^\r?\n/.exec(text.slice(end, end + 2))?.[0].length ?? 0;
    pieces.push(
      text
        .slice(start, end)
        .split(/\r\r?\n|\r/)
        .join("\n"),
    );
  }
  return pieces.join("");
}

function undecodable({ name, bytes }: InputFile, encoding: string, advice: string): InputError {
  const lenient = encoding.startsWith("utf-32") ? "" : withLineFeeds(new TextDecoder(encoding).decode(bytes));
  const line = lineAt(lenient, lenient.indexOf(REPLACEMENT));
  return InputError.at({ file: name, line }, `This line is not valid ${encoding.toUpperCase()}. ${advice}`);
}

function canonicalEncoding(file: string, label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw InputError.at({ file }, `"${label}" is not a known encoding. Try UTF-8, UTF-16 or windows-1252.`);
  }
}

function decodeUnmarked(file: InputFile): DecodedText {
  const utf8 = tryDecode(file.bytes, "utf-8");
  if (utf8 !== undefined) return { text: withLineFeeds(utf8), warnings: [] };
  const first = file.bytes.findIndex((byte) => byte >= 0x80);
  const lenient = new TextDecoder().decode(file.bytes.subarray(first, first + CHUNK_LENGTH));
  const count = (pattern: RegExp) => lenient.match(pattern)?.length ?? 0;
  // Other code pages make a valid sequence now and then by chance; a file that is mostly UTF-8 has been spliced.
  if (count(/[\u0080-\ufffc]/g) * 2 >= Math.max(1, count(/\ufffd/g))) {
    throw undecodable(file, "utf-8", "Other text in the file is: save it all as UTF-8, or name its encoding.");
  }
  const text = withLineFeeds(decodeWindows1252(file.bytes));
  const doubtful = text.search(DEPENDS_ON_CODE_PAGE);
  if (doubtful < 0) return { text, warnings: [] };
  const word = /^[^\s,;"<>]{1,20}/.exec(text.slice(doubtful, doubtful + 20))?.[0];
  const message = `The file is not UTF-8, so it was read as Windows-1252, which gives "${word}" here. If that is wrong, save it as UTF-8 or name its encoding.`;
  const warning: Problem = { severity: "warning", file: file.name, line: lineAt(text, doubtful), message };
  return { text, warnings: [warning], isGarbled: NOT_WESTERN.test(text) };
}

function decodeAs(file: InputFile, encoding: string): DecodedText {
  const text = tryDecode(file.bytes, encoding);
  if (text === undefined) throw undecodable(file, encoding, "Save the file again as UTF-8.");
  return { text: withLineFeeds(text), warnings: [] };
}

/** A byte-order mark wins, then `encoding`; failing both the file is UTF-8 if it can be, or else Windows-1252. */
export function decodeText(file: InputFile, encoding?: string): DecodedText {
  checkSize(file);
  const binary = NOT_TEXT.find(([, signature]) => startsWithBytes(file.bytes, signature));
  if (binary) throw InputError.at({ file: file.name }, `The file is ${binary[0]}, where text was expected.`);
  const known = markedEncoding(file.bytes) ?? (encoding && canonicalEncoding(file.name, encoding));
  const decoded = known ? decodeAs(file, known) : decodeUnmarked(file);
  let end = decoded.text.length;
  while (decoded.text[end - 1] === END_OF_DOS_FILE || decoded.text[end - 1] === "\0") end--;
  const text = decoded.text.slice(0, end).replace(/^\ufeff+/, "");
  const zero = text.indexOf("\0");
  if (zero >= 0) {
    throw InputError.at({ file: file.name, line: lineAt(text, zero) }, "The file holds zero bytes, so it is not text.");
  }
  return { ...decoded, text };
}

/** The first character that is not white space, whatever the encoding: enough to tell XML and JSON from the rest. */
export function firstCharacter(bytes: Uint8Array): string {
  const byte = bytes.find((byte) => byte > 0x20 && byte < 0x7f);
  return byte === undefined ? "" : String.fromCharCode(byte);
}
