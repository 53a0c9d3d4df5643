import { expect, test } from "vitest";
import { button, heading, inspect } from "../../testing/portal.ts";
import { openView } from "./steps.ts";

const VIEWS = [
  ["Newly failing", "No case began to fail in this period", "the newly failing cases"],
  ["Flaky", "No case was flaky in this period", "the flaky cases"],
  ["Run history", "No finished runs yet", "the runs"],
  ["Known bugs", "No known bug matches", "the known bugs"],
  ["Durations", "No whole run matches", "the durations"],
  ["Overview", "No finished runs yet", "the overview"],
];

export function testNothingToShow(visit) {
  test("a view that could not be loaded is not taken for an empty one", async () => {
    const { page } = await visit({ refusals: [503] });
    let isDown = true;
    await page.route("**/api/v1/statistics/**", (route) =>
      isDown ? route.fulfill({ status: 503 }) : route.continue(),
    );
    await page.goto("/statistics/case/?id=T1");
    await heading(page, "Could not load the case's history");
    await inspect(page, "statistics-failing");
    for (const [view, , what] of VIEWS) {
      await openView(page, view);
      await heading(page, `Could not load ${what}`);
    }
    isDown = false;
    await button(page, "Try again").click();
    for (const [view, empty] of [
      ...VIEWS,
      ["Compare", "Choose two sides"],
      ["By tag", "Add a level"],
      ["Tags and groups", "No tags yet"],
    ]) {
      await openView(page, view);
      await heading(page, empty);
    }
    await openView(page, "Case history");
    await page.getByRole("searchbox", { name: "Case #id" }).fill("T1");
    await page.keyboard.press("Enter");
    await heading(page, "No case has this #id");
    expect(new URL(page.url()).search).toBe("?id=T1");
  });
}
