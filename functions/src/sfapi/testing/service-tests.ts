import { beforeAll, expect, onTestFinished, test } from "vitest";
import { freePort } from "../../../../test-support/ports.ts";
import { formOf, listOf, SailfishClient, serviceFile, zipOf } from "./client.ts";

const FIX = {
  dictionaryName: "FIX_4_4",
  beginString: "FIX.4.4",
  senderCompID: "A",
  targetCompID: "B",
  password: "hunter2",
};

export function serviceTests(platform) {
  let client: SailfishClient;
  beforeAll(async () => {
    client = await SailfishClient.ofNewWorkspace(platform, "admin");
  });
  const servicesIn = async (environment) =>
    listOf((await client.get(`services/?environment=${environment}`)).services.service);
  const importInto = async (environment, name, content, query = "") =>
    listOf(
      (await client.get(`services/import?environment=${environment}${query}`, formOf(name, content))).response.service,
    );

  test("environments are made, renamed and deleted", async () => {
    const names = async () => listOf((await client.get("environment/")).environments.environment);
    await client.get("environment/add?name=first");
    expect((await client.refusal("environment/add?name=FIRST")).message).toContain("already");
    await client.get("environment/rename?oldname=first&newname=a%26b");
    expect(await names()).toEqual(["a&b", "default"]);
    await client.get("environment/delete?name=a%26b");
    expect(await names()).toEqual(["default"]);
    for (const [path, message] of [
      ["environment/add?name=", "Can't create environment with empty name"],
      ["environment/delete?name=", "Can't remove environment with empty name"],
      ["environment/rename?oldname=default&newname=", "Can't rename environment to empty name"],
      ["environment/add?name=a%00", "name: must not hold control characters"],
      ["environment/delete?name=default", 'The environment "default" cannot be deleted.'],
    ]) {
      expect((await client.refusal(path)).message).toBe(message);
    }
  });

  test("an import answers for each service, and the list shows settings without secrets", async () => {
    await client.get("environment/add?name=imports");
    // So that no later test starts what is left.
    onTestFinished(() => client.get("environment/delete?name=imports"));
    const socketConnectPort = await freePort();
    const fix = (senderCompID) =>
      serviceFile("fix", "FIX-Client", { ...FIX, socketConnectHost: "127.0.0.1", socketConnectPort, senderCompID });
    const archive = zipOf({ "fix.xml": fix("A"), "odd.xml": serviceFile("odd", "No-Such"), "notes.txt": "hello" });
    expect(await importInto("imports", "all.zip", archive)).toEqual([
      { name: "all.zip/odd.xml", status: "ERROR", problem: expect.stringContaining("No-Such") },
      { name: "fix", status: "OK" },
    ]);
    expect(await importInto("imports", "fix.xml", fix("B"))).toMatchObject([{ name: "fix", status: "ERROR" }]);
    expect(await importInto("imports", "fix.xml", fix("B"), "&skipexisting=true")).toEqual([]);
    expect((await servicesIn("imports"))[0].settings.senderCompID).toBe("A");
    expect(await importInto("imports", "fix.xml", fix("C"), "&replaceexisting=true")).toEqual([
      { name: "fix", status: "OK" },
    ]);

    const [service] = await servicesIn("imports");
    expect(Object.keys(service)).toEqual(["type", "serviceName", "status", "settings"]);
    expect(service).toMatchObject({
      type: "FIX-Client",
      status: "INITIALIZED",
      settings: { senderCompID: "C", heartBtInt: "1" },
    });
    expect(JSON.stringify(service)).not.toMatch(/hunter2|"password"/);
    expect(await servicesIn("nowhere")).toEqual([]);

    expect((await client.refusal("services/delete?environment=imports&service=no")).message).toMatch(
      / no was not found$/,
    );
    await importInto("imports", "two.zip", zipOf({ "a.xml": serviceFile("a"), "b.xml": serviceFile("b") }));
    await client.get("services/delete?environment=imports&service=fix");
    expect(await servicesIn("imports")).toMatchObject([{ serviceName: "a" }, { serviceName: "b" }]);
    await client.get("services/delete?environment=imports");
    expect(await servicesIn("imports")).toEqual([]);
  });

  test("services start and stop, one or all, and a failure is told", async () => {
    for (const [action, status] of [
      ["start", "STARTED"],
      ["stop", "DISPOSED"],
    ]) {
      expect(await client.get(`services/loop?action=${action}`)).toBe("");
      expect(await client.get("services/loop")).toEqual({ servicestatus: { serviceName: "loop", status } });
    }
    expect((await client.refusal("services/noService?action=start")).message).toBe("unknown service");
    await client.get("environment/add?name=broken");
    await importInto("broken", "lost.xml", serviceFile("lost", "Loopback-Service", { dictionaryName: "Nowhere" }));
    const command = async (path) => JSON.parse(await client.get(`services/${path}`));
    const quiet = (status) => ({ errors: [], infos: [`Service status: ${status}`] });
    expect(await command("start_env")).toEqual({ loop: quiet("STARTED") });
    expect(await command("stop_env?environment=default")).toEqual({ loop: quiet("DISPOSED") });
    expect(await command("start_all")).toMatchObject({
      loop: quiet("STARTED"),
      lost: { errors: [expect.stringContaining("Nowhere")] },
    });
    expect(await command("stop_all")).toMatchObject({ loop: quiet("DISPOSED"), lost: { errors: [] } });
  });

  test("variable sets are imported, chosen and deleted", async () => {
    const upload = async (yaml, query = "") =>
      listOf((await client.get(`variable_sets/import${query}`, formOf("sets.yml", yaml))).variableSets.variableSet);
    expect(await upload("uat:\n  host: one\n")).toEqual(["uat"]);
    expect(await upload("uat:\n  host: two\nprod:\n  host: two\n")).toEqual(["prod"]);
    expect(await upload("uat:\n  host: three\n", "?replace_existing=true")).toEqual(["uat"]);
    await client.get("environment/set_variable_set?environment=default&variable_set=uat");
    expect(await client.get("environment/get_variable_set?name=default")).toEqual({ response: { message: "uat" } });
    expect((await client.refusal("variable_sets/delete?name=uat")).message).toContain("uses the variable set");
    await client.get("environment/set_variable_set?environment=default&variable_set=");
    expect(await client.get("environment/get_variable_set?name=default")).toEqual({ response: "" });
    await client.get("variable_sets/delete?name=uat");
    expect(await client.get("variable_sets/")).toEqual({ variableSets: { variableSet: "prod" } });
  });

  test("a cleanup has ended when it answers", async () => {
    const DELETE = { method: "DELETE" };
    await client.upload("m.csv", { T1: "Sleep | #timeout: 1" });
    await client.get("resources/clean?targets=MATRICES,ml&olderthan=2020-01-01T00:00:00Z", DELETE);
    expect(await client.user.list("/matrices")).toHaveLength(1);
    await client.get("resources/clean?targets=matrices", DELETE);
    expect(await client.user.list("/matrices")).toEqual([]);
    await client.get("storage/clean", DELETE);
    expect((await client.user.list("/jobs"))[0]).toMatchObject({ state: "DONE", counts: { messages: 0 } });
    expect((await client.refusal("resources/clean?targets=report", DELETE)).message).toContain(
      '"report" is not one of',
    );
    expect((await client.refusal("resources/clean?olderthan=yesterday", DELETE)).message).toContain("olderThan");
  });

  test("the server names itself, and says what it does not serve", async () => {
    expect((await client.get("config/status")).sfstatus.core).toMatchObject({ uid: client.user.workspaceId });
    for (const path of [
      "scripts/convert?matrix_id=1",
      "testscriptruns/update/1",
      "configuration/logging",
      "dictionary",
      "actions/3",
    ]) {
      expect(await client.refusal(path)).toEqual({
        message: expect.stringContaining("does not serve"),
        rootCause: expect.any(String),
      });
    }
    expect(await client.request("nothing")).toMatchObject({
      status: 404,
      xml: { response: { message: expect.stringContaining("no route") } },
    });
  });
}
