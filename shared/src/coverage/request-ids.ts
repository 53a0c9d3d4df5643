import { MASK, type PlainFields } from "../message/index.ts";
import type { MessageRecord } from "../report/model.ts";
import { entryOf } from "./model.ts";

// Which fields tie a reply to its request. Names are compared in lower case, without `_` and `-`.

/** These name one exchange, whatever else the message holds. */
const EXCHANGE_IDS = ["requestnumber", "requestid", "reqid", "correlationid"];
/** Such as TestReqID and MDReqID. Only a request owns one: other messages quote it. */
const TYPED_REQUEST_ID = /.req(?:uest)?id$/;
/** The first that a request has is its own. OrigClOrdID is not here, so an order's fill never answers its cancel. */
const SUBJECT_IDS = [
  ...["userrefnum", "replacementordertoken", "ordertoken", "clordid", "clientorderid"],
  ...["listid", "crossid", "quoteid", "tradereportid", "allocid", "emailthreadid", "id"],
];
const SEQUENCE_FIELDS = ["msgseqnum", "refseqnum", "businessrejectrefid", "possdupflag", "exectype"];
const WANTED = new Set([...EXCHANGE_IDS, ...SUBJECT_IDS, ...SEQUENCE_FIELDS]);

const REQUEST_NAME = /Req(?:uest)?$|^RequestFor/;
const REPLY_NAME = /^(?:ExecutionReport|Heartbeat)$|(?:Reject|Ack|Acknowledgement|Response|Reply)$/;

/** Requests that bear no id, of which a session has one open at a time, and their replies. */
const SESSION_EXCHANGES: Record<string, readonly string[]> = {
  Logon: ["Logon", "LogonReply", "LogonResponse", "Logout", "Reject"],
  LoginRequest: ["LoginResponse"],
  LoginRequestPacket: ["LoginAcceptedPacket", "LoginRejectPacket"],
  ReplayRequest: ["ReplayResponse"],
  AccountQueryRequest: ["AccountQueryResponse"],
};

/** OUCH's cancel and modify bear their order's own id, so its acceptance and fills must not answer them. */
const AMENDMENT = /^(?:Cancel|Modify)Order$/;
const ANSWER_TO_AMENDMENT = /Cancel|Modified|Reject/;

export type Ids = ReadonlyMap<string, string>;

const MOST_REMEMBERED_NAMES = 20_000;
const plainNames = new Map<string, string>();

/** Empty for a field that plays no part. */
function plainName(name: string): string {
  if (plainNames.size > MOST_REMEMBERED_NAMES) plainNames.clear();
  return entryOf(plainNames, name, () => {
    const plain = name.toLowerCase().replace(/[_-]/g, "");
    return WANTED.has(plain) || TYPED_REQUEST_ID.test(plain) ? plain : "";
  });
}

/** From the message and its components. Those in a group belong to an entry. */
export function idsOf(fields: PlainFields, ids = new Map<string, string>()): Ids {
  for (const name in fields) {
    const value = fields[name];
    if (typeof value === "string") {
      const plain = plainName(name);
      if (plain && value.trim() && value !== MASK && !ids.has(plain)) ids.set(plain, value);
    } else if (value && !Array.isArray(value)) idsOf(value, ids);
  }
  return ids;
}

const keyOf = (name: string, ids: Ids) => `${name}=${ids.get(name)}`;
const typedIdsIn = (ids: Ids) => [...ids.keys()].filter((name) => TYPED_REQUEST_ID.test(name));

export const isReplyByName = (name: string) => REPLY_NAME.test(name);
export const isSessionRequest = (name: string) => Object.hasOwn(SESSION_EXCHANGES, name);

/** What its reply will be found by. Undefined for a message that awaits none, as far as can be told. */
export function requestKey({ name }: MessageRecord, ids: Ids): string | undefined {
  if (isSessionRequest(name)) return `session=${name}`;
  const candidates = [
    ...(isReplyByName(name) ? ["requestnumber"] : EXCHANGE_IDS),
    ...(REQUEST_NAME.test(name) ? typedIdsIn(ids) : []),
    ...(isReplyByName(name) ? [] : SUBJECT_IDS),
  ];
  const own = candidates.find((each) => ids.has(each));
  return own && keyOf(own, ids);
}

/** The keys of the requests that it may answer, the most telling first. */
export function replyKeys({ name }: MessageRecord, ids: Ids): string[] {
  const referred = ids.get("businessrejectrefid");
  const names = [...EXCHANGE_IDS, ...(REQUEST_NAME.test(name) ? [] : typedIdsIn(ids)), ...SUBJECT_IDS];
  return [
    ...names.filter((each) => ids.has(each)).map((each) => keyOf(each, ids)),
    ...(referred ? SUBJECT_IDS.map((each) => `${each}=${referred}`) : []),
    ...Object.keys(SESSION_EXCHANGES)
      .filter((request) => SESSION_EXCHANGES[request]?.includes(name))
      .map((request) => `session=${request}`),
  ];
}

export const mayAnswer = (request: string, reply: string) =>
  !AMENDMENT.test(request) || ANSWER_TO_AMENDMENT.test(reply);
