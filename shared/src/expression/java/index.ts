import type { JavaMember } from "./declaration.ts";
import { KNOWN_BUG_MEMBERS } from "./known-bugs.ts";

/** All of Java that an expression can reach. */
export const JAVA_MEMBERS: readonly JavaMember[] = [...KNOWN_BUG_MEMBERS];
