import { describe, expect, test } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { button, heading, inspect, rowOf, usePortal } from "../testing/portal.ts";

const DICTIONARY = `<dictionary xmlns="http://exactprosystems.com/dictionary" name="Quotes">
  <fields><field name="Bid" id="bid" type="java.math.BigDecimal"/></fields>
  <messages><message name="Quote" id="quote"><field name="Bid" reference="bid"/></message></messages>
</dictionary>`;

describe.runIf(hasChromium())("dictionaries", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("a dictionary is imported with the file chooser, and a broken one is refused by line", async () => {
    const { page } = await visit({ refusals: [422] });
    await page.goto("/dictionaries/");
    await heading(page, "No dictionaries of your own");
    await inspect(page, "dictionaries-empty");
    const choose = async (name, text) => {
      const [chooser] = await Promise.all([
        page.waitForEvent("filechooser"),
        button(page, "Import dictionaries").click(),
      ]);
      await chooser.setFiles({ name, mimeType: "text/xml", buffer: Buffer.from(text) });
    };
    await choose("quotes.xml", DICTIONARY.replace('reference="bid"', 'reference="ask"'));
    expect(await page.getByRole("dialog", { name: "Nothing was saved" }).innerText()).toContain("quotes.xml, line 3");
    await button(page, "Close").click();
    await choose("quotes.xml", DICTIONARY);
    await rowOf(page, "quotes.xml").waitFor();
    await inspect(page, "dictionaries");
  });
});
