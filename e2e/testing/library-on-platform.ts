import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { copyLibrary, MIXED_LIBRARY, MIXED_PROBLEMS, MIXED_SUMMARY, STUCK_LIBRARY } from "./libraries.ts";
import { builtTarpon, useScratch } from "./processes.ts";

/** A way to the server that a test can cut. */
async function lineTo(origin) {
  const sockets = new Set();
  const line = { isCut: false, cut() {} };
  const relay = createServer((near) => {
    if (line.isCut) return near.destroy();
    const far = connect(Number(new URL(origin).port), "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  }).listen(0, "127.0.0.1");
  line.cut = () => {
    line.isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    line.cut();
    relay.close();
  });
  await once(relay, "listening");
  return Object.assign(line, { origin: `http://127.0.0.1:${relay.address().port}` });
}

/** `tarpon library --server`, for a suite that has a server. `userOf` gives its caller, with an API key. */
export function describeLibraryOnPlatform(userOf) {
  describe("library --server", () => {
    const scratch = useScratch();

    function begin(cwd, args, origin = userOf().origin) {
      const env = { PATH: process.env.PATH, TARPON_API_KEY: userOf().token };
      const child = spawn(builtTarpon, ["library", ...args, "--server", origin], { cwd, env });
      onTestFinished(() => child.kill("SIGKILL"));
      const command = {
        said: "",
        kill: (signal) => child.kill(signal),
        code: once(child, "close").then(([code]) => code),
        says: (words) => vi.waitFor(() => expect(command.said).toContain(words), 60_000),
        saved: (name) => readFileSync(join(cwd, "tarpon-report", name), "utf8"),
      };
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (command.said += text));
      return command;
    }

    test("gives the results of a local run, and a retry starts nothing", async () => {
      const folder = await copyLibrary(scratch(), MIXED_LIBRARY);
      const args = ["bb.csv", "--tag", "build-7", "--idempotency-key", "job-7", "--capture"];
      const first = begin(folder, args);
      expect(await first.code, first.said).toBe(1);
      expect(first.saved("bb_report.csv")).toBe(MIXED_SUMMARY);
      expect(first.saved("junit.xml")).toContain('tests="7" failures="1" errors="4"');
      expect(JSON.parse(first.saved("skips/fail/report.json"))).toMatchObject({ passed: 1, failed: 1 });
      expect(first.said.split("5 problems")[0].match(/absent\.csv/g)).toHaveLength(1);
      expect(first.said).toMatch(MIXED_PROBLEMS);

      const retry = begin(folder, [...args, "--json"]);
      expect(await retry.code).toBe(1);
      const { bigButtonId, lists, failures } = JSON.parse(retry.said);
      expect(await userOf().get(`/big-buttons/${bigButtonId}/failures`)).toEqual(failures);
      expect(await userOf().list("/big-buttons")).toMatchObject([{ id: bigButtonId }]);
      expect(await userOf().get(`/runs/${lists.at(-1).scripts[0].runId}`)).toMatchObject({
        tags: ["build-7"],
        options: { capture: true },
      });
    });

    test("tells what only the platform knows to be wrong", async () => {
      const command = begin(await copyLibrary(scratch(), ["Globals | variable_set: uat", ...STUCK_LIBRARY]), [
        "bb.csv",
      ]);
      expect(await command.code).toBe(2);
      expect(command.said).toContain('bb.csv, row 2: There is no variable set "uat"');
    });

    test("outlasts the server's absence, and SIGTERM interrupts the Big Button", async () => {
      const [folder, line] = [await copyLibrary(scratch(), STUCK_LIBRARY), await lineTo(userOf().origin)];
      const command = begin(folder, ["bb.csv"], line.origin);
      await command.says("l / pass  1 passed");
      await vi.waitUntil(async () => {
        const [run] = await userOf().list("/runs");
        return run.matrix.name.includes("stuck") && run.passed === 1;
      }, 60_000);
      line.cut();
      await command.says("Trying again");
      command.kill("SIGTERM");
      line.isCut = false;
      expect(await command.code, command.said).toBe(3);
      expect(command.saved("bb_report.csv")).toContain("pass,EXECUTED,1,0,0\nstuck,INTERRUPTED,1,0,1\nfail,,0,0,0\n");
      expect(existsSync(join(folder, "tarpon-report/l/stuck/report.html"))).toBe(true);
      expect((await userOf().list("/big-buttons"))[0]).toMatchObject({ state: "FINISHED", interrupted: true });
    });
  });
}
