import type { Field } from "../layout.ts";

/** A field that holds an id. */
export interface IdKind {
  /** The field that first gives such an id. */
  family: string;
  /** It can only point to an id that was given before. */
  isPointer: boolean;
}

/** BusinessRejectRefID(379) can point to an id of any family. */
export const ANY_FAMILY = "";

const POINTERS = new Map(
  Object.entries({
    OrigClOrdID: "ClOrdID",
    RefClOrdID: "ClOrdID",
    AffectedOrigClOrdID: "ClOrdID",
    NotAffOrigClOrdID: "ClOrdID",
    RefOrderID: "OrderID",
    AffectedOrderID: "OrderID",
    NotAffectedOrderID: "OrderID",
    AffectedSecondaryOrderID: "SecondaryOrderID",
    ExecRefID: "ExecID",
    OrigCrossID: "CrossID",
    RefAllocID: "AllocID",
    IOIRefID: "IOIID",
    AdvRefID: "AdvId",
    MDEntryRefID: "MDEntryID",
    OrigTradeID: "TradeID",
    TradeReportRefID: "TradeReportID",
    SecondaryTradeReportRefID: "SecondaryTradeReportID",
    AllocReportRefID: "AllocReportID",
    ConfirmRefID: "ConfirmID",
    CollAsgnRefID: "CollAsgnID",
    OrigPosReqRefID: "PosReqID",
    PosMaintRptRefID: "PosMaintRptID",
    BusinessRejectRefID: ANY_FAMILY,
  }),
);

const ID_NAME = new RegExp(
  "(?:Req|Request|Resp|Response|Rpt|Report|Inquiry|Match|Exec|Trade|Order|ClOrd|Quote|Cross|Link|Msg)ID$|" +
    "^(?:List|Alloc|IndividualAlloc|SecondaryAlloc|Confirm|CollAsgn|MDEntry|EmailThread|News|Bid|ClientBid|IOI|Adv)ID$",
  "i",
);

/** Only a venue gives these, so a request that has one is pointing. */
export const VENUE_FAMILY = /^(?:Secondary)?(?:Order|Exec)ID$/;
/** What a venue writes where it has no id. */
const PLACEHOLDER = /^(?:NONE|NULL|UNKNOWN|N\/?A|\[N\/A\]|0|-1?|)$/i;

const kinds = new Map<string, IdKind | undefined>();

export function idKindOf({ name, text, definition }: Field): IdKind | undefined {
  if (!definition || definition.message || definition.values.size) return undefined;
  if (!kinds.has(name)) {
    const family = POINTERS.get(name) ?? (ID_NAME.test(name) ? name.replace("IOIid", "IOIID") : undefined);
    kinds.set(name, family === undefined ? undefined : { family, isPointer: POINTERS.has(name) });
  }
  const kind = kinds.get(name);
  return kind && text && !(VENUE_FAMILY.test(kind.family) && PLACEHOLDER.test(text)) ? kind : undefined;
}
