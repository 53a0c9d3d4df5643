import { vi } from "vitest";
import { csvOf, rowsOf } from "../matrices.ts";

/** Retries an assertion, with room for a loaded machine. */
export const eventually = (assertion) => vi.waitFor(assertion, { timeout: 60_000, interval: 150 });

/** A service that receives whatever it sends, with no socket. */
export const LOOP = { name: "loop", type: "Loopback-Service", settings: { dictionaryName: "FIX_4_4" } };

/** CSV from the rows of each case, by id, in the notation of `rowsOf`. A message is a `News` on `loop` by default. */
export function matrixOf(cases) {
  const lines = Object.entries(cases).map(
    ([id, rows]) => `Test case start | #id: ${id}\n${rows.trim()}\nTest case end`,
  );
  const asNews = (row) => (row["#message_type"] === "Order" ? { ...row, "#message_type": "News" } : row);
  return csvOf(rowsOf(lines.join("\n")).map(asNews));
}

/** Someone who calls the API over HTTP: with a bearer `token`, a session cookie once one is set, or neither. */
export class Caller {
  cookie = "";

  constructor(
    readonly origin,
    readonly token = undefined,
  ) {}

  /** Gives `{status, body, headers}` whatever the status. Paths start after `/api/v1`; redirects are followed. */
  async request(method, path, json = undefined, headers = {}) {
    const response = await fetch(`${this.origin}/api/v1${path}`, {
      method,
      body: json && JSON.stringify(json),
      headers: {
        ...(json && { "content-type": "application/json" }),
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(this.cookie && { cookie: this.cookie }),
        ...headers,
      },
    });
    const cookies = response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
    if (cookies.length > 0) this.cookie = cookies.join("; ");
    const isJson = response.headers.get("content-type")?.includes("json");
    return { status: response.status, headers: response.headers, body: await response[isJson ? "json" : "text"]() };
  }

  /** The body of an answer that has to be a success. */
  async succeed(method, path, json = undefined) {
    const { status, body } = await this.request(method, path, json);
    if (status >= 300) throw new Error(`${method} ${path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  get = (path) => this.succeed("GET", path);
  post = (path, json = undefined) => this.succeed("POST", path, json);
  put = (path, json) => this.succeed("PUT", path, json);
  patch = (path, json) => this.succeed("PATCH", path, json);
  delete = (path) => this.succeed("DELETE", path);

  /** Every item of a paged list. */
  async list(path, limit = 1000) {
    const items = [];
    for (let cursor = ""; cursor !== null; ) {
      const page = await this.get(`${path}${path.includes("?") ? "&" : "?"}limit=${limit}&cursor=${cursor}`);
      items.push(...page.items);
      cursor = page.nextCursor;
    }
    return items;
  }

  async withKey(role = "tester") {
    return new Caller(this.origin, (await this.post("/api-keys", { name: `${role} key`, role })).key);
  }

  async upload(fileName, content) {
    const body = Buffer.from(content);
    const { id, url } = await this.post("/uploads", { fileName, size: body.length });
    const response = await fetch(new URL(url, this.origin), { method: "PUT", body });
    if (!response.ok) throw new Error(`The upload answered ${response.status}: ${await response.text()}`);
    return { uploadId: id };
  }

  /** Makes a stored environment, and gives it as a run names it. */
  async environment(name, services) {
    const { id } = await this.post("/environments", { name });
    for (const { name, ...service } of services) await this.put(`/environments/${id}/services/${name}`, service);
    return { id };
  }

  /** Queues `matrixOf(cases)`, by default on `LOOP`. */
  async start(cases, request = {}) {
    const matrix = await this.upload("matrix.csv", matrixOf(cases));
    return this.post("/runs", { matrix, environment: { services: [LOOP] }, ...request });
  }

  /** The run, once it satisfies `condition`. */
  until({ id }, condition) {
    return eventually(async () => {
      const run = await this.get(`/runs/${id}`);
      if (!condition(run)) throw new Error(`The run is still ${JSON.stringify(run)}`);
      return run;
    });
  }

  /** The ended run, with `cases` and `verdicts` by case id. */
  async finished(run) {
    const ended = await this.until(run, ({ state }) => state === "FINISHED");
    const cases = await this.list(`/runs/${run.id}/cases`);
    return { ...ended, cases, verdicts: Object.fromEntries(cases.map(({ id, status }) => [id, status])) };
  }

  async run(cases, request = {}) {
    return this.finished(await this.start(cases, request));
  }
}
