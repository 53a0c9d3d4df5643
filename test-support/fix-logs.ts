/** `35=D|11=A` as a whole message, a character for each byte. A list of fields can hold bars. */
export function wire(fields, version = "FIX.4.4") {
  const body = (Array.isArray(fields) ? fields : fields.split("|")).map((field) => `${field}\x01`).join("");
  const head = `8=${version}\x019=${body.length}\x01${body}`;
  const sum = Buffer.from(head, "latin1").reduce((total, byte) => total + byte, 0);
  return `${head}10=${String(sum % 256).padStart(3, "0")}\x01`;
}

export const logFile = (text, name = "fix.log") => ({ name, bytes: Buffer.from(text, "latin1") });

/**
 * A log of lines such as `A> D|11=1` (A sends to VENUE) and `A< 8|11=1`, numbered and timed in order. A line may be a
 * list, whose further items are fields that hold anything.
 */
export function logOf(lines, version = "FIX.4.4") {
  const numbers = new Map();
  const messages = lines.map((line, at) => {
    const [start, ...more] = [line].flat();
    const [, client, arrow, rest] = /^(\w+)([<>]) (.*)$/s.exec(start);
    const [type, ...body] = rest.split("|");
    const given = body.find((field) => field.startsWith("34="))?.slice(3);
    const number = Number(given ?? (numbers.get(client + arrow) ?? 0) + 1);
    if (!body.includes("43=Y")) numbers.set(client + arrow, number);
    const [sender, target] = arrow === ">" ? [client, "VENUE"] : ["VENUE", client];
    const time = new Date(Date.UTC(2025, 0, 31, 9, 30) + at).toISOString().replace(/-|Z/g, "").replace("T", "-");
    const header = [`35=${type}`, `34=${number}`, `49=${sender}`, `52=${time}`, `56=${target}`];
    return wire([...header, ...body.filter((field) => !field.startsWith("34=")), ...more], version);
  });
  return logFile(`${messages.join("\n")}\n`);
}

/** Each case's rows, as objects of their filled cells. */
export function casesOf({ header, rows }) {
  const cases = [];
  for (const { cells } of rows) {
    const row = Object.fromEntries(header.cells.flatMap((name, at) => (cells[at] ? [[name, cells[at]]] : [])));
    if (row["#action"] === "test case start") cases.push([]);
    cases.at(-1).push(row);
  }
  return cases;
}
