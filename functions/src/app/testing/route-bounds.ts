// What can grow in each route, read from its OpenAPI operation, and the limit that holds it.

/** CloudFront's limit. A character takes up to nine bytes once it is percent-encoded. */
export const MAX_URL_BYTES = 8192;
const BYTES_PER_CHARACTER = 9;

function schemaReader({ components }) {
  const resolve = (schema) => (schema.$ref ? components.schemas[schema.$ref.split("/").at(-1)] : schema);
  const alternatives = ({ anyOf = [], oneOf = [], allOf = [] }) => [...anyOf, ...oneOf, ...allOf];

  /** The paths of its lists and maps that declare no greatest length, and of the uploads that it names. */
  function openEnds(given, path) {
    const schema = resolve(given);
    const [element, isList] = [schema.items ?? schema.additionalProperties, "items" in schema];
    if (path.endsWith(".uploadId")) return [path];
    if (element?.type || element?.$ref || element?.anyOf || element?.oneOf) {
      const isClosed = isList ? schema.maxItems : schema.propertyNames?.enum;
      return isClosed ? openEnds(element, path) : [path];
    }
    const isPage = schema.properties?.nextCursor;
    return [
      ...alternatives(schema).flatMap((each) => openEnds(each, path)),
      ...Object.entries(schema.properties ?? {})
        .filter(([name]) => !(isPage && name === "items"))
        .flatMap(([name, each]) => openEnds(each, `${path}.${name}`)),
    ];
  }

  function urlBytes(given) {
    const schema = resolve(given);
    if (alternatives(schema).length) return Math.max(...alternatives(schema).map(urlBytes));
    if (schema.type === "array") return (schema.maxItems ?? Number.POSITIVE_INFINITY) * urlBytes(schema.items);
    if (schema.maxLength) return schema.maxLength * BYTES_PER_CHARACTER;
    const isShort = schema.type !== "string" || schema.enum || schema.format || schema.pattern;
    return isShort ? 100 : Number.POSITIVE_INFINITY;
  }

  return { openEnds, urlBytes };
}

/** Each way in which the operation's size or work is not bounded by its own schemas, a page or a redirect. */
export function growthOf({ parameters = [], requestBody, responses }, document): string[] {
  const { openEnds, urlBytes } = schemaReader(document);
  const inBody = ({ content = {} } = {}, name = "") =>
    Object.entries(content).flatMap(([type, { schema }]) =>
      type === "application/json" ? openEnds(schema, name) : ["file"],
    );
  const url = parameters
    .filter((each) => each.schema)
    // A cursor is ours, and in Base64.
    .reduce((sum, { name, schema }) => sum + (name === "cursor" ? schema.maxLength : urlBytes(schema)), 200);
  const answers = responses[302] ? [] : [responses[200], responses[201]].flatMap((each) => inBody(each, "answer"));
  return [...new Set([...(url > MAX_URL_BYTES ? ["url"] : []), ...inBody(requestBody, "request"), ...answers])];
}

const under = (prefix, ...routes) => routes.map((route) => route.replace(/^(\w+) ?/, `$1 ${prefix}`));

/** Every route in which something can grow, by what holds it. A new one fails the test until it has a place here. */
export const BOUNDS = {
  "the quota of 50 runners": ["GET /status"],
  "4 MB of declarations, checked when a runner offers them": ["GET /plugins"],
  "50 recipients in each of four lists, and 20 attempts kept": [
    ...under("/notifications", "POST /test", "GET /mails/*", "POST /mails/*/resend"),
    ...under("/webhooks", "POST", "GET /*", "PATCH /*", "POST /*/secret", "POST /*/test"),
    ...under("/webhooks/*/deliveries/*", "GET", "POST /redeliver"),
  ],
  "a fixed number of due times, and 50 tags": [
    ...under("/schedules", "POST", "GET /*", "PATCH /*"),
    "GET /schedule-times",
    "PATCH /runs/*/tags",
    ...under("/big-buttons", "POST", "POST /*/pause", "POST /*/resume", "POST /*/interrupt", "POST /*/rerun"),
  ],
  "it is a job, with at most 101 notes": [
    ...under("/", "POST files/downloads", "POST big-buttons/*/reports", "POST runs/*/download", "POST cleanups"),
    ...under("/", "POST statistics/exports", "POST messages/exports", "GET jobs/*", "POST marks/download"),
    "POST /coverage/exports",
  ],
  "a URL that names real things holds two names and a search at most": [
    ...under("/files", "GET", "GET /entry", "GET /view"),
    ...under("/environments/*", "GET /events", "GET /services/*/log"),
  ],
  "an upload of 50 MB, read under the deadline, and 500 problems": [
    ...under("/", "POST matrices", "POST dictionaries", "POST test-library", "POST variable-sets/import"),
  ],
  "500 services with 3 MB of settings; the POST takes more names than a URL": [
    ...under("/environments/*", "GET /export", "POST /export", "POST /services"),
    ...under("/environments/*/services/*", "GET", "PUT", "PATCH", "POST /copy", "GET /export"),
  ],
  "a variable set of 1 MB": under("/variable-sets", "POST", "GET /*", "PUT /*", "GET /*/export"),
  "500 services and 1,000 sessions, and a wait that ends before the deadline": [
    ...under("/environments/*", "POST /start", "POST /stop"),
    ...under("/environments/*/services/*/sequence-numbers", "GET", "POST"),
    "GET /service-commands/*",
  ],
  "200 MB of files, compiled under the deadline": [
    ...under("/", "POST checks", "POST runs", "POST runs/batch", "POST runs/*/rerun", "POST libraries", "POST demo"),
  ],
  "it can pass 6 MB, and is then compressed or stored": [
    ...under("/runs/*", "GET", "POST /pause", "POST /step", "POST /continue", "POST /stop"),
    "POST /runner/claim",
  ],
  "`fitAnswer` shortens its texts": ["GET /libraries/*", "GET /big-buttons/*"],
  "10,000 runs and 500,000 counters; it can pass 6 MB, and is then compressed or stored": ["POST /coverage"],
  "the limits of statistics": [
    ...under("/statistics", "POST /overview", "POST /case-history", "POST /dimensions", "POST /comparison"),
    "GET /statistics/names",
    "PUT /runs/*/cases/*/review",
  ],
  "3 MB of messages or fields, and 100 gaps": under("/messages", "POST /search", "POST /tail", "GET /glossary"),
  "5,000 marks, and a model of 2,000 weights": ["GET /runs/*/marks", "GET /ranking"],
  "50 MB of messages, recorded under the deadline; 100 cases, 100 gaps and 500 problems": ["POST /messages/record"],
  "the deployment's own settings": ["POST /runner/session", "GET /auth/sign-up"],
  "`boundProblems`": ["POST /runner/runs/*/finish"],
};
