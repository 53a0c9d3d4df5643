import type { Cause, CauseKind } from "./diagnosis.ts";
import { asSignature, generalPaths, generalText, type KnownWords } from "./general-text.ts";

const LONGEST_SENTENCE = 500;

const FAILED_RECEIVE = /^"([^"]{0,200})" received no (?:matching )?(\S+) (?:within|yet)/;
const NEAREST = /The nearest differs in (.{1,600}?)(?: and \d+ more)?\.(?: |$)/;

/** To stand beside a cause. The message with the fewest failed fields may not be the one that the cause blames. */
export function reasonBeside(reason: string, blamedId: number | undefined, nearestId: number | undefined): string {
  return blamedId === undefined || blamedId === nearestId ? reason : reason.replace(NEAREST, "").trimEnd();
}

const SERVICE = /(?:^|service |on )"([^"]{1,200})"|^Nothing was sent: (\S+) (?:is|has) /g;

const KINDS: [RegExp, CauseKind][] = [
  [/^The run was stopped/, "stopped"],
  [/^Counted \d/, "count"],
  [/^\d+ messages? came that no row matched/, "unexpected"],
  [/\b(?:is not (?:connected|logged on|running)|has no (?:client|connection)|no client is logged on)/, "disconnected"],
];

export const signatures = {
  differs: (name: string, service: string, fields: string) => `${name} on "${service}" differs in ${fields}.`,
  early: (name: string, service: string) => `${name} came on "${service}" before the checkpoint.`,
  missing: (name: string, service: string) => `No ${name} came on "${service}".`,
  disconnected: (service: string) => `The connection of "${service}" was down.`,
};

/** All that the wording of a failed receive tells, for a report that has no diagnosis. */
function ofFailedReceive(reason: string, service: string, name: string): [CauseKind, string] {
  if (reason.includes("One that matches came before the checkpoint")) return ["early", signatures.early(name, service)];
  const refusal = reason.split("The service rejected one: ")[1];
  if (refusal) return ["refused", `"${service}" refused the ${name}: ${generalText(refusal)}`];
  if (reason.includes("The service is not connected.")) return ["disconnected", signatures.disconnected(service)];
  const paths = NEAREST.exec(reason)?.[1]?.split(", ");
  if (!paths) return ["missing", signatures.missing(name, service)];
  return ["differs", signatures.differs(name, service, generalPaths(paths).join(", "))];
}

/** A cause from a failure's own words, for rows that are not analysed and for reports of older releases. */
export function causeOfReason({ action, reason }: { action?: string; reason: string }, known?: KnownWords): Cause {
  const text = reason.slice(0, 4 * LONGEST_SENTENCE);
  const line = text.replace(/\s*\n\s*/g, " ");
  const sentence = line.length > LONGEST_SENTENCE ? `${line.slice(0, LONGEST_SENTENCE - 1)}…` : line;
  const [, service, name] = FAILED_RECEIVE.exec(text) ?? [];
  if (service !== undefined && name) {
    const [kind, signature] = ofFailedReceive(text, service, name);
    return { kind, sentence, signature: asSignature(signature) };
  }
  const kind = KINDS.find(([pattern]) => pattern.test(text))?.[1] ?? "other";
  const names = [...(known?.names ?? []), ...[...line.matchAll(SERVICE)].map((match) => match[1] ?? match[2] ?? "")];
  const general = generalText(line, { ...known, names }).replace(/^… messages? came/, "Messages came");
  return { kind, sentence, signature: asSignature(action && kind !== "stopped" ? `${action}: ${general}` : general) };
}
