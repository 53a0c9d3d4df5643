import { writeCursor } from "../../http/paging.ts";

// Values that pass a careless schema, and that Postgres or a date then refuses.
const TEXT = "a\0\ud800'%";
const BIG = Number.MAX_SAFE_INTEGER;
const CURSORS = [BIG, TEXT, [TEXT, BIG]].map(writeCursor);
const TIMES = ["0000-01-01T00:00:00Z", "9999-12-31T23:59:59-23:59"];

/** Copies of `good`, each with one place that the JSON schema names made awkward. */
function awkwardValues(schema, good, components) {
  const within = (inner, value) => awkwardValues(inner, value, components);
  if (schema.$ref) return within(components.schemas[schema.$ref.split("/").at(-1)], good);
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return choices.flatMap((choice) => within(choice, good));
  if (schema.enum || schema.format === "uuid") return [];
  const type = [schema.type].flat()[0];
  if (type === "string") return schema.format === "date-time" ? TIMES : [TEXT];
  if (type === "integer" || type === "number") return [Math.min(schema.maximum ?? BIG, BIG)];
  if (type === "array") return within(schema.items, good?.[0]).map((item) => [item]);
  if (type !== "object") return [];
  const properties = schema.properties ?? { [TEXT]: schema.additionalProperties, name: schema.additionalProperties };
  return Object.entries(properties).flatMap(([name, property]) =>
    (name === "cursor" ? CURSORS : within(property ?? {}, good?.[name])).map((value) => ({ ...good, [name]: value })),
  );
}

/** Variations on a good call of an OpenAPI operation. */
export function awkwardCalls([method, target, body], { path, parameters = [], requestBody }, components) {
  const [route, query] = target.split("?");
  const inQuery = parameters
    .filter((parameter) => parameter.in === "query" && parameter.name !== "wait")
    .flatMap(({ name, schema }) =>
      (name === "cursor" ? CURSORS : awkwardValues(schema, undefined, components)).map((value) => {
        const changed = new URLSearchParams(query);
        changed.set(name, value);
        return `${route}?${changed}`;
      }),
    );
  const inPath = path
    .replace("/api/v1", "")
    .split("/")
    .flatMap((part, index) => (part.startsWith("{") ? [route.split("/").with(index, "%00%ff").join("/")] : []));
  const bodies = requestBody ? awkwardValues(requestBody.content["application/json"].schema, body, components) : [];
  return [
    ...[...inQuery, ...inPath].map((changed) => [method, changed, body]),
    ...bodies.map((changed) => [method, target, changed]),
  ];
}
