// Finds what would break a program that was written against one OpenAPI document, in a later one.

const lastPart = (reference) => reference.split("/").at(-1);
const typesOf = ({ type }) => [type ?? []].flat();
const valuesOf = (schema) => schema.enum ?? ("const" in schema ? [schema.const] : undefined);
const UPPER_BOUNDS = ["maximum", "maxLength", "maxItems"];
const LOWER_BOUNDS = ["minimum", "minLength", "minItems"];

/** Follows references, and spreads a union into its alternatives. */
function formsOf(document, schema) {
  if (schema.$ref) return formsOf(document, document.components.schemas[lastPart(schema.$ref)]);
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (alternatives) return alternatives.flatMap((each) => formsOf(document, each));
  if (!schema.allOf) return [schema];
  const parts = schema.allOf.flatMap((each) => formsOf(document, each));
  const properties = Object.assign({}, ...parts.map((part) => part.properties));
  return [{ ...Object.assign({}, ...parts), properties, required: parts.flatMap((part) => part.required ?? []) }];
}

function* narrowings(old, now) {
  for (const type of typesOf(old)) if (now.type && !typesOf(now).includes(type)) yield `refuses a ${type}`;
  for (const value of valuesOf(old) ?? []) if (valuesOf(now)?.includes(value) === false) yield `refuses ${value}`;
  for (const name of now.required ?? []) if (!old.required?.includes(name)) yield `needs ${name}`;
  for (const bound of UPPER_BOUNDS) if (now[bound] < (old[bound] ?? Infinity)) yield `has a lower ${bound}`;
  for (const bound of LOWER_BOUNDS) if (now[bound] > (old[bound] ?? -Infinity)) yield `has a higher ${bound}`;
}

function* losses(old, now) {
  for (const type of typesOf(now)) if (old.type && !typesOf(old).includes(type)) yield `may be a ${type}`;
  for (const value of valuesOf(old) ?? []) if (valuesOf(now)?.includes(value) === false) yield `is never ${value}`;
  for (const name of old.required ?? []) if (!now.required?.includes(name)) yield `may lack ${name}`;
}

export function apiBreaks(released, present) {
  function compare(place, oldSchema, newSchema, differences, within = []) {
    if (!newSchema) return [`${place} is gone`];
    if (oldSchema.$ref && within.includes(oldSchema.$ref)) return [];
    const inner = (name, old, now) => compare(`${place}${name}`, old, now, differences, [...within, oldSchema.$ref]);
    const breaksOf = (old, now) => [
      ...[...differences(old, now)].map((difference) => `${place} ${difference}`),
      ...Object.entries(old.properties ?? {}).flatMap(([name, each]) =>
        inner(`.${name}`, each, now.properties?.[name]),
      ),
      ...(old.items ? inner("[]", old.items, now.items) : []),
    ];
    const nearest = (lists) => lists.toSorted((a, b) => a.length - b.length)[0];
    const [olds, nows] = [formsOf(released, oldSchema), formsOf(present, newSchema)];
    return olds.flatMap((old) => nearest(nows.map((now) => breaksOf(old, now))));
  }

  const jsonOf = (body) => body?.content?.["application/json"]?.schema;
  function parametersOf({ components }, { parameters = [] }) {
    const all = parameters.map((each) => (each.$ref ? components.parameters[lastPart(each.$ref)] : each));
    return {
      properties: Object.fromEntries(all.map(({ name, schema }) => [name, schema])),
      required: all.filter(({ required }) => required).map(({ name }) => name),
    };
  }

  function compareOperation(name, old, now) {
    if (!now) return [`${name} is gone`];
    const request = jsonOf(old.requestBody);
    return [
      ...compare(`${name} parameters`, parametersOf(released, old), parametersOf(present, now), narrowings),
      ...(request ? compare(`${name} request`, request, jsonOf(now.requestBody), narrowings) : []),
      ...Object.entries(old.responses).flatMap(([status, response]) =>
        compare(
          `${name} ${status}`,
          jsonOf(response) ?? {},
          now.responses[status] && (jsonOf(now.responses[status]) ?? {}),
          losses,
        ),
      ),
    ];
  }

  return Object.entries(released.paths).flatMap(([path, item]) =>
    Object.entries(item).flatMap(([method, operation]) =>
      compareOperation(`${method.toUpperCase()} ${path}`, operation, present.paths[path]?.[method]),
    ),
  );
}
