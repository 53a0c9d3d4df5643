import { expect } from "vitest";

// Drives the matrix editor as a tester would.

export const grid = (page) => page.getByRole("grid", { name: "Matrix" });

/** By the name that a spreadsheet gives it, such as `C3`. It must be in view. */
export function cell(page, name) {
  const [, letters, row] = /^([A-Z]+)(\d+)$/.exec(name);
  const column = [...letters].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0);
  return grid(page).locator(`[aria-rowindex="${Number(row) + 1}"] > [aria-colindex="${column + 1}"]`);
}

const eventually = (read) => expect.poll(read, { timeout: 15_000 });

/** Such as `C3 #action`. */
export const expectCursor = (page, place) =>
  eventually(() => page.getByRole("status", { name: "Cursor" }).textContent()).toBe(place);

export const expectCell = (page, name, text) => eventually(() => cell(page, name).textContent()).toBe(text);

/** Waits for the line under the grid, such as `Ready to run in demo`. */
export const expectVerdict = (page, text) =>
  eventually(() => page.getByRole("region", { name: "Check" }).getByRole("status").textContent()).toBe(text);

/** Types from the cursor on, with Tab between cells and Enter at the end. An empty text passes over its cell. */
export async function typeRow(page, ...texts) {
  for (const [position, text] of texts.entries()) {
    await page.keyboard.type(text);
    await page.keyboard.press(position < texts.length - 1 ? "Tab" : "Enter");
  }
}

/** Through the real clipboard, into whatever has the focus. */
export async function pasteText(page, text) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.keyboard.press("Control+v");
}
