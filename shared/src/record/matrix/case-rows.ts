import type { MessageDefinition } from "../../dictionary/index.ts";
import type { Findings } from "../findings.ts";
import type { Chains, Origin } from "../flow/chains.ts";
import type { End } from "../flow/ends.ts";
import { type Exchange, textAt } from "../flow/exchange.ts";
import { allFields, type Field, labelOf } from "../layout.ts";
import { MsgType, SESSION_TAGS, Tag } from "../tags.ts";
import { type CellScope, cellOf } from "./cells.ts";
import { whyDirty, whyRefused } from "./doubts.ts";
import { Echoes } from "./echoes.ts";
import { fillRow, type Row, type RowScope } from "./fill-row.ts";
import type { Use } from "./literals.ts";
import { pathsIn } from "./places.ts";
import type { Secrets } from "./secrets.ts";
import { nounOf, type Wording } from "./wording.ts";

export interface Setting {
  chains: Chains;
  secrets: Secrets;
  wording: Wording;
  findings: Findings;
  timeout: number;
  settle: number;
}

const LONGEST_EXTRA_WAIT = 600_000;
const NOT_RECORDED = "not recorded";

const rowOf = (cells: Record<string, string>): Row => new Map(Object.entries(cells));

/** Whether a row states the field, where its session would otherwise fill it in or take it for granted. */
function isStated(field: Field, end: End, use: Use): boolean {
  const { tag, text } = field;
  if (tag === (use === "receive" ? Tag.SenderCompID : Tag.TargetCompID)) return end.isServer;
  if (SESSION_TAGS.has(tag) || (tag === Tag.PossDupFlag && text === "Y")) return false;
  const isOwnName = (sub: number, setting: string) => tag === sub && (end.isServer || text === end.setting(setting));
  if (use === "receive") return true;
  const isStale = tag === Tag.LastMsgSeqNumProcessed || field.path[0]?.name === "trailer";
  return !isStale && !isOwnName(Tag.SenderSubID, "senderSubID") && !isOwnName(Tag.TargetSubID, "targetSubID");
}

/** The rows of one test case. */
export class CaseRows {
  /** Statics and checkpoints, which go first. */
  private readonly opening = new Map<string, Row>();
  private readonly rows: Row[] = [];
  private readonly uses = new Map<string, number>();
  /** The first row of each message so far. */
  private readonly written = new Map<Exchange, { row: Row; isDirty: boolean; paths?: Map<Field, string> }>();
  private readonly echoes = new Echoes();
  /** For each service that sends, how many Rejects its rows receive. */
  private readonly rejects = new Map<End, number>();
  private lastTime = 0;

  constructor(private readonly setting: Setting) {}

  write(exchanges: readonly Exchange[], id: string): Row[] {
    const { wording, settle } = this.setting;
    for (const exchange of exchanges) {
      if (exchange.sender) this.send(exchange, exchange.sender);
      if (exchange.sender) this.echoes.add(exchange);
      if (exchange.receiver) this.receive(exchange, exchange.receiver);
      if (!exchange.sender) this.echoes.add(exchange);
      this.lastTime = exchange.at;
    }
    const nothingElse = { "#fail_on_unexpected_message": "y", "#fail_on_refused_message": "y" };
    const start = { "#id": id, "#description": wording.ofCase(exchanges), ...nothingElse };
    const pause = { "#description": "Time for an answer too many", "#action": "Sleep", "#timeout": String(settle) };
    return [
      rowOf({ ...start, "#action": "test case start" }),
      ...this.opening.values(),
      ...this.rows,
      ...(settle ? [rowOf(pause)] : []),
      ...[...this.rejects].map(([end, count]) => this.countOfRejects(end, count)),
      rowOf({ "#action": "test case end" }),
    ];
  }

  /** `#fail_on_unexpected_message` does not see a session's Reject. */
  private countOfRejects(end: End, count: number): Row {
    return rowOf({
      "#description": count ? "Nothing else is rejected" : "Nothing is rejected",
      "#action": "countFilter",
      "#service_name": end.name,
      "#messages_count": String(count),
      IsAdmin: "true",
      IsIgnore: "false",
      MessageTypes: end.layout.typeOf(MsgType.Reject)?.name ?? "Reject",
    });
  }

  private newName(noun: string): string {
    const count = (this.uses.get(noun) ?? 0) + 1;
    this.uses.set(noun, count);
    return `${noun}${/\d$/.test(noun) ? "_" : ""}${count}`;
  }

  /** A row gets its name when another first needs it. */
  private nameOf(row: Row, exchange: Exchange): string {
    const request = exchange.sender ? undefined : this.setting.chains.requests.get(exchange);
    const answered = request && this.written.get(request)?.row.get("#reference");
    const name = row.get("#reference") ?? (answered ? `${answered}_reply` : this.newName(nounOf(exchange)));
    row.set("#reference", name);
    return name;
  }

  private referenceTo = ({ exchange, field }: Origin): string | undefined => {
    const earlier = this.written.get(exchange);
    if (!earlier) return undefined;
    earlier.paths ??= pathsIn(exchange.fields, exchange.definition, earlier.isDirty);
    return `\${${this.nameOf(earlier.row, exchange)}.${earlier.paths.get(field)}}`;
  };

