import type { Outline } from "../contracts/coverage.ts";
import type { MessageRecord } from "../report/model.ts";
import type { Ledger } from "./counters.ts";
import { Histogram } from "./histogram.ts";
import { entryOf, type RequestTally } from "./model.ts";
import { type Ids, idsOf, isReplyByName, isSessionRequest, mayAnswer, replyKeys, requestKey } from "./request-ids.ts";

/** A first reply that takes longer tells of the market, as when a resting order fills, and not of the system. */
export const LATE_MICROS = 60_000_000;
export const MAX_OPEN_REQUESTS = 500_000;
/** How many sequence numbers back a Reject can name a message. */
const REMEMBERED_NUMBERS = 65_536;
/** How many open requests with one id a reply looks through. */
const MOST_RIVALS = 100;

interface RequestType extends Omit<RequestTally, "replies"> {
  replies: Map<string, Histogram>;
}

interface Request {
  type: RequestType;
  at: number;
  caseOrder: number;
  key: string | undefined;
  number: number;
  /** Where it is counted until it is answered. */
  countedAs: "unanswered" | "untimed" | undefined;
  isOpen: boolean;
}

/** The requests that share a key, oldest first. Those before `next` are closed. */
interface Queue {
  requests: Request[];
  next: number;
}

interface Session {
  byKey: Map<string, Queue>;
  byNumber: Map<number, Request>;
}

function execTypeName(outline: Outline | null, message: string, value: string): string {
  const structure = outline?.messages.find(({ name }) => name === message)?.structure ?? -1;
  const values = outline?.structures[structure]?.find(({ name }) => name === "ExecType")?.values ?? -1;
  return outline?.enums[values]?.find((each) => each.value === value)?.name ?? value;
}

/** Pairs each request of a client with the first reply that bears its id. */
export class Pairing {
  private readonly sessions = new Map<string, Session>();
  private readonly types = new Map<string, RequestType>();
  private readonly replyNames = new Map<string, string>();
  private open = 0;

  constructor(private readonly ledger: Ledger) {}

  add(message: MessageRecord, caseOrder: number, outline: Outline | null): void {
    if (message.direction === "sent") this.ask(message, caseOrder);
    else this.answer(message, outline);
  }

  pack(): RequestTally[] {
    return [...this.types.values()]
      .filter(({ unanswered, late, untimed, replies }) => unanswered + late + untimed + replies.size > 0)
      .map((type) => ({ ...type, replies: [...type.replies].map(([reply, micros]) => [reply, micros.pack()]) }));
  }

  private ask(message: MessageRecord, caseOrder: number): void {
    const ids = idsOf(message.fields);
    const type = this.typeOf(message);
    if (!type || /^(?:true|Y)$/.test(ids.get("possdupflag") ?? "")) return;
    const session = entryOf(this.sessions, message.service, () => ({ byKey: new Map(), byNumber: new Map() }));
    let key = requestKey(message, ids);
    if (key && this.open >= MAX_OPEN_REQUESTS) {
      this.ledger.isCutShort = true;
      key = undefined;
    }
    const countedAs = key ? "unanswered" : message.admin || isReplyByName(message.name) ? undefined : "untimed";
    const number = Number(ids.get("msgseqnum"));
    const request: Request = { type, at: message.at, caseOrder, key, number, countedAs, isOpen: true };
    if (countedAs) type[countedAs]++;
    if (Number.isInteger(number)) session.byNumber.set(number % REMEMBERED_NUMBERS, request);
    if (key) this.enqueue(session, key, request);
  }

  private enqueue(session: Session, key: string, request: Request): void {
    // Cases reuse ids, and a new logon ends the wait for the last. What was not answered by then stays so.
    const isStale = (earlier: Request) =>
      earlier.caseOrder !== request.caseOrder || isSessionRequest(request.type.request);
    for (const earlier of this.rivals(session, key, 1).some(isStale) ? this.rivals(session, key, Infinity) : []) {
      if (earlier.isOpen) this.close(session, earlier);
    }
    entryOf(session.byKey, key, (): Queue => ({ requests: [], next: 0 })).requests.push(request);
    this.open++;
  }

  private rivals(session: Session, key: string, most = MOST_RIVALS): Request[] {
    const queue = session.byKey.get(key);
    return queue?.requests.slice(queue.next, queue.next + most) ?? [];
  }

  private close(session: Session, request: Request): void {
    request.isOpen = false;
    const queue = session.byKey.get(request.key ?? "");
    if (!queue) return;
    this.open--;
    while (queue.requests[queue.next]?.isOpen === false) queue.next++;
    if (queue.next === queue.requests.length) session.byKey.delete(request.key ?? "");
  }

  private requestOf(session: Session, reply: MessageRecord, ids: Ids): Request | undefined {
    const number = Number(ids.get("refseqnum"));
    const named = session.byNumber.get(number % REMEMBERED_NUMBERS);
    if (named?.number === number) return named.isOpen ? named : undefined;
    if (session.byKey.size === 0) return undefined;
    for (const key of replyKeys(reply, ids)) {
      const found = this.rivals(session, key).find(({ isOpen, type }) => isOpen && mayAnswer(type.request, reply.name));
      if (found) return found;
    }
    return undefined;
  }

  private answer(reply: MessageRecord, outline: Outline | null): void {
    const session = this.sessions.get(reply.service);
    if (!session) return;
    const ids = idsOf(reply.fields);
    const request = this.requestOf(session, reply, ids);
    if (!request) return;
    this.close(session, request);
    const { type, countedAs } = request;
    if (countedAs) type[countedAs]--;
    const micros = Math.max(0, Math.round(reply.at - request.at));
    if (micros > LATE_MICROS) {
      type.late++;
      return;
    }
    const name = this.nameOf(reply, ids.get("exectype"), outline);
    if (type.replies.has(name) || this.ledger.hasRoom()) entryOf(type.replies, name, () => new Histogram()).add(micros);
  }

  /** An acknowledgement, a refusal and a fill are all ExecutionReports, and take different times. */
  private nameOf({ namespace, name }: MessageRecord, execType: string | undefined, outline: Outline | null): string {
    if (execType === undefined) return name;
    const withType = () => `${name} (${execTypeName(outline, name, execType)})`;
    return entryOf(this.replyNames, `${namespace}\0${name}\0${execType}`, withType);
  }

  private typeOf({ namespace: dictionary, name: request }: MessageRecord): RequestType | undefined {
    const key = `${dictionary}\0${request}`;
    if (!this.types.has(key) && !this.ledger.hasRoom()) return undefined;
    const fresh = () => ({ dictionary, request, unanswered: 0, late: 0, untimed: 0, replies: new Map() });
    return entryOf(this.types, key, fresh);
  }
}
