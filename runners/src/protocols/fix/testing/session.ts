import { contextOf } from "../common.ts";
import { Initiator } from "../session/initiator.ts";
import { logonWriter } from "../session/logon.ts";
import { SessionStore } from "../session/store.ts";
import { CLIENT, decoded, hostFor, order, settingsOf } from "./services.ts";
import { brief, NOW } from "./wire.ts";

/** A client's session with no socket, and a clock that moves only when told. */
export async function manualSession(given = {}, now = NOW) {
  const settings = settingsOf("FIX-Client", { ...CLIENT, ...given });
  const host = hostFor(settings);
  const context = { ...contextOf(settings, host, { receivable: true, silent: false }), clock: () => now };
  const store = await SessionStore.open({ state: host.state, key: "test", resumes: false, warn() {} }, now);
  const endings = [];
  const listener = { loggedOn() {}, ended: (reason) => endings.push(reason), application() {} };
  const identity = { sender: "CLIENT", target: "VENUE" };
  const session = new Initiator(context, identity, store, listener, logonWriter(context.codec, settings, undefined));
  const written = [];
  let shown = 0;
  /** What was sent since the last look. */
  const answers = () => {
    const fresh = written.slice(shown).map(brief);
    shown = written.length;
    return fresh;
  };
  return {
    session,
    host,
    written,
    endings,
    numbers: () => [store.nextToSend, store.nextExpected],
    connect() {
      session.logOn({ write: (bytes) => written.push(bytes), holdUntil() {}, close() {} });
      return answers();
    },
    hear(...messages) {
      for (const fields of messages) session.receive(decoded(context.codec, fields));
      return answers();
    },
    send(message) {
      session.send(context.codec.encode(typeof message === "string" ? order(message) : message));
      return answers();
    },
    wait(milliseconds) {
      for (const end = now + milliseconds; now < end; session.tick()) now = Math.min(end, now + 100);
      return answers();
    },
    jump(milliseconds) {
      now += milliseconds;
      session.tick();
      return answers();
    },
  };
}

export async function loggedOnSession(given = {}, now = NOW) {
  const rig = await manualSession(given, now);
  rig.connect();
  rig.hear("35=A|34=1|98=0|108=30|");
  return rig;
}
