import { asSignature, type Cause, type CauseKind, generalText, signatures } from "@tarpon/shared/analysis";
import { formatDuration } from "@tarpon/shared/report";
import type { Lead } from "./lead.ts";
import { differencesText, ended, generalDifferences, idText, quoted, rejectionText, requestText } from "./wording.ts";

type Words = [kind: CauseKind, sentence: string, signature?: string];

function lateness({ wish, find }: Lead): string {
  const by = formatDuration(Math.max(find.at - wish.deadline, 1) / 1e6);
  return wish.timeout ? `${by} after the timeout of ${wish.timeout} ms` : `${by} after the row, which has no #timeout`;
}

function unrelated({ message, request, wish, find }: Lead): Words {
  const opening = `This ${message.name}`;
  if (find.isTaken) return ["unrelated", `${opening} was matched by an earlier row.`];
  const id = message.ids.find(([name]) => wish.ids.some((wanted) => wanted[0] === name));
  if (id) return ["unrelated", `${opening} has ${idText(id)}, which is not the row's.`];
  if (!request) return ["unrelated", `${opening} names nothing that the row asks for.`];
  const whose = request.caseOrder === wish.caseOrder ? "" : ", in another case";
  return ["unrelated", `${opening} answers the ${requestText(request, wish.service)}${whose}.`];
}

function refused({ message, wish }: Lead): Words {
  const { rejected } = message.traffic;
  if (rejected === undefined) {
    const sentence = `The ${message.name} came, but "${message.service}" kept it from the rows, as a possible duplicate or by its settings.`;
    return ["refused", sentence];
  }
  const opening = `"${message.service}" refused the ${wish.name}`;
  const general = generalText(rejected, { values: message.ids.map(([, value]) => value) });
  return ["refused", ended(`${opening} when it came: ${quoted(rejected)}`), `${opening}: ${general}`];
}

function rejected(lead: Lead): Words {
  const { request, wish, find } = lead;
  const { particular, general } = rejectionText(lead);
  const what = request ? requestText(request, wish.service) : "request";
  const verb = lead.isRequestGuessed ? "was probably rejected" : "was rejected";
  const when = find.timing === "late" ? ` That came ${lateness(lead)}.` : "";
  const signature = `${request?.message.name ?? "A request"} was rejected${general}`;
  return ["rejected", `The ${what} ${verb}${particular}${when}`, signature];
}

function misplaced(lead: Lead): Words {
  const { message, wish, find, isExact } = lead;
  const { name, service } = wish;
  const opening = `${isExact ? "A matching" : "The"} ${message.name} came`;
  const also = isExact ? "" : `, and ${differencesText(lead)}`;
  const late = find.timing === "late";
  if (lead.isElsewhere) {
    const where = `on "${message.service}", not on "${service}"`;
    return ["elsewhere", `${opening} ${where}${late ? `, ${lateness(lead)}` : ""}${also}.`, `${name} came ${where}.`];
  }
  if (late) {
    const general = isExact ? "" : `, and differs in ${generalDifferences(lead)}`;
    return [
      "late",
      `${opening} ${lateness(lead)}${also}.`,
      `${name} came on "${service}" after the timeout${general}.`,
    ];
  }
  const taken = find.isTaken ? ", where an earlier row matched it, and none after" : "";
  const sentence = `${opening} before the checkpoint "${wish.checkpointName}"${taken}${also}.`;
  return ["early", sentence, signatures.early(name, service)];
}

function differs(lead: Lead): Words {
  const { message, wish } = lead;
  const opening = lead.owner === "row" ? `The ${message.name} came, but` : `In the nearest ${message.name},`;
  const signature = signatures.differs(wish.name, wish.service, generalDifferences(lead));
  return ["differs", `${opening} ${differencesText(lead)}.`, signature];
}

function wordsOf(lead: Lead): Words {
  const { message, wish, find, owner, isExact, isElsewhere, fields } = lead;
  const isWithheld = message.traffic.rejected !== undefined || message.traffic.unreceivable === true;
  const isJustEarly = isExact && find.timing === "early" && !isElsewhere;
  if (isJustEarly && !isWithheld) return misplaced(lead);
  if (owner === "another" || find.isTaken) return unrelated(lead);
  if (isWithheld) {
    if (isExact && find.timing === "late" && !isElsewhere) return misplaced(lead);
    const isMeant = fields !== undefined || (owner === "row" && message.traffic.rejected !== undefined);
    if (isMeant && !isElsewhere && find.timing !== "early") return refused(lead);
    return lead.rejection ? rejected(lead) : unrelated(lead);
  }
  if (lead.rejection) return rejected(lead);
  const isInPlace = !isElsewhere && find.timing === "inTime";
  if (fields && isInPlace) return lead.failsKey && owner !== "row" ? unrelated(lead) : differs(lead);
  // What a checkpoint shuts out, and does not match either, is most likely the order's earlier report.
  if (fields && (isExact || (owner === "row" && find.timing !== "early"))) return misplaced(lead);
  if (fields) return ["unrelated", `This ${message.name} neither matches nor came where the row looked.`];
  if (!isInPlace || owner !== "row") return unrelated(lead);
  return ["missing", `No ${wish.name} came on "${wish.service}": ${message.name} came instead.`];
}

/** The failure's cause, supposing that this is the message that the row meant. */
export function causeFrom(lead: Lead): Cause {
  const [kind, sentence, signature = sentence] = wordsOf(lead);
  return { kind, sentence, signature: asSignature(signature), messageId: lead.message.id };
}
