import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connectToDatabase } from "../../../cli/src/stack/database.ts";
import { mailsTo, newAccount, newMember, refusal, tokenIn } from "../../../test-support/platform/accounts.ts";
import { usePlatform } from "../../../test-support/platform/index.ts";
import { hasPostgres } from "../../../test-support/postgres.ts";

// On PostgreSQL where there is one, since only there do requests really race. Through the driver of `tarpon serve`.
const platform = usePlatform({ postgres: hasPostgres(), connect: connectToDatabase });

const namesOf = (items) => items.map(({ name }) => name);
const idOf = async (user) => (await user.get("/me")).user.id;
const invite = async (admin, email, role) => tokenIn((await admin.post("/invitations", { email, role })).link);
const accept = (user, token) => user.request("POST", "/auth/accept-invitation", { token });
const read = (token) => platform.caller().request("POST", "/auth/read-invitation", { token });

describe("workspaces", () => {
  test("a user makes, lists, switches and renames them, and signs in to the last one opened", async () => {
    const user = await platform.signUp();
    const made = [];
    for (const name of ["Bonds", "Bonds"]) made.push(await user.post("/workspaces", { name }));
    const listed = await user.list("/workspaces", 1);
    expect(namesOf(listed)).toEqual(["Ada's workspace", "Bonds", "Bonds"]);
    expect(listed).toEqual(expect.arrayContaining(made));
    expect((await user.get("/me")).workspace.id).toBe(user.workspaceId);

    await user.put("/auth/session", { workspaceId: made[0].id });
    await user.post("/environments", { name: "uat" });
    await user.patch("/workspace", { name: "Rates" });
    expect((await platform.caller().post("/auth/sign-in", user)).workspace).toEqual({ id: made[0].id, name: "Rates" });
    await user.put("/auth/session", { workspaceId: user.workspaceId });
    expect(namesOf(await user.list("/environments"))).toEqual(["default"]);
    expect((await user.get("/me")).workspace.name).toBe("Ada's workspace");
  });

  test("a request that names its workspace goes there, whatever another tab has switched to", async () => {
    const user = await platform.signUp();
    await user.put("/auth/session", { workspaceId: (await user.post("/workspaces", { name: "Other tab" })).id });
    const inWorkspace = (id) => user.request("GET", "/me", undefined, { "tarpon-workspace": id });
    expect((await inWorkspace(user.workspaceId)).body.workspace.id).toBe(user.workspaceId);
    expect(await inWorkspace("first")).toMatchObject(refusal(400, "invalid_request"));
    expect((await user.get("/me")).workspace.name).toBe("Other tab");
  });

  test("whoever leaves their only workspace gets one new one, however many tabs ask", async () => {
    const admin = await platform.signUp();
    const member = await newMember(platform, admin, "tester");
    await member.post(`/workspaces/${admin.workspaceId}/leave`);
    expect(await admin.list("/members")).toHaveLength(1);
    await Promise.all([1, 2, 3].map(() => member.get("/auth/session")));
    expect(await member.list("/workspaces")).toMatchObject([{ name: "Grace's workspace", role: "admin" }]);
  });
});

describe("members", () => {
  test("a new role or a removal holds from the next request, which lands in no other workspace", async () => {
    const admin = await platform.signUp();
    const member = await newMember(platform, admin, "viewer");
    const own = await member.post("/workspaces", { name: "Own" });
    const write = (name) => member.request("POST", "/environments", { name });
    expect(await write("first")).toMatchObject(refusal(403, "forbidden"));
    await admin.patch(`/members/${member.id}`, { role: "tester" });
    expect((await write("second")).status).toBe(201);
    const listed = await member.list("/members", 1);
    expect(listed.map(({ email, role }) => [email, role])).toEqual(
      [
        [admin.email, "admin"],
        [member.email, "tester"],
      ].sort(),
    );

    await admin.delete(`/members/${member.id}`);
    expect(await write("third")).toMatchObject(refusal(403, "forbidden"));
    expect((await member.get("/auth/session")).me.workspace.id).toBe(own.id);
    expect(namesOf(await member.list("/environments"))).toEqual(["default"]);
  });

  test("the last admin cannot leave, step down or be removed, even by a key", async () => {
    const admin = await platform.signUp();
    const [path, key] = [`/members/${await idOf(admin)}`, await admin.withKey("admin")];
    await newMember(platform, admin, "tester");
    for (const answer of [
      await admin.request("POST", `/workspaces/${admin.workspaceId}/leave`),
      await admin.request("PATCH", path, { role: "tester" }),
      await admin.request("DELETE", path),
      await key.request("DELETE", path),
    ]) {
      expect(answer).toMatchObject(refusal(409, "conflict"));
    }
  });

  test("of admins who all step down at once, one stays", async () => {
    const first = await platform.signUp();
    const key = await first.withKey("admin");
    const ids = [await idOf(first)];
    for (const _ of [1, 2]) ids.push((await newMember(platform, first, "admin")).id);
    for (let round = 0; round < 5; round++) {
      await Promise.all(ids.map((id) => key.request("PATCH", `/members/${id}`, { role: "viewer" })));
      expect((await key.list("/members")).filter(({ role }) => role === "admin")).toHaveLength(1);
      for (const id of ids) await key.patch(`/members/${id}`, { role: "admin" });
    }
  });
});

