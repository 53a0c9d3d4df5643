import { beforeAll, expect, onTestFinished, test } from "vitest";
import { createSfapi } from "../app.ts";
import { formOf, SailfishClient } from "./client.ts";

// Who may call what, stated apart from the routes. Each `1` is an id or a name.
const ROUTES = {
  viewer: [
    "GET scripts",
    "GET scripts/download?id=1",
    "GET testscriptruns",
    "GET testscriptruns/1",
    ...["shortreport", "report", "reportzip"].map((action) => `GET testscriptruns/1?action=${action}`),
    "GET services",
    "GET services/1",
    "GET environment",
    "GET environment/get_variable_set",
    "GET variable_sets",
    "GET config/status",
    ...["get_dump", "v2/init", "v2/1"].map((rest) => `GET machinelearning/${rest}`),
    "GET bb/status",
    "GET bb/report",
    "GET statistics/status",
    "GET statistics/migrate",
    ...["script_runs_history", "stats_per_tags", "aggregated_report"].flatMap((name) => [
      `GET statistics/${name}`,
      `POST statistics/${name}`,
    ]),
  ],
  tester: [
    "POST scripts/upload",
    ...["1", "all"].flatMap((which) => [`GET scripts/${which}?action=start`, `GET scripts/${which}?action=stop`]),
    "GET scripts/delete",
    "GET scripts/delete/1",
    ...["stop", "compileScript", "runCompileScript"].map((action) => `GET testscriptruns/1?action=${action}`),
    "GET testscriptruns/delete",
    "GET testscriptruns/delete/1",
    "POST services/import",
    ...["1?action=start", "1?action=stop", "delete", "start_env", "stop_env", "start_all", "stop_all"].map(
      (rest) => `GET services/${rest}`,
    ),
    ...["add", "delete", "rename", "set_variable_set"].map((rest) => `GET environment/${rest}`),
    "POST variable_sets/import",
    "GET variable_sets/delete",
    "POST testlibraries/upload",
    "POST scripts/uploadLink",
    "POST bb/upload",
    ...["run/1", "pause", "resume", "interrupt", "settings"].map((rest) => `GET bb/${rest}`),
    "GET statistics/register_tag",
    "GET statistics/register_group",
    "PUT machinelearning/v2/1",
    "DELETE machinelearning/v2/1",
  ],
  admin: [
    "DELETE resources/clean?targets=ml",
    "DELETE storage/clean",
    "GET machinelearning/get_dump?remove=true",
    "GET bb/run/1?preclean=true",
    "POST bb/settings",
    "DELETE statistics/delete_matrix_runs_by_tag",
  ],
};
const ALL = Object.values(ROUTES).flat();
const CHROME = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36";

const basic = (key) => ({ authorization: `Basic ${Buffer.from(`ci:${key}`).toString("base64")}` });

function send(client, route, headers = {}) {
  const [method, path] = route.split(" ");
  return client.request(path, { method, headers });
}

