import { featuresFor, isIdField } from "@tarpon/shared/analysis";
import { type Comparison, ValueFilter } from "@tarpon/shared/compare";
import { Filter, Message, toPlainFields, toText, type Value } from "@tarpon/shared/message";
import type { Traffic } from "../../services/index.ts";
import type { Matcher } from "../matcher.ts";
import type { RunningRow } from "../running-row.ts";
import type { Request, Requests } from "./requests.ts";
import { type NamedValue, shareAnId, shareAValue } from "./seen.ts";

const REQUESTS_FOR_FEATURES = 50;
const MOST_IDS = 20;

/** The ids that a filter spells out. A condition such as `*` names no order. */
function literalIds(name: string, cell: Value, secrets: ReadonlySet<string>): NamedValue[] {
  const value = cell instanceof ValueFilter ? cell.value : cell;
  if (value === null || value instanceof Filter || secrets.has(name)) return [];
  if (Array.isArray(value)) return value.flatMap((entry) => literalIds(name, entry, secrets));
  if (value instanceof Message) return [...value.entries()].flatMap((entry) => literalIds(...entry, secrets));
  return isIdField(name) ? [[name, toText(value)]] : [];
}

/** What a failed row was waiting for, and what its case had asked for by then. */
export class Wish {
  readonly service: string;
  readonly name: string;
  readonly timeout: number;
  readonly checkpointName: string;
  readonly secrets: ReadonlySet<string>;
  readonly ids: readonly NamedValue[];
  readonly requests: readonly Request[];
  /** The requests whose answer the row most likely awaited. */
  readonly subjects: readonly Request[];
  readonly lastRequestId: number;
  readonly featuresOf: ReturnType<typeof featuresFor>;

  constructor(
    row: RunningRow,
    readonly matcher: Matcher,
    private readonly isAdmin: boolean,
    readonly caseOrder: number,
    /** Epoch microseconds. */
    readonly deadline: number,
    readonly log: Requests,
  ) {
    const { filter } = matcher;
    this.service = row.serviceName;
    this.name = filter.name || "message";
    this.timeout = row.timeout;
    this.checkpointName = row.checkpointName;
    this.secrets = new Set([...row.run.secrets.of(row.serviceName), ...(row.secretCells ?? [])]);
    this.ids = literalIds("", filter, this.secrets).slice(0, MOST_IDS);
    this.requests = log.ofCase(caseOrder);
    this.lastRequestId = log.lastId;
    this.subjects = this.findSubjects();
    const recent = this.requests.slice(-REQUESTS_FOR_FEATURES);
    const sent = [...this.subjects.filter((subject) => !recent.includes(subject)), ...recent];
    this.featuresOf = featuresFor({
      type: filter.name,
      fields: toPlainFields(filter, this.secrets),
      sent: sent.map(({ message }) => message.fields),
    });
  }

  /** A filter with no type takes any, but only from the list that its row reads. */
  isOfType({ message, admin }: Traffic): boolean {
    return this.matcher.isOfType(message) && (this.matcher.filter.name !== "" || admin === this.isAdmin);
  }

  compare(traffic: Traffic): Comparison | undefined {
    return this.isOfType(traffic) ? this.matcher.compare(traffic.message) : undefined;
  }

  private findSubjects(): Request[] {
    const { ids, requests } = this;
    for (const shares of ids.length ? [shareAnId, shareAValue] : []) {
      const named = requests.filter(({ message }) => shares(ids, message.ids));
      if (named.length) return named.slice(-REQUESTS_FOR_FEATURES);
    }
    // One that has another value in an id field of the row is another order.
    const possible = requests.filter(({ message }) => !ids.some(([name]) => message.value(name) !== undefined));
    const lastOf = (some: Request[]) => some.findLast(({ message }) => message.service === this.service) ?? some.at(-1);
    // A TestRequest after an order does not make the row any less about the order.
    const last = [lastOf(possible.filter(({ message }) => !message.traffic.admin)), lastOf(possible)];
    return [...new Set(last)].filter((request) => request !== undefined);
  }
}
