import type { Value } from "../../message/index.ts";
import { type Arguments, type Body, type Overload, overload } from "../calls/overloads.ts";
import type { ParameterTypes, TypeName } from "../calls/parameters.ts";

type ListOf<Signature> = Signature extends `${string}(${infer List})` ? List : never;

export type JavaMember = { owner: string; name: string } & (
  | { kind: "constant"; value: Value }
  /** A constructor is the static `new`. A method's first parameter is its receiver. */
  | { kind: "static" | "method"; overload: Overload }
);

function callable(kind: "static" | "method", owner: string, signature: string, body: Body): JavaMember {
  const [name = "", list = ""] = signature.slice(0, -1).split("(");
  const parameters = kind === "static" ? list : list ? `${owner}, ${list}` : owner;
  return { kind, owner, name, overload: overload(signature, parameters, body) };
}

export const statics = <Signatures extends string>(
  owner: string,
  bodies: { [Signature in Signatures]: (...args: Arguments<ListOf<Signature>>) => Value },
) => Object.entries(bodies).map(([signature, body]) => callable("static", owner, signature, body as Body));

export const methods = <Owner extends TypeName, Signatures extends string>(
  owner: Owner,
  bodies: { [Signature in Signatures]: (self: ParameterTypes[Owner], ...args: Arguments<ListOf<Signature>>) => Value },
) => Object.entries(bodies).map(([signature, body]) => callable("method", owner, signature, body as Body));

export const constants = (owner: string, values: Record<string, Value>) =>
  Object.entries(values).map(([name, value]): JavaMember => ({ kind: "constant", owner, name, value }));

/** For members whose names are computed. */
export const staticMethod = <List extends string>(
  owner: string,
  name: string,
  list: List,
  body: (...args: Arguments<List>) => Value,
) => callable("static", owner, `${name}(${list})`, body as Body);

export const method = <Owner extends TypeName, List extends string>(
  owner: Owner,
  name: string,
  list: List,
  body: (self: ParameterTypes[Owner], ...args: Arguments<List>) => Value,
) => callable("method", owner, `${name}(${list})`, body as Body);
