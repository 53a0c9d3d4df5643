import { downloadUrl, type StoredObject } from "../files/files.ts";
import { storeDownload } from "../jobs/turn.ts";
import { type Call, MAX_BODY_BYTES } from "./call.ts";
import { XML_DECLARATION, type XmlContent, xmlOf } from "./xml.ts";

type Piece = string | Uint8Array;

export interface Download {
  name: string;
  contentType: string;
  contents: AsyncIterable<Piece> | Piece[];
  /** It is the answer itself, and no attachment. */
  inline?: boolean;
  /** What to do when it takes too long. */
  advice?: string;
}

const XML_TYPE = "application/xml";

export const empty = () => new Response(null, { status: 200, headers: { "content-length": "0" } });

export const xml = (root: string, content: XmlContent, status = 200) =>
  new Response(XML_DECLARATION + xmlOf(root, content), { status, headers: { "content-type": XML_TYPE } });

export const said = (message?: string, rootCause?: string) => xml("response", { message, rootCause });

export async function redirectTo(call: Call, object: StoredObject, fileName: string, contentType: string) {
  const location = await downloadUrl(call.tenant, object, { fileName, contentType });
  return new Response(null, { status: 302, headers: { location } });
}

/** Sailfish writes the name without quotes, so it holds nothing that would need them. */
const dispositionOf = (name: string) => `attachment; filename = ${name.replace(/[^\w.-]+/g, "_")}`;

/** Answers with the file if it fits, since Sailfish's client takes only a 200, and redirects to a copy if not. */
export async function deliver(call: Call, download: Download): Promise<Response> {
  const { name, contentType, inline, advice = "Ask for less at a time." } = download;
  const pieces = (async function* () {
    for await (const piece of download.contents) {
      call.checkTime(advice);
      yield typeof piece === "string" ? Buffer.from(piece) : piece;
    }
  })();
  const start: Uint8Array[] = [];
  for (let size = 0; size <= MAX_BODY_BYTES; ) {
    const { done, value } = await pieces.next();
    if (done) {
      const headers = { "content-type": contentType, ...(!inline && { "content-disposition": dispositionOf(name) }) };
      return new Response(Buffer.concat(start), { headers });
    }
    start.push(value);
    size += value.length;
  }
  async function* whole() {
    yield* start;
    yield* pieces;
  }
  return redirectTo(call, await storeDownload(call.tenant, name, whole()), name, contentType);
}

/** For an answer that may be of any size. `children` are XML already. */
export function longXml(call: Call, root: string, children: AsyncIterable<string> | string[], advice?: string) {
  async function* contents() {
    yield `${XML_DECLARATION}<${root}>`;
    yield* children;
    yield `</${root}>`;
  }
  return deliver(call, { name: `${root}.xml`, contentType: XML_TYPE, contents: contents(), inline: true, advice });
}
