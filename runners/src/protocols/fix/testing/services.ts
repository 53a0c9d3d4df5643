import { DictionarySet } from "@tarpon/shared/dictionary";
import { MapMessage, toPlainFields } from "@tarpon/shared/message";
import { parseSettings } from "@tarpon/shared/services";
import { onTestFinished } from "vitest";
import { stateInMemory } from "../../../services/index.ts";
import { FixClient } from "../client.ts";
import { Codec } from "../codec/codec.ts";
import { FixServer } from "../server.ts";
import { frame, TIME, tagValue, withHeader } from "./wire.ts";

export const CLIENT = {
  dictionaryName: "FIX_4_4",
  senderCompID: "CLIENT",
  targetCompID: "VENUE",
  socketConnectHost: "127.0.0.1",
  socketConnectPort: 1,
  heartBtInt: 30,
};
export const SERVER = { dictionaryName: "FIX_4_4", socketAcceptPort: 0, keepMessagesInMemory: true };

export const asText = (settings) =>
  Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, `${value}`]));

export function settingsOf(type, given) {
  const { settings, problems } = parseSettings({ name: "test", type, settings: asText(given) });
  if (!settings) throw new Error(problems.map(({ message }) => message).join(" "));
  return settings;
}

export const dictionaries = new DictionarySet();

/** A host that keeps all that it is told. `until` waits with no timer, so it works under a manual clock. */
export function hostFor({ dictionaryName }, state = stateInMemory()) {
  const waiters = new Set();
  const heard = (list, item) => {
    list.push(item);
    for (const waiter of waiters) queueMicrotask(waiter);
  };
  const host = {
    name: "test",
    dictionary: dictionaries.find(dictionaryName),
    state,
    crossings: [],
    events: [],
    route: (host, port) => ({ host, port }),
    traffic: (traffic) => heard(host.crossings, traffic),
    event: (_level, _type, message) => heard(host.events, message),
    /** What a row could receive. */
    receivable: () =>
      host.crossings.filter((each) => each.direction === "received" && !each.rejected && !each.unreceivable),
    /** ClOrdIDs of the application messages among those. */
    ids: () => host.receivable().flatMap(({ admin, raw }) => (admin ? [] : [tagValue(raw, 11)])),
    rejections: () => host.crossings.flatMap(({ rejected }) => rejected ?? []),
    until: (holds) =>
      new Promise((resolve) => {
        const waiter = () => holds() && waiters.delete(waiter) && resolve(undefined);
        waiters.add(waiter);
        waiter();
      }),
    said: (pattern, times = 1) => host.until(() => host.events.filter((event) => pattern.test(event)).length >= times),
  };
  return host;
}

/** Not started yet; stopped when the test ends. */
export function newClient(given, state?) {
  const settings = settingsOf("FIX-Client", { ...CLIENT, logoutTimeout: 0, ...given });
  const host = hostFor(settings, state);
  const client = new FixClient(settings, host);
  onTestFinished(() => client.stop());
  return { client, host };
}

export async function startClient(port, given = {}, state?) {
  const made = newClient({ socketConnectPort: port, ...given }, state);
  await made.client.start();
  return made;
}

export async function loggedOnClient(port, given = {}, state?) {
  const made = await startClient(port, given, state);
  await made.client.ready();
  return made;
}

export async function startServer(given = {}, state?) {
  const settings = settingsOf("FIX-Server", { ...SERVER, logoutTimeout: 0, ...given });
  const host = hostFor(settings, state);
  const server = new FixServer(settings, host);
  onTestFinished(() => server.stop());
  await server.start();
  return { server, host, port: server.port };
}

export function codecFor(given = {}) {
  const settings = settingsOf("FIX-Client", { ...CLIENT, ...given });
  return new Codec(dictionaries.find(settings.dictionaryName), settings);
}

export const decoded = (codec, fields) => codec.decode(frame(withHeader(fields), codec.beginString));

/** Objects become sub-messages, and arrays of them groups. */
export function message(name, fields = {}) {
  const convert = (value) =>
    Array.isArray(value) ? value.map(convert) : value?.constructor === Object ? message("", value) : value;
  return new MapMessage(name, "", new Map(Object.entries(fields).map(([field, value]) => [field, convert(value)])));
}

export const order = (ClOrdID, fields = {}) =>
  message("NewOrderSingle", {
    ClOrdID,
    Symbol: "ACME",
    Side: "1",
    OrdType: "2",
    OrderQty: "100",
    Price: "10",
    TransactTime: TIME,
    ...fields,
  });

export const plain = (traffic) => toPlainFields(traffic.message ?? traffic);
