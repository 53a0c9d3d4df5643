import { unzipSync, zipSync } from "fflate";
import { SaxesParser } from "saxes";
import { expect } from "vitest";
import { eventually, matrixOf } from "../../../../test-support/platform/index.ts";

/** An element is its text, or an object of its children in order. Those that repeat are lists. Refuses indentation. */
export function parseXml(text) {
  const parser = new SaxesParser();
  const open = [{ text: "", children: [] }];
  parser.on("opentag", () => open.push({ text: "", children: [] }));
  parser.on("text", (more) => (open.at(-1).text += more));
  parser.on("closetag", ({ name }) => {
    const element = open.pop();
    open.at(-1).children.push([name, contentOf(element)]);
  });
  parser.write(text).close();
  return contentOf(open[0]);
}

function contentOf({ text, children }) {
  if (children.length === 0) return text;
  expect(text).toBe("");
  const content = {};
  for (const [name, value] of children) content[name] = name in content ? [content[name], value].flat() : value;
  return content;
}

export const listOf = (content) => [content ?? []].flat();

export const filesIn = (bytes) =>
  Object.fromEntries(Object.entries(unzipSync(bytes)).map(([name, file]) => [name, Buffer.from(file).toString()]));

export const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));

export const serviceFile = (name, type = "Loopback-Service", settings = { dictionaryName: "FIX_4_4" }) =>
  `<serviceDescription><type>${type}</type><name>${name}</name><settings>${Object.entries(settings)
    .map(([setting, value]) => `<${setting}>${value}</${setting}>`)
    .join("")}</settings></serviceDescription>`;

export const echo = (text, expected = text) =>
  `send | Headline: ${text}\nreceive | Headline: ${expected} | #timeout: 50`;

export function formOf(name, content) {
  const body = new FormData();
  body.set("file", new Blob([content]), name);
  return { method: "POST", body };
}

/** Calls Sailfish's API with a key. `user` is an admin of the same workspace, for /api/v1. */
export class SailfishClient {
  static async ofNewWorkspace(platform, role = "tester") {
    const client = await SailfishClient.of(await platform.signUp(), role);
    await client.get("services/import", formOf("loop.xml", serviceFile("loop")));
    return client;
  }

  static of = async (user, role) => new SailfishClient(user, (await user.withKey(role)).token);

  constructor(
    readonly user,
    readonly key,
  ) {}

  urlOf = (path) => `${this.user.origin}/sfgui/sfapi/${path}`;

  /** Follows no redirect. `xml` is the parsed document, for an answer that is one. */
  async request(path, { headers = {}, ...init } = {}) {
    const authorization = this.key && { authorization: `Bearer ${this.key}` };
    const response = await fetch(this.urlOf(path), {
      redirect: "manual",
      headers: { ...authorization, ...headers },
      ...init,
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const isXml = response.headers.get("content-type") === "application/xml" && text.includes('standalone="yes"');
    return { status: response.status, headers: response.headers, bytes, text, xml: isXml ? parseXml(text) : undefined };
  }

  /** As Sailfish's client, it takes only a 200. */
  async get(path, init = undefined) {
    const { status, text, xml } = await this.request(path, init);
    if (status !== 200) throw new Error(`${path} answered ${status}: ${text}`);
    return xml ?? text;
  }

  /** The `<response>` of a 400. */
  async refusal(path, init = undefined) {
    const { status, xml } = await this.request(path, init);
    expect(status, path).toBe(400);
    return xml.response;
  }

  upload = async (name, cases) => (await this.get("scripts/upload", formOf(name, matrixOf(cases)))).response.id;

  start = async (matrix, query = "") =>
    (await this.get(`scripts/${matrix}?action=start&autostart=true${query}`)).response.id;

  describe = async (run) => (await this.get(`testscriptruns/${run}`)).testscriptrun;

  until = (run, facts) =>
    eventually(async () => {
      const described = await this.describe(run);
      expect(described).toMatchObject(facts);
      return described;
    });

  finished = (run) => this.until(run, { locked: "false" });

  run = async (cases, query = "") => this.finished(await this.start(await this.upload("m.csv", cases), query));
}
