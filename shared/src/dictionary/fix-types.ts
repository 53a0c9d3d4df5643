import type { ScalarType } from "../message/index.ts";

const each = (fixTypes: string, ...types: ScalarType[]) => fixTypes.split(" ").map((name) => [name, types] as const);

/** The field types that suit each `fixtype`. Conversion takes the first. */
export const FIX_TYPES: ReadonlyMap<string, readonly ScalarType[]> = new Map([
  ...each("INT SEQNUM LENGTH NUMINGROUP DAYOFMONTH", "Integer"),
  ...each("LONG TAGNUM", "Long"),
  ...each("PRICE QTY AMT FLOAT PRICEOFFSET PERCENTAGE", "BigDecimal", "Double"),
  ...each("CHAR", "Character", "String"),
  ...each("BOOLEAN", "Boolean"),
  ...each("UTCTIMESTAMP UTCTIMESTAMPSECONDPRECISION UTCDATE TIME DATE", "LocalDateTime"),
  ...each("UTCDATEONLY", "LocalDate"),
  ...each("UTCTIMEONLY", "LocalTime"),
  ...each("STRING CURRENCY EXCHANGE COUNTRY LANGUAGE DATA XMLDATA XID XIDREF", "String"),
  ...each("LOCALMKTDATE LOCALMKTTIME MONTHYEAR MONTH-YEAR DAY-OF-MONTH TZTIMEONLY TZTIMESTAMP", "String"),
  ...each("MULTIPLEVALUESTRING MULTIPLECHARVALUE MULTIPLESTRINGVALUE", "String"),
]);

/** A FIX dictionary tells its version by its name. */
export const FIX_VERSION_IN_NAME = /FIX_(?:4_[0-4]|5_0)/;
