import { checkSize, type InputFile, startsWithBytes } from "../../files/index.ts";
import { markedEncoding, NOT_TEXT } from "../../files/text.ts";
import { InputError } from "../../problems/index.ts";

// FIX counts bytes, so a log is held as a string with one character for each.

const CHUNK_LENGTH = 8192;
export const OUTSIDE_ASCII = /[^\0-\x7f]/;

function byteString(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += CHUNK_LENGTH) {
    pieces.push(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + CHUNK_LENGTH)));
  }
  return pieces.join("");
}

/** Undefined when the bytes are not of that charset, or it is not known. */
export function decodeBytes(bytes: string, charset: string): string | undefined {
  try {
    const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
    return decoder.decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch {
    return undefined;
  }
}

/** UTF-16 becomes UTF-8. Anything else stays as it is, since a log can mix charsets and binary data. */
export function bytesOfLog(file: InputFile): string {
  checkSize(file);
  const binary = NOT_TEXT.find(([, signature]) => startsWithBytes(file.bytes, signature));
  if (binary) throw InputError.at({ file: file.name }, `The file is ${binary[0]}, where a FIX log was expected.`);
  const encoding = markedEncoding(file.bytes) ?? "";
  if (encoding.startsWith("utf-32")) throw InputError.at({ file: file.name }, "The file is UTF-32. Save it as UTF-8.");
  const isWide = encoding.startsWith("utf-16");
  const bytes = isWide ? new TextEncoder().encode(new TextDecoder(encoding).decode(file.bytes)) : file.bytes;
  return byteString(bytes).replace(/^\xef\xbb\xbf/, "");
}
