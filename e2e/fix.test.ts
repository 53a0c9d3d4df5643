import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, inflateRawSync } from "node:zlib";
import { expect, it } from "vitest";
import { missed, report, scriptedVenue } from "../runners/src/engine/diagnosis/testing/venue.ts";
import { clientAndServer, csvOf, receive, row, sendOrder } from "../runners/src/protocols/fix/testing/matrix.ts";
import { frame, pipes } from "../runners/src/protocols/fix/testing/wire.ts";
import { dataElementsOf } from "../shared/src/report/page-format.ts";
import { builtTarpon, finish, useScratch } from "./testing/processes.ts";

const scratch = useScratch();

/** A folder with a matrix and its services, and the command run there. */
function project(services, rows) {
  const cwd = scratch();
  mkdirSync(join(cwd, "services"));
  writeFileSync(join(cwd, "matrix.csv"), csvOf(rows));
  for (const { name, type, settings } of services) {
    const body = Object.entries(settings).map(([key, value]) => `<${key}>${value}</${key}>`);
    const element = type === "FIX-Server" ? "fixServerSettings" : "fixClientSettings";
    const xml = `<serviceDescription><type>${type}</type><name>${name}</name><${element}>${body.join("")}</${element}></serviceDescription>`;
    writeFileSync(join(cwd, "services", `${name}.xml`), xml);
  }
  const tarpon = (words) =>
    finish(process.execPath, [builtTarpon, ...words.split(" "), "--services", "services", "--state-dir", "out/state"], {
      cwd,
    });
  return { cwd, tarpon };
}

it("sequence numbers outlive the process, and the command line shows and sets them", async () => {
  const services = await clientAndServer(
    { resetSeqNumFlag: false, startDate: "Sunday", endDate: "Sunday" },
    { startDate: "Sunday", endDate: "Sunday" },
  );
  const { tarpon } = project(services, [sendOrder("A"), receive("ExecutionReport")]);
  const numbers = async (words = "") =>
    JSON.parse((await tarpon(`sequence${words} --json`)).stdout).sessions.map((each) => Object.values(each).join(" "));

  expect(await tarpon("sequence")).toMatchObject({ code: 2, stderr: "error: There is no folder out/state.\n" });
  expect((await tarpon("run matrix.csv")).code).toBe(0);
  expect((await tarpon("sequence")).stdout.split("\n")).toEqual([
    "Service  Peer    Next to send  Next expected",
    "client   VENUE              4              4",
    "server   CLIENT             4              4",
    "",
  ]);
  expect(await numbers(" client --next-to-send 100")).toEqual(["client VENUE 100 4"]);
  expect(await numbers(" server --next-expected 100")).toEqual(["server CLIENT 4 100"]);
  expect((await tarpon("run matrix.csv")).code).toBe(0);
  expect(await numbers()).toEqual(["client VENUE 103 7", "server CLIENT 7 103"]);

  const mistakes = ["--next-to-send 5", "client --next-to-send 0", "clint"].map((words) => tarpon(`sequence ${words}`));
  expect((await Promise.all(mistakes)).map(({ code }) => code)).toEqual([2, 2, 2]);
}, 90_000);

/** Every file's text, with what reports and stored messages hold compressed. */
function everythingIn(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.flatMap(({ parentPath, name }) => {
    const text = readFileSync(join(parentPath, name), "latin1");
    if (name.includes("sent")) return inflateRawSync(Buffer.from(text, "base64")).toString("latin1");
    const parts = [...dataElementsOf(text)].filter(([id]) => id !== "summary");
    return [text, ...parts.map(([, base64]) => gunzipSync(Buffer.from(base64, "base64")).toString("latin1"))];
  });
}

it("a report that comes after the last case is still found to be late", async () => {
  const venue = await scriptedVenue(() => []);
  const { cwd } = project([venue.service], [sendOrder("A1"), missed({ ClOrdID: "A1" })]);
  const child = spawn(process.execPath, [builtTarpon, "run", "matrix.csv", "--services", "services"], { cwd });
  child.stdout.on("data", (text) => text.includes("FAIL") && venue.send(report("A1")));
  expect(await once(child, "close")).toEqual([1, null]);
  const { cases } = JSON.parse(readFileSync(join(cwd, "tarpon-report/report.json"), "utf8"));
  expect(cases[0].failure.cause.kind).toBe("late");
});

it("no password reaches the terminal, a report, the capture or the state folder", async () => {
  const secretTags = "1,9001,110";
  const services = await clientAndServer(
    { resetSeqNumFlag: false, password: "hush-logon", newPassword: "hush-new", secretTags },
    { secretTags, allowUnknownMsgFields: true, applicationClassName: "ServerApplication" },
  );
  const user = { "#message_type": "UserRequest", UserRequestID: "U", UserRequestType: "3", Username: "me" };
  const dirtyLogon = (cells) => row("sendDirty", { "#message_type": "Logon", ...cells });
  const { cwd, tarpon } = project(services, [
    sendOrder("VISIBLE"),
    sendOrder("A", { Account: "hush-listed" }),
    sendOrder("B", { MinQty: '#{toString("hush-malformed")}' }),
    row("send", { ...user, Password: "hush-row", NewPassword: "hush-row-new", RawData: "hush-raw\x0158=hush-tail" }),
    receive("UserRequest", { Password: "hush-row" }, "server"),
    receive("UserRequest", { Password: "hush-wrong", "#timeout": "1" }, "server"),
    receive("UserRequest", { Password: 'x == "hush-filter"', "#timeout": "1" }, "server"),
    row("FIX_WaitMessageWithTags", { WaitingTags: "35=BE;554=hush-tags", "#timeout": "1" }),
    dirtyLogon({ 554: "hush-number", 9001: "hush-custom", 1402: "hush-1402", 1404: "hush-1404" }),
    dirtyLogon({ DuplicateTag: "554=hush-duplicate", DirtyPassword: "hush-dirty" }),
    dirtyLogon({ Password: "hush-garbled", DirtyCheckSum: "999" }),
    row("SendRawMessage", { RawMessage: pipes(frame("35=A|554=hush-text|", "FIX.4.4", 3)) }),
    row("initService", { password: "hush-init" }),
    row("getServiceSettings"),
  ]);
  const { code, stdout, stderr } = await tarpon("run matrix.csv --continue-on-failed --capture --out out/report");
  expect([code, stderr], stdout).toEqual([1, ""]);
  const texts = [stdout, ...everythingIn(join(cwd, "out"))];
  expect(texts.flatMap((text) => text.match(/.{0,40}hush-[\w-]+/g) ?? [])).toEqual([]);
  expect(readFileSync(join(cwd, "out/report/traffic.pcap"), "latin1")).toMatch(/11=VISIBLE.*9001=\*{11}[^*]/s);
  // The search does see into the JSON report, the page's parts and the stored messages.
  expect(texts.filter((text) => text.includes("11=VISIBLE")).length).toBeGreaterThanOrEqual(3);
}, 60_000);
