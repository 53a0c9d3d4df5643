import { textFile, zip } from "@tarpon/shared/files";
import { writeServiceFile } from "@tarpon/shared/services";
import { csvOf } from "../matrices.ts";
import { eventually, matrixOf } from "./caller.ts";

/**
 * A library as one zip. Each line of `rows` is `Item name | column: value`, where a Script's or a Service's name stands
 * for its file. `scripts` are the cases of each, as `matrixOf` takes them.
 */
export function libraryOf(rows, { scripts = {}, services = [], files = {} } = {}) {
  const records = rows
    .trim()
    .split("\n")
    .map((line) => {
      const [head, ...cells] = line.trim().split(" | ");
      const [, item, name = ""] = /^((?:[A-Z]\w+ ?)+?)(?: ([^A-Z].*))?$/.exec(head);
      const path = { Script: `${name}.csv`, Service: `${name}.xml` }[item];
      const more = Object.fromEntries(cells.map((cell) => cell.split(/: (.*)/, 2)));
      return { item, ...(path ? { path } : { name }), ...more };
    });
  return zip([
    textFile("nightly.csv", csvOf(records)),
    ...Object.entries(scripts).map(([name, cases]) => textFile(`${name}.csv`, matrixOf(cases))),
    ...services.map((service) => ({ ...writeServiceFile(service), name: `${service.file ?? service.name}.xml` })),
    ...Object.entries(files).map(([name, text]) => textFile(name, text)),
  ]);
}

export async function saveLibrary(user, rows, contents = {}, request = {}) {
  const upload = await user.upload("all.zip", libraryOf(rows, contents));
  return user.post("/libraries", { files: [{ ...upload, unpack: true }], csvPath: "nightly.csv", ...request });
}

/** The Big Button's view, once it satisfies `condition`. `byName` holds its scripts. */
export const viewWhen = (user, { id }, condition) =>
  eventually(async () => {
    const view = await user.get(`/big-buttons/${id}`);
    view.byName = Object.fromEntries(view.lists.flatMap(({ scripts }) => scripts.map((each) => [each.name, each])));
    if (!condition(view)) throw new Error(`The Big Button is still ${JSON.stringify({ ...view, byName: undefined })}`);
    return view;
  });

/** With `statuses` by script. */
export async function finishedBigButton(user, bigButton) {
  const view = await viewWhen(user, bigButton, ({ state }) => state === "FINISHED");
  return {
    ...view,
    statuses: Object.fromEntries(Object.values(view.byName).map(({ name, status }) => [name, status])),
  };
}
