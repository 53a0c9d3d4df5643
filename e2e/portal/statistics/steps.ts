import { expect } from "vitest";
import { button, downloadedText } from "../../testing/portal.ts";

export const link = (scope, name) => scope.getByRole("link", { name, exact: true });

export const table = (page, name) => page.getByRole("table", { name, exact: true });

export const openView = (page, name) => link(page.getByRole("navigation", { name: "Statistics" }), name).click();

export const soon = (read) => expect.poll(read, { timeout: 30_000 });

/** The text of each row that is in the page, under the given headers. */
export const cellsOf = (page, name, ...headers) =>
  table(page, name).evaluate((element, wanted) => {
    const [head, ...rows] = [...element.rows].map((row) => [...row.cells].map((cell) => cell.textContent.trim()));
    return rows.map((cells) => wanted.map((header) => cells[head.indexOf(header)]).join(" | "));
  }, headers);

/** How many rows are loaded, in view or not. */
export const rowCount = async (page, name) => Number(await table(page, name).getAttribute("aria-rowcount")) - 1;

export const exported = (page, choice = undefined) =>
  downloadedText(page, async () => {
    await button(page, "Export").click();
    if (choice) await page.getByRole("menuitem", { name: choice, exact: true }).click();
  });

export async function tick(page, chooser, ...tags) {
  await page.getByRole("button", { name: chooser }).click();
  for (const tag of tags) await page.getByRole("dialog").getByRole("checkbox", { name: tag }).click();
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "detached" });
}
