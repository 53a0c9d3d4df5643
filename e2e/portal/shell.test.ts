import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { goTo, heading, inspect, usePortal } from "../testing/portal.ts";

describe.runIf(hasChromium())("the frame of every page", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("a lost server, a wrong link and an ended session each say so", async () => {
    const { page } = await visit({ refusals: [401, 404, "ERR_CONNECTION_REFUSED"] });
    await page.route("**/api/v1/runs?*", (route) => route.abort("connectionrefused"));
    await page.goto("/runs/");
    await page.getByText("The server cannot be reached").waitFor();
    await inspect(page, "unreachable");
    await page.unrouteAll();
    await heading(page, "No runs yet");
    await inspect(page, "runs-empty");

    await page.goto("/nowhere/");
    await heading(page, "Page not found");
    await inspect(page, "not-found");
    await page.goto(`/runs/report/?id=${crypto.randomUUID()}`);
    await heading(page, "No such run");

    await page.context().clearCookies();
    await goTo(page, "Environments");
    await heading(page, "Sign in");
    expect(new URL(page.url()).searchParams.get("next")).toBe("/environments/");
  });
});
