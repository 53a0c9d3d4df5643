import { toText, typeNameOf } from "../../message/index.ts";
import { BUILT_IN_DICTIONARIES } from "../names/index.ts";

/** FIX 5.0 and its SP1 take seconds to write, and have no construct that SP2 lacks. */
export const DISTINCT_DICTIONARIES = BUILT_IN_DICTIONARIES.filter((name) => !["FIX_5_0", "FIX_5_0_SP1"].includes(name));

/** All that a dictionary means, in order, with each message listed once since containment may be cyclic. */
export function meaningOf({ name, description, attributes, fields, messages }) {
  const numbers = new Map([...messages.values()].map((message, index) => [message, index]));
  const typed = (value) => (value === undefined ? undefined : `${typeNameOf(value)} ${toText(value)}`);
  const listed = (map) => Array.from(map, ([key, value]) => [key, typed(value)]);
  const field = ({ message, attributes, values, defaultValue, ...rest }) => {
    if (message && !numbers.has(message)) numbers.set(message, numbers.size);
    return JSON.stringify([rest, numbers.get(message), listed(attributes), listed(values), typed(defaultValue)]);
  };
  const lines = [JSON.stringify([name, description, listed(attributes)]), ...Array.from(fields.values(), field)];
  for (const [message] of numbers) {
    lines.push(JSON.stringify([message.name, message.description, listed(message.attributes)]));
    lines.push(...Array.from(message.fields.values(), field));
  }
  return lines.join("\n");
}