describe("invitations", () => {
  test("the mailed link lets its addressee in once, with its role, and nobody else", async () => {
    const [admin, guest, other] = [await platform.signUp(), await platform.signUp(), await platform.signUp()];
    const sent = await admin.post("/invitations", { email: guest.email.toUpperCase(), role: "viewer" });
    const [mail] = mailsTo(platform, guest.email);
    const token = tokenIn(mail);
    expect(sent).toMatchObject({ mailed: true, link: `${admin.origin}/invitation/#${token}` });
    expect(mail).toContain(`${admin.email} invites you to the Tarpon workspace "Ada's workspace"`);
    expect((await read(token)).body).toMatchObject({ email: guest.email, role: "viewer", hasAccount: true });
    const kept = [await platform.query`select * from invitations`, await admin.list("/invitations")];
    expect(JSON.stringify([kept, await admin.list("/audit-events")])).not.toContain(token);

    expect(await accept(other, token)).toMatchObject(refusal(403, "forbidden"));
    const outsider = newAccount();
    const signUp = await platform.caller().request("POST", "/auth/sign-up", { ...outsider, invitation: token });
    expect(signUp).toMatchObject(refusal(403, "forbidden"));
    expect(await platform.query`select id from users where email = ${outsider.email}`).toEqual([]);

    expect((await accept(guest, token)).body).toMatchObject({ role: "viewer", workspace: { id: admin.workspaceId } });
    expect(await admin.list("/invitations")).toEqual([]);
    expect(await admin.request("POST", "/invitations", guest)).toMatchObject(refusal(409, "conflict"));
    await admin.delete(`/members/${await idOf(guest)}`);
    expect(await accept(guest, token)).toMatchObject(refusal(404, "not_found"));
  });

  test("signing up with an invited address, without the link, joins nothing", async () => {
    const [admin, account, squatter] = [await platform.signUp(), newAccount(), platform.caller()];
    await invite(admin, account.email, "admin");
    await squatter.post("/auth/sign-up", account);
    expect(namesOf(await squatter.list("/workspaces"))).toEqual(["Grace's workspace"]);
  });

  test("a link fails once it is replaced, withdrawn or expired, or its maker has lost the right", async () => {
    const admin = await platform.signUp();
    const [deputy, key] = [await newMember(platform, admin, "admin"), await admin.withKey("admin")];
    const openTo = async (email) => (await admin.list("/invitations", 1)).find((each) => each.email === email);
    const endings = [
      [admin, (email) => invite(admin, email, "viewer")],
      [admin, async (email) => admin.delete(`/invitations/${(await openTo(email)).id}`)],
      [admin, (email) => platform.query`update invitations set expires_at = now() where email = ${email}`],
      [deputy, () => admin.patch(`/members/${deputy.id}`, { role: "tester" })],
      [key, async () => admin.delete(`/api-keys/${(await admin.list("/api-keys"))[0].id}`)],
    ];
    for (const [inviter, end] of endings) {
      const { email } = newAccount();
      const token = await invite(inviter, email, "admin");
      expect((await read(token)).body).toMatchObject({ email, hasAccount: false });
      await end(email);
      expect(await read(token)).toMatchObject(refusal(404, "not_found"));
    }
    expect(await admin.list("/invitations")).toMatchObject([{ role: "viewer" }]);
  });

  test("when mail fails, the admin is told, and the link still works", async () => {
    const admin = await platform.signUp();
    const send = vi.spyOn(platform.stack.platform.mailer, "send").mockRejectedValue(new Error("No room"));
    onTestFinished(() => send.mockRestore());
    const { mailed, link } = await admin.post("/invitations", newAccount());
    expect([mailed, (await read(tokenIn(link))).status]).toEqual([false, 200]);
    await platform.caller().post("/auth/forgot-password", admin);
    expect(platform.errors.splice(0)).toEqual(["mailing an invitation: No room", "mailing a password reset: No room"]);
  });
});

describe("quotas", () => {
  const withQuotas = async (quotas) => {
    const user = await platform.signUp();
    await platform.query`update workspaces set quotas = ${JSON.stringify(quotas)} where id = ${user.workspaceId}`;
    return user;
  };
  const matrix = "#action\nTest case start\nTest case end\n";
  const dictionary = '<dictionary xmlns="http://exactprosystems.com/dictionary" name="D"><messages/></dictionary>';
  const post = (user, path, body) => user.request("POST", path, body);

  test.each([
    ["members", (user) => post(user, "/invitations", newAccount())],
    ["apiKeys", (user, n) => post(user, "/api-keys", { name: `key ${n}` })],
    ["environments", (user, n) => post(user, "/environments", { name: `environment ${n}` })],
    ["matrices", async (user, n) => post(user, "/matrices", await user.upload(`${n}.csv`, matrix))],
    ["dictionaries", async (user, n) => post(user, "/dictionaries", await user.upload(`${n}.xml`, dictionary))],
    ["fileBytes", (user) => post(user, "/uploads", { fileName: "m.csv", size: 1 })],
  ])("%s: requests that race fill it and no more", async (name, add) => {
    const user = await withQuotas({ [name]: 3 });
    const room = 3 - (await user.get("/usage"))[name].used;
    const answers = await Promise.all([1, 2, 3, 4, 5].map((n) => add(user, n)));
    expect(answers.filter(({ status }) => status === 201)).toHaveLength(room);
    for (const answer of answers.filter(({ status }) => status !== 201)) {
      expect(answer).toMatchObject(refusal(422, "limit_reached"));
    }
    expect((await user.get("/usage"))[name]).toEqual({ used: 3, limit: 3 });
  });

  test("a full queue refuses a run, and takes one again when a place is free", async () => {
    const user = await withQuotas({ queuedRuns: 1 });
    platform.playRunner(user);
    const start = () => user.start({ T1: "send | Headline: hello" });
    const { id } = await start();
    await expect(start()).rejects.toThrow("The workspace may have 1 waiting run. Let some finish, or stop them.");
    await user.post(`/runs/${id}/stop`);
    expect((await start()).state).toBe("QUEUED");
  });
});
