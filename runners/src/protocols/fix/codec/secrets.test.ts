import { describe, expect, it } from "vitest";
import { toMessageRecord } from "../../../services/index.ts";
import { codecFor } from "../testing/services.ts";
import { manualSession } from "../testing/session.ts";
import { pipes, soh } from "../testing/wire.ts";

describe("masking bytes", () => {
  it.each([
    ["553=me|554=a|925=b|1554=c|", "553=me|554=********|925=********|1554=c|"],
    ["95=5|96=a|b=c|58=d|", "95=5|96=********|58=d|"],
    ["95=999|96=cut|short", "95=999|96=********"],
    ["553=me554=a|0554=b|7001=c", "553=me554=********|0554=********|7001=********"],
  ])("%s", (bytes, masked) => {
    expect(pipes(codecFor({ secretTags: "7001" }).secrets.maskBytes(soh(bytes)))).toBe(masked);
  });
});

describe("records", () => {
  const recordsOf = async (fields, settings = {}) => {
    const rig = await manualSession({ password: "pässword1", charset: "UTF-8", ...settings });
    rig.connect();
    rig.hear(fields);
    const records = rig.host.crossings.map((traffic) => toMessageRecord({ traffic }, 1));
    return JSON.stringify([records, rig.host.events]);
  };

  it("hide a password that the venue quotes back", async () => {
    const text = await recordsOf(`35=5|34=1|58=Wrong: ${Buffer.from("pässword1").toString("latin1")}|`);
    expect([text.includes("Wrong: ********"), text.includes("ssword1")]).toEqual([true, false]);
  });

  it("hide a password in a message that another field carries", async () => {
    const text = await recordsOf("35=5|34=1|354=16|355=35=A|554=inner1||");
    expect([text.includes("554=********"), text.includes("inner1")]).toEqual([true, false]);
  });
});
