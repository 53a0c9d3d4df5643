import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect } from "vitest";
import { outlineOf } from "./route-table.ts";

/** The served OpenAPI document, as a client that knows nothing else would use it. */
export async function readApiDocument(platform) {
  const document = await platform.caller().get("/openapi.json");
  const operations = new Map(
    Object.entries(document.paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) => [
        outlineOf(`${method.toUpperCase()} ${path.replace("/api/v1", "")}`),
        { ...operation, path },
      ]),
    ),
  );
  const ajv = addFormats(
    new Ajv2020({ strict: false, inlineRefs: false, validateSchema: false, code: { optimize: 0 } }),
  );
  ajv.addSchema({ components: document.components }, "api");
  const judges = new Map();

  function judgeOf(schema) {
    const text = JSON.stringify(schema).replaceAll('"#/components', '"api#/components');
    if (!judges.has(text)) judges.set(text, ajv.compile(JSON.parse(text)));
    return judges.get(text);
  }

  function expectDocumented(request, { status, headers, body }) {
    const { responses } = operations.get(outlineOf(request));
    // The caller has followed it.
    if (status === 200 && responses[302]) return;
    const response = status < 400 ? responses[status] : responses.default;
    expect(response, `the status ${status}`).toBeDefined();
    if (!response.content) return expect(body).toBe("");
    const type = headers.get("content-type").split(";")[0];
    expect(Object.keys(response.content)).toContain(type);
    if (type !== "application/json") return;
    const judge = judgeOf(response.content[type].schema);
    expect(judge(body) ? [] : judge.errors).toEqual([]);
  }

  return { document, operations, expectDocumented };
}
