// What docs/messages.md says a query means, done the slow and obvious way, with none of the product's code.

const isObject = (value) => typeof value === "object" && value !== null;
const entriesOf = (value) => (Array.isArray(value) ? value.flatMap(entriesOf) : value === null ? [] : [value]);

const named = (value, wanted) =>
  entriesOf(value)
    .filter(isObject)
    .flatMap(Object.entries)
    .flatMap(([name, inner]) => [...(name === wanted ? entriesOf(inner) : []), ...named(inner, wanted)]);

function readable(value, isOutermost = false) {
  if (!isObject(value)) return `${value}`;
  if (Array.isArray(value)) return `[${value.map((entry) => readable(entry)).join(", ")}]`;
  const pairs = Object.entries(value).map(([name, inner]) => `${name}=${readable(inner)}`);
  return isOutermost ? pairs.join("; ") : `{${pairs.join("; ")}}`;
}

function valuesOf({ column, field }, message) {
  if (field) return field.reduce(named, message.fields);
  const millis = new Date(Math.floor(message.at / 1000)).toISOString();
  const columns = {
    msg_timestamp: millis.replace("Z", `${`${message.at}`.slice(-3)}Z`),
    from_service: message.from,
    to_service: message.to,
    is_admin: `${message.admin}`,
    msg_namespace: message.namespace,
    msg_name: message.name,
    human_msg: readable(message.fields, true),
    raw_msg: message.raw,
    msg_service: message.service,
    msg_direction: message.direction,
    is_rejected: `${"rejected" in message}`,
  };
  return [columns[column]];
}

function scaled(text) {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) return Number.NaN;
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(20, "0"));
}

function like([first, ...rest], characters) {
  if (first === undefined) return characters.length === 0;
  if (first === "%")
    return like(rest, characters) || (characters.length > 0 && like([first, ...rest], characters.slice(1)));
  const isEscape = first === "\\" && ["%", "_", "\\"].includes(rest[0]);
  const fits = isEscape ? characters[0] === rest[0] : first === "_" || first === characters[0];
  return characters.length > 0 && fits && like(rest.slice(isEscape ? 1 : 0), characters.slice(1));
}

function holds(value, operator, literals) {
  const [first, second] = literals;
  if (operator === "LIKE") return like([...first.text], [...value]);
  if (operator === "IN") return literals.some((literal) => holds(value, "=", [literal]));
  if (operator === "BETWEEN") return holds(value, ">=", [first]) && holds(value, "<=", [second]);
  const [a, b] = first.type === "number" ? [scaled(value), scaled(first.text)] : [value, first.text];
  return { "=": a === b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[operator];
}

export function oracle(condition, message) {
  const { kind, join, conditions, subject, operator, values } = condition;
  if (kind === "not") return !oracle(condition.condition, message);
  if (kind === "group") return conditions[join === "AND" ? "every" : "some"]((each) => oracle(each, message));
  const found = valuesOf(subject, message);
  if (operator.endsWith("NULL")) return (found.length === 0) === (operator === "IS NULL");
  const asserted = operator === "<>" ? "=" : operator.replace("NOT ", "");
  const some = found.some((value) => typeof value === "string" && holds(value, asserted, values));
  return asserted === operator ? some : found.length > 0 && !some;
}
