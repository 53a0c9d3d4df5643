import { isIdField } from "@tarpon/shared/analysis";
import { type Comparison, failsAKeyField } from "@tarpon/shared/compare";
import { toDecimal } from "@tarpon/shared/message";
import { type Difference, differencesOf, type FieldComparison, fieldOf } from "@tarpon/shared/report";
import { partlyMaskedFields } from "../matcher.ts";
import { hasRejectingName, type Rejection, rejectionIn } from "./rejection.ts";
import type { Request } from "./requests.ts";
import { type Seen, shareAnId, shareAValue } from "./seen.ts";
import type { Wish } from "./wish.ts";

/** Where and when a message came, as a failed row sees it. */
export interface Find {
  message: Seen;
  /** Epoch microseconds. */
  at: number;
  timing: "early" | "inTime" | "late";
  /** Another row matched it. */
  isTaken: boolean;
  position?: number;
  /** Absent for a message of another type. */
  comparison: Comparison | undefined;
}

function isSameValue(a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  const [first, second] = [toDecimal(a), toDecimal(b)];
  return first && second ? first.compareTo(second) === 0 : a === b;
}

/** What can be known of one message's bearing on one failed row. */
export class Lead {
  readonly message: Seen;
  readonly fields: FieldComparison[] | undefined;
  readonly differences: Difference[];
  readonly isExact: boolean;
  readonly isElsewhere: boolean;
  readonly failsKey: boolean;
  /** Absent too when the row expected a rejection like it. */
  readonly rejection: Rejection | undefined;
  /** The request that it answers. */
  readonly request: Request | undefined;
  /** It is a rejection that names no request, so `request` is merely the last before it. */
  readonly isRequestGuessed: boolean;
  /** Whether it is about the row's order. */
  readonly owner: "row" | "another" | "unknown";

  constructor(
    readonly wish: Wish,
    readonly find: Find,
  ) {
    const { message, comparison } = find;
    this.message = message;
    this.isElsewhere = message.service !== wish.service;
    this.isExact = comparison !== undefined && comparison.status !== "FAILED";
    this.failsKey = comparison !== undefined && failsAKeyField(comparison);
    this.fields = comparison && wish.matcher.checkedFields(comparison, this.secrets());
    this.differences = differencesOf(this.fields ?? []).filter(({ status }) => status === "FAILED");
    const rejection = rejectionIn(message);
    this.rejection = rejection && !this.isExpected(rejection) ? rejection : undefined;
    const sequenceNumber = rejection && message.value("RefSeqNum");
    this.isRequestGuessed = rejection !== undefined && !sequenceNumber && !message.ids.length;
    this.request = this.isRequestGuessed
      ? wish.log.lastBefore(message.id, message.service)
      : wish.log.namedBy(message, sequenceNumber);
    this.owner = this.findOwner();
  }

  /** `fields`, with the cells that would record them as known bugs, which are too dear to make for every lead. */
  fieldsWithBugCells(): FieldComparison[] | undefined {
    const { comparison } = this.find;
    return comparison && this.wish.matcher.checkedFields(comparison, this.secrets(), true);
  }

  private secrets(): Set<string> {
    return new Set([...this.wish.secrets, ...this.message.secrets, ...partlyMaskedFields(this.message.traffic)]);
  }

  private isExpected({ markers }: Rejection): boolean {
    if (!this.fields) return false;
    if (this.isExact || hasRejectingName(this.wish.name)) return true;
    return this.fields.some(({ name, status }) => status === "PASSED" && markers.includes(name));
  }

  private findOwner(): Lead["owner"] {
    const { wish, message, request } = this;
    const isNamed = shareAnId(wish.ids, message.ids);
    const isAsked = request !== undefined && wish.subjects.includes(request);
    if (this.rejection && isAsked && !this.hasOtherId(true)) return "row";
    if (this.hasOtherId(isNamed)) return "another";
    if (isNamed) return "row";
    if (this.echoesAnotherRequest()) return "another";
    if (isAsked) return "row";
    if (shareAValue(wish.ids, message.ids)) return "unknown";
    if (request && request.caseOrder !== wish.caseOrder) return "another";
    if (this.rejection) return "another";
    // Each client's own answer is where it should be.
    return this.isElsewhere && request?.message.service === message.service ? "another" : "unknown";
  }

  /** Where another id agrees, one that differs counts only if the case gave both values, to two requests. */
  private hasOtherId(anotherAgrees: boolean): boolean {
    const { wish, message } = this;
    const wasSent = (name: string, value: string) =>
      wish.requests.some((request) => shareAnId([[name, value]], request.message.ids));
    return wish.ids.some(([name, wanted]) => {
      const actual = message.value(name);
      if (actual === undefined || shareAnId([[name, wanted]], message.ids)) return false;
      if (this.fields && !this.differences.some(({ path }) => fieldOf(path) === name)) return false;
      return !anotherAgrees || (wasSent(name, wanted) && wasSent(name, actual));
    });
  }

  /** For a row without ids: the message repeats its own request, and the row expects what another one said. */
  private echoesAnotherRequest(): boolean {
    const { wish, message, request } = this;
    if (!request) return false;
    const others = wish.requests.filter((each) => each !== request && !shareAValue(each.message.ids, message.ids));
    return this.differences.some(({ path, expected, actual }) => {
      const name = fieldOf(path);
      if (isIdField(name) || !isSameValue(request.message.value(name), actual)) return false;
      return others.some((other) => isSameValue(other.message.value(name), expected));
    });
  }
}
