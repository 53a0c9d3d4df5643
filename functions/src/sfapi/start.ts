import { MAX_BATCH_RUNS, newBatchSchema, type Run } from "@tarpon/shared/contracts";
import { z } from "zod";
import { queueBatch } from "../runs/queue.ts";
import { unknownTags } from "../tags/registry.ts";
import { type Call, checked } from "./call.ts";
import { environmentOf } from "./environment-routes.ts";
import type { NumberedMatrix } from "./matrix-numbers.ts";
import { Refusal } from "./refusals.ts";

const DEFAULT_ENCODING = "ISO-8859-1";
export const LANGUAGE = "aml_3:AML_v3";

/** Sailfish's own client still asks for version 2 by default. Tarpon has one language, which reads both. */
function checkLanguage(call: Call): void {
  const language = call.text("language")?.trim() || `AML_v${call.text("aml") ?? 3}`;
  if (/^(\w+:)?(AML_v[23]|Auto)$/i.test(language)) return;
  const fault = /^(\w+:)?\w+(\.\w+)?$/.test(language) ? "Invalid language" : "Invalid URI";
  throw new Refusal(`${fault}: ${language}`, { rootCause: "The languages are AML_v3, AML_v2 and Auto." });
}

const staticsSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).nullable();
const JSON_STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

/** Sailfish drops malformed ones, and so tests other values than it was asked to. Numbers keep their digits. */
export function readStatics(text = "{}"): Record<string, string> {
  try {
    staticsSchema.parse(JSON.parse(text));
  } catch {
    throw new Refusal('staticvariables: must be a JSON object of texts, such as {"Symbol":"ABC"}');
  }
  const quoted = text.replace(JSON_STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : `"${token}"`));
  return Object.fromEntries(Object.entries(JSON.parse(quoted) ?? {}).map(([name, value]) => [name, String(value)]));
}

export async function startRuns(call: Call, matrices: NumberedMatrix[], range = ""): Promise<Run[]> {
  checkLanguage(call);
  if (matrices.length === 0) return [];
  if (matrices.length > MAX_BATCH_RUNS) {
    throw new Refusal(`${MAX_BATCH_RUNS} matrices can start at once, and there are ${matrices.length}.`);
  }
  const request = checked(newBatchSchema, {
    matrices: matrices.map(({ id, version }) => ({ id, version })),
    environment: { id: (await environmentOf(call)).id },
    tags: call.texts("tag"),
    autostart: call.flag("autostart"),
    options: {
      range,
      encoding: call.text("encoding") ?? DEFAULT_ENCODING,
      continueOnFailed: call.flag("continueonfailed"),
      ignoreAskForContinue: call.flag("ignoreaskforcontinue", true),
      skipOptional: call.flag("skipoptional"),
      // In Sailfish it is on by default, and only lets each service's performDump count.
      capture: call.flag("runnetdumper", true) ? undefined : false,
      statics: readStatics(call.text("staticvariables")),
    },
  });
  const [unknown] = await call.tenant.transaction((tx) => unknownTags(tx, request.tags));
  if (unknown)
    throw new Refusal(`Tag [${unknown}] not found in DB!`, { rootCause: "Call statistics/register_tag first." });
  const started = await queueBatch(call.tenant, request, call.caller.actor.name, {
    keepFaulty: true,
    held: !call.flag("autorun", true),
    subFolder: call.text("subfolder")?.trim() ? call.name("subfolder") : undefined,
  });
  call.concerns(started.map(({ number }) => `#${number}`).join(", "));
  return started;
}
