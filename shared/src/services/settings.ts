import { z } from "zod";

// Settings arrive as text, from XML, variable sets and `initService` cells.
// `.meta()` marks one as `secret`, gives it a `kind` for forms, or says that a file may lack it but it is `neededToStart`.

export const textSetting = () => z.string({ error: "is required" });

export const flagSetting = () =>
  z.stringbool({ truthy: ["true", "y", "yes", "1"], falsy: ["false", "n", "no", "0"], error: "must be true or false" });

export function integerSetting(least: number, most = 2 ** 31 - 1) {
  const error = `must be a whole number from ${least} to ${most}`;
  return textSetting()
    .regex(/^[+-]?\d+$/, error)
    .transform(Number)
    .pipe(z.number(error).min(least, error).max(most, error));
}

export const dictionarySetting = ({ neededToStart = false } = {}) =>
  textSetting()
    .optional()
    .meta({ description: "The dictionary that describes the service's messages.", kind: "dictionary", neededToStart });

export const commonSettings = z.object({
  dictionaryName: dictionarySetting(),
  comment: textSetting().optional().describe("A note for people."),
  expectedTimeOfStarting: integerSetting(0)
    .default(2000)
    .describe("Milliseconds that starting may take. A run goes on as soon as the service is ready."),
  waitingTimeBeforeStarting: integerSetting(0).default(0).describe("Milliseconds to wait before starting."),
  storedMessageTypes: textSetting()
    .optional()
    .describe("Comma list of the only message types to keep for checks and storage."),
  invertStoredMessageTypes: flagSetting().default(false).describe("Keep every type but those listed."),
  persistMessages: flagSetting().default(true).describe("Store the messages. Receiving works either way."),
  autoStartable: flagSetting().default(true).describe("Start when a run needs it."),
  sendMessageTimeout: integerSetting(1).default(1000).describe("Milliseconds that a send may wait for the socket."),
  performDump: flagSetting()
    .default(false)
    .describe("Attach this service's traffic to each run's report, as a pcap file."),
});
export type CommonSettings = z.output<typeof commonSettings>;
