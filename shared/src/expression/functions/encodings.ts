import { Unzlib, zlibSync } from "fflate";
import { quoteValue, type Value, ValueError } from "../../message/index.ts";
import { javaText } from "../java-text.ts";
import { checkLength } from "../limits.ts";
import { spend } from "../work.ts";
import { functionGroup } from "./declaration.ts";

const text = functionGroup("Text");

/** Small enough that one piece cannot inflate to much more than the limit. */
const INFLATED_AT_ONCE = 1024;
const BYTES_AT_ONCE = 8192;
const STEPS_PER_BYTE = 4;

const isYes = (flag: Value) => /^(?:y|yes|t|true|on)$/i.test(javaText(flag));

function encode(content: string, compress: Value): string {
  const plain = new TextEncoder().encode(content);
  spend(plain.length * STEPS_PER_BYTE);
  const bytes = isYes(compress) ? zlibSync(plain) : plain;
  let binary = "";
  for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE) {
    binary += String.fromCharCode(...bytes.subarray(at, at + BYTES_AT_ONCE));
  }
  return btoa(binary);
}

function bytesOf(base64: string): Uint8Array {
  spend(base64.length * STEPS_PER_BYTE);
  try {
    return Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
  } catch {
    throw new ValueError(`${quoteValue(base64)} is not Base64.`);
  }
}

function decode(base64: string, compress: Value): string {
  const bytes = bytesOf(base64);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  if (!isYes(compress)) return decoder.decode(bytes);
  let content = "";
  const inflater = new Unzlib((piece, isLast) => {
    content += decoder.decode(piece, { stream: !isLast });
    checkLength(content.length);
  });
  for (let at = 0; at === 0 || at < bytes.length; at += INFLATED_AT_ONCE) {
    inflater.push(bytes.subarray(at, at + INFLATED_AT_ONCE), at + INFLATED_AT_ONCE >= bytes.length);
  }
  return content;
}

export const ENCODING_FUNCTIONS = [
  text("EncodeBase64", {
    description: 'The text\'s UTF-8 bytes as Base64, deflated first with zlib if `compress` is `"y"`.',
    example: ['#{EncodeBase64("order 1", "n")}', "b3JkZXIgMQ=="],
    forms: { "text: String, compress: Object": encode },
  }),
  text("DecodeBase64", {
    description: "The reverse of `EncodeBase64`.",
    example: ['#{DecodeBase64("b3JkZXIgMQ==", "n")}', "order 1"],
    forms: { "base64: String, compress: Object": decode },
  }),
];
