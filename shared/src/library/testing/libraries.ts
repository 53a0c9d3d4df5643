import Papa from "papaparse";

/** A library from rows such as `Script | path: a.csv | range: 1`. The first is on line 2. */
export function libraryCsv(rows: readonly string[]): string {
  const data = rows.map((row) => {
    const [item = "", ...cells] = row.split(" | ");
    const pairs = cells.map((cell) => /^(\w+): ?(.*)$/s.exec(cell)?.slice(1) ?? []);
    return { item, ...Object.fromEntries(pairs) };
  });
  const fields = [...new Set(["item", "name", "path", ...data.flatMap(Object.keys)])];
  return Papa.unparse({ fields, data }, { newline: "\n" });
}

/** A FIX client whose port is the variable `port`. */
export const serviceXml = (name: string) => `<serviceDescription>
  <type>FIX-Client</type><name>${name}</name>
  <settings>
    <beginString>FIX.4.4</beginString><dictionaryName>FIX_4_4</dictionaryName><password>s3cret</password>
    <senderCompID>A</senderCompID><targetCompID>B</targetCompID><socketConnectHost>127.0.0.1</socketConnectHost>
  </settings>
  <variables><socketConnectPort>port</socketConnectPort></variables>
</serviceDescription>`;
