import { type MailSettings, mailSettingsChangeSchema, splitRecipients } from "@tarpon/shared/contracts";
import { readXml } from "@tarpon/shared/files";
import { Hono } from "hono";
import type { ApiEnv } from "../http/routing.ts";
import { changeMailSettings, readMailSettings } from "../notifications/settings.ts";
import { xml } from "./answers.ts";
import { type Call, changing, checked, reading } from "./call.ts";
import { Refusal } from "./refusals.ts";

/** Sailfish's elements, in its order, with our settings. */
const SETTINGS = new Map<string, keyof MailSettings>([
  ["emailCondPassedRecipients", "conditionallyPassedRecipients"],
  ["emailFailedRecipients", "failedRecipients"],
  ["emailPassedRecipients", "passedRecipients"],
  ["emailPostfix", "postfix"],
  ["emailPrefix", "prefix"],
  ["emailRecipients", "recipients"],
  ["emailSubject", "subject"],
]);

function settingsXml(settings: MailSettings): Response {
  const elements = [...SETTINGS].map(([element, name]) => [element, [settings[name]].flat().join(";")]);
  return xml("bb", { cloneLoggingConfiguration: false, ...Object.fromEntries(elements) });
}

async function change(call: Call): Promise<Response> {
  const { root } = readXml({ name: "The request", bytes: await call.body() });
  if (root.name !== "bb") throw new Refusal(`The root element is <${root.name}>, not <bb>.`);
  const given = root.children.flatMap(({ name: element, text }) => {
    const name = SETTINGS.get(element);
    if (name) return [[name, element.endsWith("Recipients") ? splitRecipients(text) : text] as const];
    if (element === "cloneLoggingConfiguration") return [];
    throw new Refusal(`<${element}> is not a setting.`, { rootCause: `They are ${[...SETTINGS.keys()].join(", ")}.` });
  });
  call.concerns(given.map(([name]) => name).join(", "));
  return settingsXml(
    await changeMailSettings(call.tenant, checked(mailSettingsChangeSchema, Object.fromEntries(given))),
  );
}

export const mailRoutes = new Hono<ApiEnv>()
  .get(
    "/bb/settings",
    reading(async ({ tenant }) => settingsXml(await tenant.transaction(readMailSettings)), "tester"),
  )
  .post("/bb/settings", changing("Change the mail settings", change, { least: "admin", destroys: true }));
