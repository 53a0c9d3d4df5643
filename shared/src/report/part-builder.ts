import type { ServiceEvent } from "../services/declaration.ts";
import { JsonList } from "./json-list.ts";
import type { ActionRecord, MessageRecord } from "./model.ts";
import { PARTS_FORMAT, type PartHead, type PartInfo, peerOf, SECTIONS } from "./parts.ts";

const encoder = new TextEncoder();
const MAX_LINKS = 24;

function concat(pieces: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

const OPEN_LINE = encoder.encode("\n[");
const CLOSE_LINE = encoder.encode("]");

/** Gathers the records of one part after another. */
export class PartBuilder {
  private readonly lists = { actions: new JsonList(), messages: new JsonList(), serviceEvents: new JsonList() };
  private tally = { failedActions: 0, conditionalActions: 0, rejectedMessages: 0 };
  private messageIds?: [number, number];
  private links: PartInfo["links"] = [];

  get size(): number {
    return this.lists.actions.length + this.lists.messages.length + this.lists.serviceEvents.length;
  }

  addAction(action: ActionRecord): void {
    this.lists.actions.add(action);
    if (action.status === "FAILED") this.tally.failedActions++;
    else if (action.status === "CONDITIONALLY_PASSED") this.tally.conditionalActions++;
  }

  addMessage(message: MessageRecord): void {
    this.lists.messages.add(message);
    if (message.rejected !== undefined) this.tally.rejectedMessages++;
    this.noteLink(message.service, peerOf(message));
    this.messageIds ??= [message.id, message.id];
    if (message.id < this.messageIds[0]) this.messageIds[0] = message.id;
    if (message.id > this.messageIds[1]) this.messageIds[1] = message.id;
  }

  private noteLink(service: string, peer: string): void {
    for (const link of this.links) if (link[0] === service && link[1] === peer) return;
    if (this.links.length < MAX_LINKS) this.links.push([service, peer]);
  }

  addServiceEvent(event: ServiceEvent): void {
    this.lists.serviceEvents.add(event);
  }

  /** The part, uncompressed. The builder is then empty. */
  take(number: number, testCase: PartHead["case"]): { info: PartInfo; bytes: Uint8Array } {
    const { actions, messages, serviceEvents } = this.lists;
    const info: PartInfo = {
      number,
      order: testCase?.order ?? 0,
      actions: actions.count,
      messages: messages.count,
      serviceEvents: serviceEvents.count,
      ...this.tally,
      messageIds: this.messageIds,
      links: this.links,
    };
    this.tally = { failedActions: 0, conditionalActions: 0, rejectedMessages: 0 };
    this.messageIds = undefined;
    this.links = [];
    const head: PartHead = { format: PARTS_FORMAT, info, case: testCase };
    const lines = SECTIONS.flatMap((section) => [OPEN_LINE, this.lists[section].take(), CLOSE_LINE]);
    return { info, bytes: concat([encoder.encode(JSON.stringify(head)), ...lines]) };
  }
}
