import { CONVERSION_FUNCTIONS } from "./conversions.ts";
import { DATE_FUNCTIONS } from "./dates.ts";
import type { FunctionDeclaration } from "./declaration.ts";
import { ENCODING_FUNCTIONS } from "./encodings.ts";
import { FILTER_FUNCTIONS } from "./filters.ts";
import { FIX_FUNCTIONS } from "./fix.ts";
import { GENERAL_FUNCTIONS } from "./general.ts";
import { GROUP_FUNCTIONS } from "./groups.ts";
import { MATH_FUNCTIONS } from "./math.ts";
import { NETWORK_FUNCTIONS } from "./network.ts";
import { XML_FUNCTIONS } from "./xml.ts";

/** Everything that `#{...}` can call. */
export const FUNCTIONS: readonly FunctionDeclaration[] = [
  ...FIX_FUNCTIONS,
  ...FILTER_FUNCTIONS,
  ...GROUP_FUNCTIONS,
  ...DATE_FUNCTIONS,
  ...MATH_FUNCTIONS,
  ...CONVERSION_FUNCTIONS,
  ...GENERAL_FUNCTIONS,
  ...ENCODING_FUNCTIONS,
  ...XML_FUNCTIONS,
  ...NETWORK_FUNCTIONS,
];
