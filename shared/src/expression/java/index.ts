import { parseScalar } from "../../message/index.ts";
import { now } from "../dates/clock.ts";
import { javaText } from "../java-text.ts";
import { double } from "../numbers.ts";
import { type JavaMember, methods, statics } from "./declaration.ts";
import { KNOWN_BUG_MEMBERS } from "./known-bugs.ts";

/** All of Java that an expression can reach. */
export const JAVA_MEMBERS: readonly JavaMember[] = [
  ...KNOWN_BUG_MEMBERS,
  ...statics("LocalDateTime", { "now()": now }),
  ...statics("Date", { "new()": now }),
  ...statics("Math", { "random()": () => double(Math.random()) }),
  ...statics("System", { "currentTimeMillis()": () => BigInt(Date.now()) }),
  ...statics("String", { "valueOf(Object)": javaText }),
  ...statics("Integer", {
    "valueOf(int)": (value) => value,
    "valueOf(String)": (text) => parseScalar(text, "Integer"),
  }),
  ...methods("String", { "length()": (text) => text.length }),
];
