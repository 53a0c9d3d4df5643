import type { Findings } from "../findings.ts";
import { type Logged, valueAt } from "../log/logged.ts";
import { MsgType, NEW_ORDER_TYPES, REPORT_TYPES, Tag } from "../tags.ts";
import type { End } from "./ends.ts";

/** A message with the services that get a row for it: one of them, or both. */
export interface Paired extends Logged {
  sender?: End;
  receiver?: End;
}

/** A session as one of its sides names it. */
interface Names {
  own: string;
  peer: string;
  ownSub: string;
  peerSub: string;
}

const sendersNames = (message: Logged): Names => ({
  own: valueAt(message, Tag.SenderCompID),
  peer: valueAt(message, Tag.TargetCompID),
  ownSub: valueAt(message, Tag.SenderSubID),
  peerSub: valueAt(message, Tag.TargetSubID),
});
const reversed = ({ own, peer, ownSub, peerSub }: Names) => ({
  own: peer,
  peer: own,
  ownSub: peerSub,
  peerSub: ownSub,
});
const keyOf = ({ own, peer, ownSub, peerSub }: Names) => [own, peer, ownSub, peerSub].join("\x01");
const shown = (name: string, sub: string) => `${name || "(no CompID)"}${sub && `/${sub}`}`.slice(0, 80);

/** Where both ends are given and the server is a simulator, the client's rows drive it. */
export function withRows(message: Logged, sender: End | undefined, receiver: End | undefined): Paired {
  const { frame, source, at } = message;
  return {
    frame,
    source,
    at,
    sender: receiver && sender?.isSimulator ? undefined : sender,
    receiver: sender && receiver?.isSimulator ? undefined : receiver,
  };
}

/** `VENUE|CLIENT` for each side that accepted its connection, by who logged on or ordered first. */
function acceptorsIn(messages: readonly Logged[]): Set<string> {
  const acceptors = new Set<string>();
  const rank = (type: string) =>
    type === MsgType.Logon || NEW_ORDER_TYPES.has(type) || REPORT_TYPES.has(type) ? 0 : 1;
  for (const wanted of [0, 1]) {
    for (const message of messages) {
      const type = valueAt(message, Tag.MsgType);
      if (rank(type) !== wanted) continue;
      const [sender, target] = [valueAt(message, Tag.SenderCompID), valueAt(message, Tag.TargetCompID)];
      const [forth, back] = [`${sender}|${target}`, `${target}|${sender}`];
      if (!acceptors.has(forth) && !acceptors.has(back)) acceptors.add(REPORT_TYPES.has(type) ? forth : back);
    }
  }
  return acceptors;
}

class Pairing {
  private readonly logons = new Set<string>();
  private acceptors: Set<string> | undefined;

  constructor(
    private readonly ends: readonly End[],
    private readonly messages: readonly Logged[],
  ) {
    for (const message of messages) {
      if (valueAt(message, Tag.MsgType) !== MsgType.Logon) continue;
      const names = sendersNames(message);
      this.logons.add(keyOf(names)).add(keyOf(reversed(names)));
    }
  }

  /** Those that fit best. */
  endsNamed(names: Names, version: string): End[] {
    const clients = this.clientsNamed(names);
    const fitting = clients.length ? clients : this.ends.filter((end) => end.isServer && this.serves(end, names));
    const same = (end: End, setting: string, name: string) => Number(end.setting(setting) === name);
    const scoreOf = (end: End) =>
      4 * Number(end.beginString === version) +
      (end.isServer
        ? 2 * same(end, "senderCompID", names.own) + same(end, "targetCompID", names.peer)
        : same(end, "senderSubID", names.ownSub) + same(end, "targetSubID", names.peerSub));
    const best = Math.max(...fitting.map(scoreOf));
    return fitting.filter((end) => scoreOf(end) === best);
  }

  private clientsNamed(names: Names): End[] {
    const named = this.ends.filter(
      (end) => !end.isServer && end.setting("senderCompID") === names.own && end.setting("targetCompID") === names.peer,
    );
    // A sub-ID that never logged on is a trader's, within the one session.
    if (named.length === 1 && !this.logons.has(keyOf(names))) return named;
    const agrees = (given: string, logged: string) => !given || !logged || given === logged;
    return named.filter(
      (end) => agrees(end.setting("senderSubID"), names.ownSub) && agrees(end.setting("targetSubID"), names.peerSub),
    );
  }

  private serves(server: End, { own, peer }: Names): boolean {
    const [name, clients] = [server.setting("senderCompID"), server.setting("targetCompID")];
    // A simulator that has clients among the services is there for them, and not for strangers.
    const isItsClient = (end: End) => !end.isServer && (!name || end.setting("targetCompID") === name);
    if (!own || !peer || (server.isSimulator && this.ends.some(isItsClient))) return false;
    if (clients && server.flag("checkCompIDs", false) && !clients.split(/\s*,\s*/).includes(peer)) return false;
    if (name) return name === own;
    this.acceptors ??= acceptorsIn(this.messages);
    return this.acceptors.has(`${own}|${peer}`);
  }
}

/** Gives each message of a log to its services, by CompIDs, then version, then sub-IDs. */
export function pairByCompId(messages: readonly Logged[], ends: readonly End[], findings: Findings): Paired[] {
  const pairing = new Pairing(ends, messages);
  const known = new Map<string, [End[], End[]]>();
  const paired: Paired[] = [];
  for (const message of messages) {
    const [names, version] = [sendersNames(message), valueAt(message, Tag.BeginString)];
    const key = version + keyOf(names);
    const fits = known.get(key) ?? [pairing.endsNamed(names, version), pairing.endsNamed(reversed(names), version)];
    known.set(key, fits);
    const [[sender], [receiver]] = fits;
    const note = (sentence: string) => findings.note(message.source, sentence);
    if (!sender && !receiver) {
      const sides = [shown(names.own, names.ownSub), shown(names.peer, names.peerSub)].sort();
      findings.leftOut.unpaired++;
      note(`No service has the CompIDs of the session between ${sides.join(" and ")}, so its message is left out.`);
      continue;
    }
    for (const [end, rival] of fits) {
      if (end && rival) note(`"${end.name}" and "${rival.name}" both fit this message. It is given to "${end.name}".`);
      if (end?.beginString && end.beginString !== version) {
        note(`The message is ${version}, and "${end.name}" speaks ${end.beginString}.`);
      }
    }
    paired.push(withRows(message, sender, receiver));
  }
  return paired;
}
