// Opens, searches, edits and saves FIX 5.0 SP2 in Chromium, beside FIX 4.0, the smallest FIX dictionary.
import { type BuiltInName, builtInDictionary, writeDictionary } from "@tarpon/shared/dictionary";
import type { Locator } from "playwright-core";
import { median, report } from "./support/measure.ts";
import { measureScrolling, millisToOpen, startPortal } from "./support/portal.ts";

const ROUNDS = 3;
const LISTED = "[role=listbox] [role=option]";
const CHECKED = "output[aria-busy=false]";
const portal = await startPortal();

/** Types a text letter by letter, and gives the median time from a key to the end of the frame that shows it. */
async function millisPerKey(box: Locator, text: string): Promise<number> {
  const times = await box.evaluate(async (input: HTMLInputElement, letters) => {
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const taken: number[] = [];
    input.select();
    for (const letter of letters) {
      await painted();
      const start = performance.now();
      document.execCommand("insertText", false, letter);
      await painted();
      taken.push(performance.now() - start);
    }
    if (input.value !== letters) throw new Error(`The box holds "${input.value}".`);
    return taken;
  }, text);
  return median(times);
}

async function millisOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function measure(id: string, round: number) {
  const page = await portal.newPage();
  // Text is the field that most messages use, and renaming it renames it in each.
  const open = await millisToOpen(page, `/dictionaries/edit/?id=${id}&at=fields/Text${"s".repeat(round)}`, LISTED);
  await page.locator(CHECKED).waitFor();
  const { slowFrameMillis, elements } = await measureScrolling(page.getByRole("listbox"), { frames: 90 });
  const search = await millisPerKey(page.getByRole("searchbox"), "partially filled");
  await page.getByRole("searchbox").fill("");
  const name = page.getByRole("textbox", { name: "Name", exact: true });
  const edit = await millisPerKey(name, "FreeFormatRemarks");
  await name.fill(`Text${"s".repeat(round + 1)}`);
  const untilShown = (selector: string) => page.waitForFunction((wanted) => document.querySelector(wanted), selector);
  const check = await millisOf(() => untilShown(CHECKED));
  const save = await millisOf(async () => {
    await page.keyboard.press("Control+s");
    await untilShown("[role=dialog] p");
  });
  await page.getByRole("link", { name: `Version ${round + 2}` }).waitFor();
  await page.context().close();
  return { open, search, edit, check, save, slowFrameMillis, elements };
}
type Figures = Awaited<ReturnType<typeof measure>>;

async function stored(name: BuiltInName) {
  const dictionary = builtInDictionary(name);
  const text = writeDictionary(dictionary, "xml");
  const { fields, messages } = dictionary;
  console.log(`${name}: ${fields.size} fields, ${messages.size} messages, ${Math.round(text.length / 1024)} KB`);
  return { id: await portal.saveDictionary(`${name}.xml`, text), rounds: [] as Figures[] };
}

try {
  const [small, large] = [await stored("FIX_4_0"), await stored("FIX_5_0_SP2")];
  for (let round = 0; round < ROUNDS; round++) {
    for (const { id, rounds } of [small, large]) rounds.push(await measure(id, round));
  }
  const compare = (what: string, figure: keyof Figures, most: number) => {
    const [ofSmall = 0, ofLarge = 0] = [small, large].map(({ rounds }) => median(rounds.map((each) => each[figure])));
    report(`${what}, ${Math.round(ofLarge)} over ${Math.round(ofSmall)}`, ofLarge / ofSmall, { most });
  };
  compare("Opening with an empty cache, ms", "open", 2);
  compare("A key in the search, ms", "search", 2);
  compare("A key in a renaming, ms", "edit", 2);
  compare("From the last key to the validator's result, ms", "check", 2.5);
  compare("Saving, ms", "save", 6);
  compare("Slow frames in scrolling (95th percentile), ms", "slowFrameMillis", 2);
  compare("Elements in the page", "elements", 1.5);

  const help = await millisToOpen(await portal.newPage(), "/help/", LISTED);
  const list = await millisToOpen(await portal.newPage(), "/dictionaries/", "tbody tr");
  report(`Opening Help, ${Math.round(help)} ms, over opening the list of dictionaries`, help / list, { most: 1.5 });
} finally {
  await portal.stop();
}
