import { CellError } from "@tarpon/shared/matrix";
import { mapOf, toText } from "@tarpon/shared/message";
import type { ActionContext, ActionHandler } from "../../../engine/action-context.ts";
import type { SequenceNumbers } from "../../../services/service.ts";
import { SOH } from "../codec/tags.ts";
import { cell, fixClient, fixService, optionalSequenceNumber, optionalText } from "./cells.ts";

const asMap = ({ nextToSend, nextExpected }: SequenceNumbers) =>
  mapOf([
    ["NextSenderSeqNum", nextToSend],
    ["NextTargetSeqNum", nextExpected],
  ]);

const peerOf = (context: ActionContext) => optionalText(context, "TargetCompID");

export const sessionHandlers = {
  FIX_GetSeqNums: async (context) => asMap(await fixService(context).sequenceNumbersWith(peerOf(context))),

  async FIX_SetSeqNums(context) {
    const nextToSend = optionalSequenceNumber(context, "NextSenderSeqNum");
    const nextExpected = optionalSequenceNumber(context, "NextTargetSeqNum");
    if (!nextToSend && !nextExpected) throw new Error("Give NextSenderSeqNum, NextTargetSeqNum or both.");
    return asMap(await fixService(context).setSequenceNumbers({ peer: peerOf(context), nextToSend, nextExpected }));
  },

  async SendRawMessage(context) {
    const service = fixService(context);
    const bytes = service.context.codec.charset.encode(toText(cell(context, "RawMessage")).replaceAll("|", SOH));
    if (!bytes) throw new CellError("RawMessage", "It is empty.");
    return (await service.sendRaw(bytes)).message;
  },

  FIX_Disconnect: async (context) => void (await fixClient(context).disconnect(true)),

  retrieveMessages(context) {
    const first = optionalSequenceNumber(context, "begin") ?? 1;
    fixClient(context).showAgain(first, optionalSequenceNumber(context, "end") ?? Infinity);
    return undefined;
  },
} satisfies Record<string, ActionHandler>;
