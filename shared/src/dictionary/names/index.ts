// Apart from the dictionaries themselves, so that a page can offer their names without loading them.

export { uriKey } from "../uri.ts";

export const BUILT_IN_DICTIONARIES = [
  "FIX_4_0",
  "FIX_4_1",
  "FIX_4_2",
  "FIX_4_3",
  "FIX_4_4",
  "FIX_5_0",
  "FIX_5_0_SP1",
  "FIX_5_0_SP2",
] as const;
export type BuiltInName = (typeof BUILT_IN_DICTIONARIES)[number];