  private scopeOf(exchange: Exchange, end: End, use: Use): RowScope {
    const { chains, secrets, findings } = this.setting;
    const standInFor = (field: Field) => {
      const name = field.name.replace(/\W/g, "").replace(/^(?=\d)/, "Tag");
      const cells = { "#reference": name, "#static_type": "String", "#static_value": NOT_RECORDED };
      this.opening.set(
        name,
        rowOf({ "#description": `Give it with --static ${name}=...`, "#action": "SetStatic", ...cells }),
      );
      findings.note(
        exchange.source,
        `${labelOf(field)} holds a secret, and is not written. Run with --static ${name}=VALUE.`,
      );
      return `%{${name}}`;
    };
    const addPart = (noun: string, fill: (part: Row) => void) => {
      const [part, name]: [Row, string] = [new Map(), this.newName(noun)];
      fill(part.set("#reference", name));
      this.rows.push(part);
      return name;
    };
    const { lengthTags } = end.layout;
    const { echoes, referenceTo } = this;
    return { exchange, use, chains, echoes, secrets, findings, lengthTags, referenceTo, standInFor, addPart };
  }

  private messageRow(exchange: Exchange, end: End, use: Use, definition: MessageDefinition): Row {
    const { line, messageId } = exchange.source;
    return rowOf({
      "#description": this.setting.wording.ofRow(exchange),
      "#action": use,
      "#service_name": end.name,
      "#message_type": definition.name,
      [line ? "~line" : "~message"]: String(line ?? messageId),
    });
  }

  private send(exchange: Exchange, end: End): void {
    const { findings } = this.setting;
    const { definition, source } = exchange;
    const fields = exchange.fields.filter((field) => isStated(field, end, "send"));
    const reasons = whyDirty(fields, definition.name, end);
    for (const reason of reasons) findings.note(source, `${reason}, so the row is a sendDirty.`);
    const use = reasons.length ? "sendDirty" : "send";
    const row = this.messageRow(exchange, end, use, definition);
    this.nameOf(row, exchange);
    fillRow(row, fields, definition, this.scopeOf(exchange, end, use));
    this.rows.push(row);
    this.written.set(exchange, { row, isDirty: use === "sendDirty" });
    if (!this.rejects.has(end)) this.rejects.set(end, 0);
  }

  private receive(exchange: Exchange, end: End): void {
    const { findings, timeout } = this.setting;
    const { source, code } = exchange;
    const definition = end.layout.typeOf(code) as MessageDefinition;
    const all = definition === exchange.definition ? exchange.fields : this.rearranged(exchange, end, definition);
    for (const reason of whyRefused(all, definition.name, end)) findings.note(source, reason);
    const fields = all.filter((field) => isStated(field, end, "receive"));
    const scope = this.scopeOf(exchange, end, "receive");
    const row = this.messageRow(exchange, end, "receive", definition);
    const delay = this.lastTime && Math.floor((exchange.at - this.lastTime) / 1000) * 1000;
    row.set("#timeout", String(timeout + Math.min(Math.max(delay, 0), LONGEST_EXTRA_WAIT)));
    row.set("#check_point", this.checkpointFor(exchange, end)).set("#fail_unexpected", "A");
    if (allFields(fields).some(({ entries = [] }) => entries.length > 1)) row.set("#check_groups_order", "y");
    fillRow(row, fields, definition, scope);
    this.rows.push(row);
    if (!exchange.sender) this.written.set(exchange, { row, isDirty: false });
    if (code === MsgType.Reject) this.rejects.set(end, (this.rejects.get(end) ?? 0) + 1);
    this.checkForeign(row, fields, end, scope);
  }

  /** The fields by the receiver's own dictionary, with their ids still linked. */
  private rearranged({ fields }: Exchange, end: End, definition: MessageDefinition): Field[] {
    const { origins } = this.setting.chains;
    const sent = allFields(fields);
    const own = end.layout.arrange(definition, sent);
    for (const [at, field] of allFields(own).entries()) {
      const origin = origins.get(sent[at] as Field);
      if (origin) origins.set(field, origin);
    }
    return own;
  }

  /** It moves past each match, so that each row takes a message of its own, in order. Clients of a server race. */
  private checkpointFor(exchange: Exchange, end: End): string {
    const key = `!${end.isServer ? textAt(exchange, Tag.SenderCompID) : ""}`;
    const row =
      this.opening.get(key) ??
      rowOf({
        "#description": "Each row takes the next message",
        "#action": "GetCheckPoint",
        "#reference": `!${this.newName("next").replace(/^next1$/, "next")}`,
      });
    this.opening.set(key, row);
    return row.get("#reference") as string;
  }

  /** `receive` sees only the dictionary's fields. `WaitMessage` sees the others, outside groups. */
  private checkForeign(received: Row, fields: readonly Field[], end: End, scope: CellScope): void {
    const { exchange } = scope;
    const foreign = allFields(fields).filter(({ definition, text }) => !definition && text);
    if (!foreign.length) return;
    const row = rowOf({ "#description": "Its fields that the dictionary lacks", "#action": "WaitMessage" });
    const topLevel = new Set(exchange.code === MsgType.Reject ? [] : fields);
    for (const field of foreign) {
      const isChecked = topLevel.has(field);
      if (isChecked) row.set(field.name, cellOf(field, scope));
      const fate = isChecked ? "so a WaitMessage row checks it" : "and no row can check it there";
      const sentence = `${labelOf(field)} is not in the dictionary's ${exchange.definition.name}, ${fate}.`;
      this.setting.findings.note(exchange.source, sentence);
    }
    if (!foreign.some((field) => topLevel.has(field))) return;
    row.set("#service_name", end.name).set("#timeout", "0");
    if (end.isServer) row.set("SenderCompID", received.get("SenderCompID") ?? "");
    this.rows.push(row.set("MsgSeqNum", `\${${this.nameOf(received, exchange)}.header.MsgSeqNum}`));
  }
}
