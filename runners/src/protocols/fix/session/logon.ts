import { constants, createPublicKey, type KeyObject, publicEncrypt } from "node:crypto";
import { didYouMean, messageOf } from "@tarpon/shared/problems";
import type { FixClientSettings } from "@tarpon/shared/services";
import type { Codec } from "../codec/codec.ts";
import { wireText } from "../codec/fields.ts";
import { field, MsgType, SOH, Tag } from "../codec/tags.ts";

/** The body of a client's Logon. */
export type LogonWriter = (resets: boolean, nextExpected: number) => string;

/** EncryptedPasswordMethod(1400) as the venues that take RSA number it. */
const RSA = 101;

/** A setting's text as wire bytes. Throws when it would not arrive as it is. */
export function settingBytes({ charset }: Codec, name: string, text: string | undefined): string | undefined {
  if (!text) return undefined;
  const bytes = charset.encode(text);
  if (text.includes(SOH) || charset.decode(bytes) !== text) {
    throw new Error(`${name} holds a character that a FIX field in ${charset.name} cannot.`);
  }
  return bytes;
}

function encryptMethodOf({ schema }: Codec, given = "0"): string {
  const names = schema.fieldByTag(Tag.EncryptMethod)?.names;
  const named = names?.get(given) ?? undefined;
  if (named !== undefined) return wireText(named, 0);
  if (/^\d+$/.test(given)) return given;
  if (/^NONE/i.test(given)) return "0";
  throw new Error(`encryptMethod is "${given}", which is no value of tag 98.${didYouMean(given, names?.keys() ?? [])}`);
}

function publicKeyOf(pem: Buffer | undefined): KeyObject {
  if (!pem) throw new Error("encryptPassword needs the venue's public key in encryptionKeyFilePath.");
  try {
    const key = createPublicKey(pem);
    if (key.asymmetricKeyType === "rsa") return key;
    throw new Error(`it is of the type ${key.asymmetricKeyType}`);
  } catch (error) {
    throw new Error(`encryptionKeyFilePath is not an RSA public key in PEM form: ${messageOf(error)}`);
  }
}

function encrypted(key: KeyObject, tag: number, password: string | undefined): string {
  if (!password) return "";
  const bytes = publicEncrypt({ key, padding: constants.RSA_PKCS1_PADDING }, Buffer.from(password, "latin1"));
  const text = bytes.toString("base64");
  return field(tag - 1, text.length) + field(tag, text);
}

/** Throws a sentence for the user when the settings cannot make a Logon. */
export function logonWriter(codec: Codec, settings: FixClientSettings, encryptionKey: Buffer | undefined): LogonWriter {
  if (codec.isFixt && settings.useDefaultApplVerID === false) {
    throw new Error("useDefaultApplVerID cannot be false on FIXT.1.1, whose Logon needs DefaultApplVerID(1137).");
  }
  const bytes = (name: "username" | "password" | "newPassword" | "defaultCstmApplVerID" | "extExecInst") =>
    settingBytes(codec, name, settings[name]);
  const defines = (tag: number) => codec.schema.typeOf(MsgType.Logon)?.level.slotOf(tag) !== undefined;
  const ifDefined = (tag: number, value: string | number) => (defines(tag) ? field(tag, value) : "");
  const [password, newPassword] = [bytes("password"), bytes("newPassword")];
  const key = settings.encryptPassword ? publicKeyOf(encryptionKey) : undefined;

  const opening = field(Tag.EncryptMethod, encryptMethodOf(codec, settings.encryptMethod || undefined));
  const passwords = key
    ? ifDefined(Tag.EncryptedPasswordMethod, RSA) +
      encrypted(key, Tag.EncryptedPassword, password) +
      encrypted(key, Tag.EncryptedNewPassword, newPassword)
    : field(Tag.Password, password) + field(Tag.NewPassword, newPassword);
  const rest = [
    field(Tag.Username, bytes("username")),
    passwords,
    field(Tag.DefaultApplVerID, (settings.useDefaultApplVerID ?? codec.isFixt) ? codec.applVerID : undefined),
    field(Tag.DefaultCstmApplVerID, bytes("defaultCstmApplVerID")),
    field(Tag.ExtExecInst, bytes("extExecInst")),
    ifDefined(Tag.MicrosecondsFlag, settings.microsecondsInTimeStampFields ? "Y" : "N"),
  ].join("");
  const keepsNumbers = /^(?:false|n)$/i.test(settings.resetSeqNumFlag) ? "N" : undefined;
  const hasResetFlag = codec.beginString !== "FIX.4.0" || defines(Tag.ResetSeqNumFlag);

  return (resets, nextExpected) =>
    opening +
    field(Tag.HeartBtInt, settings.heartBtInt) +
    (hasResetFlag ? field(Tag.ResetSeqNumFlag, resets ? "Y" : keepsNumbers) : "") +
    field(Tag.NextExpectedMsgSeqNum, settings.addNextExpectedMsgSeqNum ? nextExpected : undefined) +
    rest;
}
