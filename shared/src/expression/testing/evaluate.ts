import { Big, toText, typeNameOf } from "../../message/index.ts";
import { parseExpression } from "../index.ts";

export const tolerance = { precision: Big("1e-10") };

/** `values` holds what `${name}` and `%{name}` give, and `x`. */
export function evaluate(text, values = {}, options = {}) {
  const host = {
    addressTowards: () => undefined,
    interfaceAddress: (name) => (name === "lo" ? "127.0.0.1" : undefined),
  };
  const scope = {
    resolve: ({ name }) => (Object.hasOwn(values, name) ? values[name] : null),
    actual: values.x,
    tolerance,
    state: new Map(),
    host,
  };
  return parseExpression(text, options).evaluate(scope);
}

export const shown = (text, values, options) => toText(evaluate(text, values, options));

/** Such as `Long 12`. */
export function typed(text, values, options) {
  const value = evaluate(text, values, options);
  return `${typeNameOf(value)} ${toText(value)}`;
}
