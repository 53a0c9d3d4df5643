import type { ScalarType } from "../../message/index.ts";

// Text that a spreadsheet leaves behind in place of what the tester typed. Guessing could send the wrong order.

/** A CSV file has them in the language of the spreadsheet that saved it. */
const ERROR_WORDS = [
  "REF! N/A VALUE! DIV/0! NAME? NUM! NULL! SPILL! CALC! ERROR!",
  "BEZUG! NV WERT! ZAHL!",
  "VALEUR! NOM? NOMBRE! NUL!",
  "¡REF! N/D ¡VALOR! ¡DIV/0! ¿NOMBRE? ¡NUM! VALOR! NOME? RIF! VALORE!",
  "ССЫЛКА! Н/Д ЗНАЧ! ДЕЛ/0! ИМЯ? ЧИСЛО! ПУСТО!",
];
const SPREADSHEET_ERRORS = new Set(ERROR_WORDS.flatMap((words) => words.split(" ").map((word) => `#${word}`)));
/** A column too narrow for its number, and LibreOffice's numbered errors. */
const OTHER_ERROR = /^(?:#{4,}|Err:5\d\d)$/;
const SHORTENED_NUMBER = /^-?\d(?:[.,]\d{1,16})?[Ee]\+0?(?:1[1-9]|[2-9]\d)$/;
const COMMA_IN_NUMBER = /^[+-]?\d[\d .'\u00a0\u202f]*(?:,\d+)+(?:\.\d+)?$/;

const asText = (text: string) => `If you do mean this text, write #{toString("${text}")}.`;

export function spreadsheetError(text: string): string | undefined {
  if ((text[0] !== "#" && text[0] !== "E") || !(SPREADSHEET_ERRORS.has(text) || OTHER_ERROR.test(text)))
    return undefined;
  return `${text} is a spreadsheet's error in place of a value: mend the formula or widen the column. ${asText(text)}`;
}

/** `1.23457E+19`, where every digit matters. Floating fields may use exponents. */
export function shortenedNumber(text: string, type: ScalarType): string | undefined {
  const hasExponent = text[text.length - 3] === "+" || text[text.length - 4] === "+";
  if (!hasExponent || type === "Double" || type === "Float" || !SHORTENED_NUMBER.test(text)) return undefined;
  const mend = "format the cell as text and type it in full";
  return `${text} is a long number that a spreadsheet has shortened, losing digits: ${mend}. ${type === "String" ? asText(text) : ""}`.trim();
}

export function commaInNumber(text: string): string | undefined {
  if (!COMMA_IN_NUMBER.test(text)) return undefined;
  return `The comma in ${text} could mark decimals or thousands. Write the number with a point and no separators, as in 1000.25.`;
}
