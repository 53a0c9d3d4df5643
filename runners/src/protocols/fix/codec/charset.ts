import iconv from "iconv-lite";

/** Turns text into wire bytes and back. Bytes are held as strings, one character each. */
export interface Charset {
  name: string;
  /** A character that the charset lacks becomes `?`. */
  encode(text: string): string;
  decode(bytes: string): string;
}

function isAscii(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 127) return false;
  return true;
}

const ASCII_SAMPLE = "8=FIX.4.4\x019=+~\\";

export function charsetNamed(name: string): Charset {
  if (/^(?:iso-?8859-?1|latin-?1)$/i.test(name)) {
    return { name, encode: (text) => text.replace(/[\u0100-\u{10ffff}]/gu, "?"), decode: (bytes) => bytes };
  }
  if (!iconv.encodingExists(name) || iconv.encode(ASCII_SAMPLE, name).toString("latin1") !== ASCII_SAMPLE) {
    throw new Error(`charset is "${name}". FIX needs one that extends ASCII, such as UTF-8 or windows-1251.`);
  }
  return {
    name,
    encode: (text) => (isAscii(text) ? text : iconv.encode(text, name).toString("latin1")),
    decode: (bytes) => (isAscii(bytes) ? bytes : iconv.decode(Buffer.from(bytes, "latin1"), name, { stripBOM: false })),
  };
}
