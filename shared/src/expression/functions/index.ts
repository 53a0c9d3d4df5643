import type { FunctionDeclaration } from "./declaration.ts";
import { FILTER_FUNCTIONS } from "./filters.ts";

/** Everything that `#{...}` can call. */
export const FUNCTIONS: readonly FunctionDeclaration[] = [...FILTER_FUNCTIONS];
