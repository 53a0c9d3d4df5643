import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { LOOP, matrixOf } from "../../../../test-support/platform/index.ts";
import { addLogLines } from "./cleanup-tests.ts";
import { workspaceOf } from "./seeding.ts";

const unzip = (bytes) =>
  Object.fromEntries(Object.entries(unzipSync(bytes)).map(([path, data]) => [path, Buffer.from(data).toString()]));

function browser(user) {
  const at = (path) => `path=${encodeURIComponent(path)}`;
  return {
    list: (path, limit = 1) => user.list(`/files?${at(path)}`, limit),
    view: (path) => user.get(`/files/view?${at(path)}`),
    status: async (route, path) => (await user.request("GET", `${route}?${at(path)}`)).status,
  };
}

export function fileTests(platform) {
  test("hold each run's reports and matrix, with sizes, as text and as a zip", async () => {
    const { user, done, fileOf } = await workspaceOf(platform);
    const { list, view, status } = browser(user);
    expect(await list("/")).toMatchObject([
      { path: "/logs" },
      { path: "/reports", kind: "folder", size: 0, modifiedAt: null },
    ]);
    const source = matrixOf({ T1: 'send | Headline: "<script>alert(1)</script>"' });
    const first = await user.finished(
      await user.post("/runs", { matrix: await user.upload("a:b.csv", source), environment: { services: [LOOP] } }),
    );
    const wide = await user.upload("matrix.csv", Buffer.from(`\ufeff${source}`, "utf16le"));
    await user.run({}, { matrix: wide });
    expect(await view("/reports/2-matrix.csv/matrix-matrix.csv")).toEqual({ text: source, isWhole: true });
    const junit = await user.get(`/runs/${first.id}/reports/junit`);

    const folders = await list("/reports");
    expect(folders.map(({ name }) => name)).toEqual(["2-matrix.csv", "1-a%3Ab.csv"]);
    const [{ size }] = await platform.query`select sum(size)::int as size from objects where run_id = ${first.id}`;
    expect(folders[1].size).toBe(size + source.length);
    expect((await list("/"))[1].size).toBe(folders[0].size + folders[1].size);
    const files = await list(folders[1].path);
    expect(files.map(({ name, size }) => [name, size])).toEqual([
      ["junit.xml", Buffer.byteLength(junit)],
      ["matrix-a%3Ab.csv", source.length],
      ["report.html", null],
      ["report.json", null],
    ]);
    for (const entry of [folders[1], ...files]) {
      expect(entry.runId).toBe(first.id);
      expect(await user.get(`/files/entry?path=${encodeURIComponent(entry.path)}`)).toEqual(entry);
    }
    expect(await view(files[1].path)).toEqual({ text: source, isWhole: true });
    expect((await view(files[2].path)).text).toMatch(/^<!doctype html>/);

    const job = await done("/files/downloads", { path: "/reports" });
    const zipped = unzip(await fileOf(job));
    expect([job.file.name, job.counts.files, Object.keys(zipped).length]).toEqual(["reports.zip", 8, 8]);
    expect(zipped["reports/1-a%3Ab.csv/junit.xml"]).toBe(junit);
    expect(JSON.parse(zipped["reports/2-matrix.csv/report.json"])).toMatchObject({ passed: 1, gaps: [] });

    const wrong = ["/reports/1-other.csv", "/reports/..", "/reports/99999999999-x", `${files[0].path}/x`, "/etc"];
    for (const path of wrong) expect(await status("/files", path)).toBe(404);
    expect([await status("/files", files[0].path), await status("/files/view", "/reports")]).toEqual([400, 400]);
    expect(await browser(await platform.signUp()).status("/files/view", files[0].path)).toBe(404);
    await platform.query`update objects set expires_at = now() where workspace_id = ${user.workspaceId} and kind = 'download'`;
    expect((await user.request("GET", `/jobs/${job.id}/file`)).status).toBe(404);
  });

  test("hold each service's log, under a name that stays inside its folder", async () => {
    const workspace = await workspaceOf(platform);
    const { user, environment, done, fileOf } = workspace;
    const { list, view } = browser(user);
    await addLogLines(platform, workspace, "../up", [
      [2, "first"],
      [1, "café <b>"],
    ]);
    await platform.query`insert into service_logs (workspace_id, environment_id, service, at, level, message)
      select ${user.workspaceId}, ${environment.id}, 'busy', now(), 'DEBUG', repeat('é', 150) || n from generate_series(1, 2000) n`;
    const [small, busy] = await list("/logs/services/lab");
    expect((await view(small.path)).text).toMatch(/^\S+Z INFO {2}first\n\S+Z INFO {2}café <b>\n$/);
    const start = await view(busy.path);
    const whole = await fileOf(await done("/files/downloads", { path: busy.path }));
    expect([start.isWhole, whole.toString().startsWith(start.text), whole.length]).toEqual([false, true, busy.size]);
    expect(whole.toString().trimEnd().split("\n")).toHaveLength(2000);
    expect((await list("/"))[0].size).toBe(small.size + busy.size);
    const zipped = unzip(await fileOf(await done("/files/downloads", { path: "/logs/services" })));
    expect(Object.keys(zipped)).toEqual(["services/lab/%2E.%2Fup.log", "services/lab/busy.log"]);
  });
}
