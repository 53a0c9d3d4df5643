// FIX text for tests, with | for SOH. It shares no code with the engine.

export const TIME = "20250131-09:30:00.000";
export const NOW = Date.parse("2025-01-31T09:30:00Z");

export const soh = (text: string) => text.replaceAll("|", "\x01");
export const pipes = (bytes: string) => bytes.replaceAll("\x01", "|");

export const checksum = (bytes: string) =>
  String(Buffer.from(bytes, "latin1").reduce((sum, byte) => sum + byte, 0) % 256).padStart(3, "0");

/** Wraps the fields from MsgType(35) on. */
export function frame(content: string, beginString = "FIX.4.4", length = content.length): string {
  const head = soh(`8=${beginString}|9=${length}|${content}`);
  return `${head}10=${checksum(head)}\x01`;
}

/** `35=0|34=2|112=a|` with the CompIDs and a SendingTime put in after the number. */
export const withHeader = (fields: string, from = "VENUE", to = "CLIENT") =>
  fields.replace(
    /\|34=[^|]*\|/,
    (number) => `${number}49=${from}|${fields.includes("|52=") ? "" : `52=${TIME}|`}56=${to}|`,
  );

/** Without the envelope, names and times, which seldom are the point. */
export const brief = (bytes: string) => pipes(bytes).replace(/(?<=^|\|)(?:8|9|10|49|52|56|122)=[^|]*\|/g, "");

export const tagValue = (bytes: string, tag: number) => new RegExp(`(?:^|\\|)${tag}=([^|]*)`).exec(pipes(bytes))?.[1];

export const REPORT = "6=0|14=0|17=E1|37=O1|39=0|54=1|55=ACME|150=0|151=100|";
export const ORDER = `40=2|44=10|38=100|54=1|55=ACME|60=${TIME}|`;
export const POSS_DUP = `43=Y|122=${TIME}|`;

export const report = (number: number, header = "") => `35=8|34=${number}|${header}11=R${number}|${REPORT}`;
