import { asSignature, type Cause, generalText, signatures } from "@tarpon/shared/analysis";
import type { Lead } from "./lead.ts";
import type { Wish } from "./wish.ts";
import { differencesText, ended, idText, quoted, rejectionText, requestText } from "./wording.ts";

/** The state of the row's service when the row gave up. */
export interface Circumstances {
  isDown: boolean;
  /** Why it is down, or why it was for a part of the wait. */
  outage: string | undefined;
  /** Why a message could not be read, or is known to be missing. */
  loss: string | undefined;
}

const newest = (leads: readonly Lead[]) => leads.toSorted((a, b) => b.message.id - a.message.id)[0];

function neighboursNote(wish: Wish, leads: readonly Lead[]): string {
  const others = leads.filter((lead) => lead.fields && !lead.isElsewhere && lead.find.timing === "inTime");
  const [first] = others;
  if (!first) return "";
  const isOne = others.length === 1;
  const subject = isOne ? "The one that came" : "Those that came";
  if (others.every(({ find }) => find.isTaken)) return `${subject} ${isOne ? "was" : "were"} matched by earlier rows.`;
  const id = first.message.ids.find(([name]) => wish.ids.some((wanted) => wanted[0] === name));
  if (id) return isOne ? `${subject} has ${idText(id)}.` : `${subject} have other ids, such as ${idText(id)}.`;
  if (others.every(({ owner }) => owner === "another")) {
    return `${subject} ${isOne ? "answers another request" : "answer other requests"}.`;
  }
  return `In the nearest, ${differencesText(first)}.`;
}

/** An order that should have met this one may be the one that was rejected. */
function rejectionNote(wish: Wish, leads: readonly Lead[]): string {
  const lead = newest(
    leads.filter(({ rejection, request, find }) => rejection && !find.isTaken && request?.caseOrder === wish.caseOrder),
  );
  if (!lead?.request) return "";
  return `Another request, the ${requestText(lead.request, wish.service)}, was rejected${rejectionText(lead).particular}`;
}

function neverCame(wish: Wish, leads: readonly Lead[], isPartial: boolean): Cause {
  const { name, service, timeout, ids } = wish;
  const earlier = newest(leads.filter(({ fields, owner, isElsewhere }) => fields && owner === "row" && !isElsewhere));
  const isUnsure =
    !earlier && leads.some(({ fields, owner, isElsewhere }) => fields && owner === "unknown" && !isElsewhere);
  const which = `${earlier ? "further " : isUnsure ? "matching " : ""}${name}${ids[0] ? ` with ${idText(ids[0])}` : ""}`;
  const when = timeout ? `within ${timeout} ms` : "by then, and the row has no #timeout";
  const place = earlier?.find.isTaken ? "which an earlier row matched" : "before the checkpoint";
  const notes = [
    `No ${which} came on "${service}" ${when}.`,
    earlier ? `In the last one, ${place}, ${differencesText(earlier)}.` : neighboursNote(wish, leads),
    rejectionNote(wish, leads),
    isPartial ? "Not every message was looked at." : "",
  ];
  const signature = signatures.missing(earlier ? `further ${name}` : name, service);
  return { kind: "missing", sentence: notes.filter(Boolean).join(" "), signature: asSignature(signature) };
}

/** The cause when no message is to blame. */
export function causeOfAbsence(
  wish: Wish,
  leads: readonly Lead[],
  { isDown, outage, loss }: Circumstances,
  isPartial: boolean,
): Cause {
  const { name, service } = wish;
  if (isDown || outage) {
    const state = isDown ? "was not connected" : "lost its connection meanwhile";
    const sentence = ended(`No ${name} came, and "${service}" ${state}${outage ? `: ${quoted(outage)}` : ""}`);
    return { kind: "disconnected", sentence, signature: asSignature(signatures.disconnected(service)) };
  }
  if (loss === undefined) return neverCame(wish, leads, isPartial);
  const opening = `"${service}" lost or could not read a message, which may have been the ${name}`;
  return {
    kind: "refused",
    sentence: ended(`${opening}: ${quoted(loss)}`),
    signature: asSignature(`${opening}: ${generalText(loss)}`),
  };
}
