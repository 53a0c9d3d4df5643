import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { packetsOf, textOf } from "../../../../runners/src/capture/testing/captures.ts";
import { CountingVenue, trade } from "../../../../test-support/platform/venue.ts";
import { workspaceOf } from "../../messages/testing/seeding.ts";

export function captureTests(platform) {
  test("is stored in parts, served whole as far as it was written, and cleaned up without the report", async () => {
    const { user, done } = await workspaceOf(platform);
    const venue = await CountingVenue.start();
    onTestFinished(() => venue.close());
    const environment = await user.environment("fix", [venue.client("gateway", "ME", { password: "open-sesame" })]);
    const run = await user.run({ T1: trade("gateway", "A") }, { environment, options: { capture: true } });
    const plain = await user.run({ T1: trade("gateway", "B") }, { environment });
    expect([run.problems, run.verdicts, plain.capture]).toEqual([[], { T1: "PASSED" }, null]);
    const pcapOf = ({ id }) =>
      fetch(`${user.origin}/api/v1/runs/${id}/reports/pcap`, { headers: { cookie: user.cookie } });
    expect((await pcapOf(plain)).status).toBe(404);

    // As a runner leaves it that dies between reserving a part and writing it.
    await platform.query`insert into objects (workspace_id, run_id, kind, key, name, size)
      select workspace_id, run_id, kind, key || '-unwritten', 'capture-' || (count(*) over () + 1) || '.bin', 0
      from objects where run_id = ${run.id} and kind = 'capture' limit 1`;
    const answer = await pcapOf(run);
    expect(answer.headers.get("content-disposition")).toContain("run-1-traffic.pcap");
    const file = await buffer(answer.body);
    expect(file).toHaveLength(run.capture.size);
    expect(textOf(packetsOf(file)).match(/35=.|554=[^ -)]+?(?=.10=)|11=./g)).toEqual([
      "35=A",
      `554=${"*".repeat(11)}`,
      "35=A",
      "35=D",
      "11=A",
      "35=8",
      "11=A",
    ]);
    const names = async () => (await user.list("/files?path=/reports/1-matrix.csv")).map(({ name }) => name);
    expect(await names()).toContain("traffic.pcap");

    const kept = await done("/cleanups", { targets: ["trafficdump"], olderThan: run.createdAt });
    expect(kept.counts).toEqual({ trafficdump: 0 });
    expect((await done("/cleanups", { targets: ["trafficdump"] })).counts).toEqual({ trafficdump: 1 });
    expect([(await pcapOf(run)).status, (await user.get(`/runs/${run.id}`)).capture]).toEqual([404, null]);
    expect(await names()).not.toContain("traffic.pcap");
    expect(await user.get(`/runs/${run.id}/reports/json`)).toMatchObject({ passed: 1, gaps: [] });
    const left = platform.query`select name from objects where run_id = ${run.id} and expires_at is null`;
    expect((await left).filter(({ name }) => /capture|pcap/.test(name))).toEqual([]);
  });
}
