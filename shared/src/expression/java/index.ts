import { DECIMAL_MEMBERS } from "./decimals.ts";
import type { JavaMember } from "./declaration.ts";
import { KNOWN_BUG_MEMBERS } from "./known-bugs.ts";
import { NUMBER_MEMBERS } from "./numbers.ts";
import { OBJECT_MEMBERS } from "./objects.ts";
import { STRING_MEMBERS } from "./strings.ts";
import { TIME_MEMBERS } from "./time.ts";

/** All of Java that an expression can reach. */
export const JAVA_MEMBERS: readonly JavaMember[] = [
  ...KNOWN_BUG_MEMBERS,
  ...STRING_MEMBERS,
  ...NUMBER_MEMBERS,
  ...DECIMAL_MEMBERS,
  ...TIME_MEMBERS,
  ...OBJECT_MEMBERS,
];

export interface JavaClass {
  name: string;
  constants: string[];
  /** Signatures. A constructor is called `new`. */
  statics: string[];
  methods: string[];
}

function describeClass(name: string): JavaClass {
  const members = JAVA_MEMBERS.filter(({ owner }) => owner === name);
  const listed = (kind: JavaMember["kind"]) =>
    members
      .filter((member) => member.kind === kind)
      .map((member) => ("overload" in member ? member.overload.signature : member.name));
  return { name, constants: listed("constant"), statics: listed("static"), methods: listed("method") };
}

/** The same by class, for the reference. */
export const javaClasses = (): JavaClass[] =>
  [...new Set(JAVA_MEMBERS.map(({ owner }) => owner))].sort().map(describeClass);
