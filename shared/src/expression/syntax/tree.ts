import type { Value } from "../../message/index.ts";
import type { Reference } from "../model.ts";

export type Node =
  | { is: "literal"; value: Value }
  | { is: "actual" }
  /** MVEL's `empty`, which equals null, blank text, zero, false and an empty list. */
  | { is: "empty" }
  | { is: "reference"; reference: Reference }
  | { is: "list"; items: Node[] }
  | { is: "map"; entries: [Node, Node][] }
  | { is: "unary"; operator: string; operand: Node }
  | { is: "binary"; operator: string; left: Node; right: Node }
  | { is: "choice"; condition: Node; whenTrue: Node; whenFalse: Node }
  | { is: "cast" | "instanceof"; type: string; operand: Node }
  | { is: "index"; owner: Node; index: Node }
  | { is: "function"; name: string; args: Node[] }
  /** A constant, a static method or, named `new`, a constructor. */
  | { is: "static"; className: string; name: string; args?: Node[] }
  /** A property or, with `args`, a method. */
  | { is: "member"; owner: Node; name: string; args?: Node[]; nullSafe: boolean };