export function accessTests(platform) {
  let [user, viewer, tester, keyless] = [];
  beforeAll(async () => {
    user = await platform.signUp();
    [viewer, tester] = [await SailfishClient.of(user, "viewer"), await SailfishClient.of(user, "tester")];
    keyless = new SailfishClient(user, undefined);
  });

  test("the table has every route", () => {
    const served = createSfapi(platform.stack.platform).routes.filter(({ method }) => method !== "ALL");
    const outlines = served.map(
      ({ method, path }) => `${method} ${path.slice("/sfgui/sfapi/".length).replace(/:which\??/, "1")}`,
    );
    const listed = new Set(ALL.map((route) => route.replace(/\?.*/, "")));
    expect(outlines.filter((outline) => !listed.has(outline))).toEqual([]);
  });

  test("no route takes a cookie, and each takes the role that /api/v1 asks for", async () => {
    const refused = async (client, status, headers = {}) => {
      const routes = [];
      for (const route of ALL) {
        const answer = await send(client, route, headers);
        expect(answer.status, route).toBeLessThan(500);
        if (answer.status === status && answer.xml.response.message) routes.push(route);
      }
      return routes;
    };
    expect(await refused(keyless, 401, { cookie: user.cookie })).toEqual(ALL);
    expect(await refused(viewer, 403)).toEqual([...ROUTES.tester, ...ROUTES.admin]);
    expect(await refused(tester, 403)).toEqual(ROUTES.admin);
  });

  test("a key may be a Basic password, which a browser is never asked for and may not send", async () => {
    const ask = async (headers) => {
      const answer = await keyless.request("scripts", { headers });
      return [answer.status, answer.headers.get("www-authenticate")?.split(" ")[0]];
    };
    expect(await ask({})).toEqual([401, "Basic"]);
    expect(await ask(basic("tarpon_wrong"))).toEqual([401, "Basic"]);
    expect(await ask(basic(tester.key))).toEqual([200, undefined]);
    expect(
      await ask({ ...basic(tester.key), "user-agent": "Mozilla/5.0 (Windows NT 10.0) WindowsPowerShell/5.1" }),
    ).toEqual([200, undefined]);
    for (const browser of [{ "user-agent": CHROME }, { "sec-fetch-site": "none" }, { origin: "http://127.0.0.1:1" }]) {
      expect(await ask(browser)).toEqual([401, "Bearer"]);
      expect(await ask({ ...browser, ...basic(tester.key) })).toEqual([403, undefined]);
    }
    for (const site of ["cross-site", "same-site"]) {
      expect(await ask({ "sec-fetch-site": site, authorization: `Bearer ${tester.key}` })).toEqual([403, undefined]);
    }
  });

  test("another workspace's ids name nothing, and its things outlast every deletion", async () => {
    const owner = await SailfishClient.ofNewWorkspace(platform);
    const matrix = await owner.upload("theirs.csv", { T1: "Broken" });
    const run = await owner.start(matrix);
    for (const path of [
      `scripts/download?id=${matrix}`,
      `scripts/${matrix}?action=start`,
      "scripts/name_theirs.csv?action=start",
      `scripts/delete/${matrix}`,
      `scripts/${run}?action=stop`,
      `testscriptruns/${run}`,
      `testscriptruns/${run}?action=reportzip`,
      `testscriptruns/delete/${run}`,
      "services/loop",
    ]) {
      expect((await tester.refusal(path)).message).toMatch(/not found|Cannot find|No matrix|unknown/);
    }
    for (const path of ["scripts/delete", "testscriptruns/delete", "services/delete"]) await tester.get(path);
    expect((await owner.get("scripts")).matrices.matrix.id).toBe(matrix);
    expect((await owner.describe(run)).matrixFileName).toBe("theirs.csv");
    expect((await owner.get("services/loop")).servicestatus.serviceName).toBe("loop");
  });

  test("changes are audited under the names of /api/v1, reads are not, and a HEAD changes nothing", async () => {
    const client = await SailfishClient.of(await platform.signUp(), "tester");
    const id = await client.upload("m.csv", { T1: "Broken" });
    expect((await client.request(`scripts/delete/${id}`, { method: "HEAD" })).status).toBe(405);
    await client.get("scripts");
    await client.get(`scripts/delete/${id}`);
    const entries = (await client.user.list("/audit-events")).filter(({ actor }) => actor.kind === "apiKey");
    expect(entries).toMatchObject([
      {
        action: "Delete a matrix",
        priority: "WARN",
        detail: "m.csv",
        outcome: "done",
        request: `GET /sfgui/sfapi/scripts/delete/${id}`,
      },
      { action: "Save a matrix", detail: "m.csv", actor: { name: "tester key" } },
    ]);
  });

  test("quotas and the rate limit hold", async () => {
    const client = await SailfishClient.of(await platform.signUp(), "tester");
    await platform.query`update workspaces set quotas = '{"matrices":0}' where id = ${client.user.workspaceId}`;
    expect((await client.refusal("scripts/upload", formOf("m.csv", "#action\nSleep"))).message).toContain("may have 0");
    const { rateLimits } = platform.stack.platform;
    rateLimits.requestsPerCaller = 0;
    onTestFinished(() => void delete rateLimits.requestsPerCaller);
    const { status, headers, xml } = await client.request("scripts");
    expect([status, Number(headers.get("retry-after")) > 0, xml.response.message]).toEqual([
      429,
      true,
      expect.stringContaining("Too many"),
    ]);
  });
}
