import type { Findings } from "../findings.ts";
import { labelOf } from "../layout.ts";
import { MsgType, REPORT_TYPES } from "../tags.ts";
import type { Chains } from "./chains.ts";
import type { End } from "./ends.ts";
import { type Exchange, isRefusal } from "./exchange.ts";
import { idKindOf } from "./ids.ts";

/** A service's session sends its own Rejects. A server keeps from the rows what it has rejected. */
function leaveRejectsToSessions(exchanges: readonly Exchange[], { requests }: Chains, findings: Findings): void {
  for (const exchange of exchanges) {
    if (exchange.code !== MsgType.Reject) continue;
    const request = requests.get(exchange);
    if (request && exchange.sender?.isServer) request.receiver = undefined;
    if (request && !request.sender && !request.receiver) {
      findings.unreadable(request.source, `"${exchange.sender?.name}" rejected the message, so no row can see it.`);
    }
    exchange.sender = undefined;
    if (!request) exchange.receiver = undefined;
    if (!exchange.receiver) findings.leftOut.session++;
  }
}

/** Leaves out what no row could bring about, such as the fills of an order from before the log. */
export function replayable(exchanges: readonly Exchange[], chains: Chains, findings: Findings): Exchange[] {
  leaveRejectsToSessions(exchanges, chains, findings);
  const { partition, origins } = chains;
  const isPrompt = ({ sender, receiver }: Exchange) => sender !== undefined || receiver?.isServer === true;
  const prompted = new Set(exchanges.filter(isPrompt).map((exchange) => partition.rootOf(exchange)));
  const begun = new Set<Exchange>();
  const kept = exchanges.filter((exchange) => {
    const { sender, receiver, source, definition, code } = exchange;
    if (!sender && !receiver) return false;
    const chain = partition.rootOf(exchange);
    if (isPrompt(exchange)) begun.add(chain);
    // A request for a quote can open a chain, and a report cannot.
    if ((REPORT_TYPES.has(code) ? begun : prompted).has(chain)) return true;
    findings.leftOut.unprompted++;
    findings.note(
      source,
      `This ${definition.name} answers nothing that was recorded, and is left out. A case that gets one fails.`,
    );
    return false;
  });
  const givers = new Set(kept);
  for (const [field, { exchange }] of origins) if (!givers.has(exchange)) origins.delete(field);
  return kept;
}

function whyServerCannotPlay(server: End): string | undefined {
  const wanted = [
    server.isSimulator && "applicationClassName to ServerApplication",
    !server.flag("keepMessagesInMemory", false) && "keepMessagesInMemory to true",
  ].filter(Boolean);
  return wanted.length ? `The rows play the server "${server.name}": set its ${wanted.join(", and its ")}.` : undefined;
}

/** Tells of what the matrix needs and cannot see to. */
export function warnOfWhatMayNotReplay(exchanges: readonly Exchange[], chains: Chains, findings: Findings): void {
  const servers = new Set<End>();
  for (const exchange of exchanges) {
    const { sender, receiver, source } = exchange;
    for (const end of [sender, receiver]) {
      const why = end?.isServer && !servers.has(end) && whyServerCannotPlay(end);
      if (end) servers.add(end);
      if (why) findings.note(source, why);
    }
    const request = chains.requests.get(exchange);
    if (!request?.sender || isRefusal(exchange)) continue;
    const stray = request.fields.find((field) => idKindOf(field) && !chains.origins.has(field));
    if (stray)
      findings.note(
        request.source,
        `${labelOf(stray)} names something from before the recording, which a fresh venue will not know.`,
      );
  }
}
