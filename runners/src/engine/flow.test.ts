import { describe, expect, test } from "vitest";
import { inCase } from "../../../test-support/matrices.ts";
import { run, runCase, verdictOf } from "./testing/runs.ts";

const block = (type, lines, cells = "") => `${type} start${cells && ` | ${cells}`}\n${lines.trim()}\n${type} end\n`;
const send = (id) => `send | Id: ${id}`;
const FAIL = "CheckMessage | No: false";
const setStatic = (name, type, value) => `SetStatic | ref: ${name} | #static_type: ${type} | #static_value: ${value}`;

describe("blocks", () => {
  const around =
    block("Last Block", send("last")) +
    block("After Test Case Block", send("after")) +
    block("Global Block", send("global")) +
    block("First Block", send("first"));

  test("run in their order, wherever they stand", async () => {
    const { sent, passed } = await run(
      inCase(send("one")) + around + block("Before Test Case Block", send("before")) + inCase(send("two")),
    );
    expect(sent.join(" ")).toBe("first before global one after before global two after last");
    expect(passed).toBe(4);
  });

  test("a failed before block skips the case's rows, but not the after block", async () => {
    const { sent, verdicts } = await run(around + block("Before Test Case Block", FAIL) + inCase(send("one")));
    expect(sent).toEqual(["first", "after", "last"]);
    expect(verdicts).toEqual(["PASSED", "FAILED", "PASSED"]);
  });

  test("a failed after block fails the case", async () => {
    expect((await run(block("After Test Case Block", FAIL) + inCase(send("one")))).verdicts).toEqual(["FAILED"]);
  });

  test("a hidden first block is counted only when it fails", async () => {
    const withFirst = (lines) => run(block("First Block", lines, "#add_to_report: n") + inCase(send("one")));
    expect(await withFirst(send("first"))).toMatchObject({ passed: 1, failed: 0, trace: ["6 PASSED"] });
    expect(await withFirst(FAIL)).toMatchObject({ passed: 1, failed: 1, trace: ["3 FAILED", "6 PASSED"] });
  });
});

describe("a failed row", () => {
  const matrix = inCase(`${FAIL}\n${send("rest")}`) + inCase(send("next")) + block("Last Block", send("last"));

  test("ends its case, and not the run", async () => {
    expect(await run(matrix)).toMatchObject({ status: "EXECUTED", sent: ["next", "last"], passed: 2, failed: 1 });
  });

  test("still fails a case that goes on", async () => {
    expect(await run(matrix, { continueOnFailed: true })).toMatchObject({ sent: ["rest", "next", "last"], failed: 1 });
    expect(await runCase(`${FAIL} | #continue_on_failed: y\n${send("rest")}`)).toMatchObject({
      sent: ["rest"],
      verdict: "FAILED",
    });
  });

  test("with bail leaves only the last blocks to run", async () => {
    expect(await run(matrix, { bail: true })).toMatchObject({ sent: ["last"], failed: 1 });
  });

  test("is reported even if it is hidden", async () => {
    const { trace } = await runCase(`${send("a")} | #add_to_report: n\n${FAIL} | #add_to_report: n`);
    expect(trace).toEqual(["4 FAILED"]);
  });
});

describe("choosing rows and cases", () => {
  const matrix =
    inCase(send("1")) +
    inCase(send("2"), "#execute: n") +
    inCase(send("3"), "#execute: o") +
    inCase(`${send("4")}\n${send("off")} | #execute: N\n${send("note")} | #comment: y\n${send("4o")} | #execute: O`) +
    inCase(`${send("5")} | #execute: OP`);

  test.each([
    [{}, "1 3 4 4o 5"],
    [{ skipOptional: true }, "1 4 5"],
    [{ range: "5,1-2" }, "1 5"],
    [{ range: "4-" }, "4 4o 5"],
  ])("%j runs %s", async (options, ids) => {
    expect((await run(matrix, options)).sent.join(" ")).toBe(ids);
  });

  test("tags the cases that have something optional", async () => {
    const { cases } = await run(matrix);
    expect(cases.map(({ id, tags }) => `${id}${tags}`)).toEqual(["1", "3optional", "4optional", "5"]);
  });
});

describe("statements", () => {
  const chain = (execute = "y") => `
    ${setStatic("n", "int", 0)}
    if | #condition: %{n} == 1
    ${send("one")}
    elif | #condition: %{n} >= 1 | #execute: ${execute}
    ${send("more")}
    else
    ${send("none")}
    endif`;

  test.each([
    ["1", "y", "one"],
    ["2", "y", "more"],
    ["0", "y", "none"],
    ["2", "n", "none"],
  ])("with n = %s and the elif's #execute %s, if takes %s", async (n, execute, id) => {
    expect((await runCase(chain(execute), { statics: { n } })).sent).toEqual([id]);
  });

  test("only true takes a branch, and a broken condition fails the case", async () => {
    const lines = (condition) => `if | #condition: ${condition}\n${send("in")}\nendif\n${send("after")}`;
    expect(await runCase(lines('"true"'))).toMatchObject({ sent: ["after"], verdict: "PASSED" });
    expect(await runCase(lines('#{toInteger("a")} > 1'))).toMatchObject({ sent: [], verdict: "FAILED" });
    expect(await runCase(lines('#{toInteger("a")} > 1'), { continueOnFailed: true })).toMatchObject({
      sent: ["after"],
      verdict: "FAILED",
    });
  });

  test("repeat nests, and reads its count before each pass", async () => {
    const nested = `repeat | #messages_count: 2\n${send("o")}\nrepeat | #messages_count: 2\n${send("i")}\nnext\nnext`;
    expect((await runCase(nested)).sent.join("")).toBe("oiioii");
    const { sent } = await run(
      inCase(setStatic("n", "int", 5)) +
        block("Block", setStatic("m", "int", 2), "ref: shorten") +
        inCase(`
          ${setStatic("m", "int", "%{n}")}
          repeat | #messages_count: %{m}
          ${send("pass")}
          Include block | #template: shorten
          next`),
    );
    expect(sent).toHaveLength(2);
  });

  test("a pass does not see what an earlier pass received", async () => {
    const { trace } = await runCase(`
      ${send("a")}
      repeat | #messages_count: 2
      receive | ref: r | Id: a | #continue_on_failed: y
      Compare | firstArg: \${r.Id} | secondArg: a
      CleanMessages | on: loop
      next`);
    expect(trace.slice(-2)).toEqual(["5 FAILED", "6 FAILED"]);
  });

  test("an alias is the nearest definition above", async () => {
    const alias = (service) => `DefineServiceName | ref: %{gw} | on: ${service}\nsend | on: %{gw} | Id: a`;
    const { actions } = await run(inCase(alias("other")) + inCase(`send | on: %{gw} | Id: a\n${alias("loop")}`));
    expect(actions.map(({ service }) => service)).toEqual(["other", "other", "loop"]);
  });

  test("DefineHeader renames the field columns from there on", async () => {
    const csv = `#action,#service_name,#message_type,Id,Text
      Test case start
      send,loop,Order,a,b
      DefineHeader,,,Text,,Id
      send,loop,Order,c,dropped,d
      Test case end`;
    const { actions } = await run({ csv });
    expect(actions.map(({ parameters }) => parameters)).toEqual([
      { Id: "a", Text: "b" },
      { Text: "c", Id: "d" },
    ]);
  });
});

describe("an included block", () => {
  const blocks =
    block("Block", "send | ref: o | Id: ${place.Name} | Qty: 1\nreceive | Qty: ${place.Qty}", "ref: place") +
    block("Block", 'Include block | ref: inner | #template: place | Name: ${twice.Name} + "!" | Qty: 1', "ref: twice");

  test("takes parameters, filters too, and gives results by call", async () => {
    const { verdicts, sent } = await run(
      blocks +
        inCase(`
          Include block | ref: a | #template: place | Name: A | Qty: *
          IncludeBlock | ref: b | #template: twice | Name: B
          send | Id: \${a.o.Id} + \${b.inner.o.Id} + \${o.Id}`) +
        inCase("Include block | #template: place | Name: C | Qty: x > 1"),
    );
    expect(sent).toEqual(["A", "B!", "AB!B!", "C"]);
    expect(verdicts).toEqual(["PASSED", "FAILED"]);
  });
});

describe("variables", () => {
  test("a static outlives its case, and a reference does not need to", async () => {
    const { sent } = await run(
      inCase(`${setStatic("s", "String", "given")}\nsend | ref: o | Id: kept | #is_static: y`) +
        inCase("send | Id: %{s} + %{o.Id}"),
      { statics: { s: "over" } },
    );
    expect(sent).toEqual(["kept", "overkept"]);
  });

  test("a static action that failed cannot be read", async () => {
    const { verdicts } = await run(inCase("receive | ref: r | #is_static: y") + inCase("receive | Id: %{r.Id}"));
    expect(verdicts).toEqual(["FAILED", "FAILED"]);
  });

  test.each([
    ["int", "2+3", "%{s} == 5"],
    ["long", "9007199254740993L", "%{s} - 1 == 9007199254740992L"],
    ["BigDecimal", "0.10B", '#{toString(%{s})} == "0.10"'],
    ["java.lang.Double", "NaN", "Double.isNaN(%{s})"],
    ["boolean", "yes", "%{s}"],
    ["String", "1+2", '%{s} == "1+2"'],
    ["String", "#{toInteger(1)}", "%{s} + 1 == 2"],
  ])("a static %s of %s makes %s true", async (type, value, condition) => {
    expect(await verdictOf(`${setStatic("s", type, value)}\nCheckMessage | Holds: ${condition}`)).toBe("PASSED");
  });

  test("a template is copied, not changed", async () => {
    const { actions } = await runCase(`
      send | ref: o | Id: a | Symbol: S
      send | #template: o | Id: b | Market: M
      send | #template: o | Qty: 1`);
    expect(actions.slice(1).map(({ parameters }) => parameters)).toEqual([
      { Id: "b", Instrument: { Symbol: "S", Market: "M" } },
      { Id: "a", Instrument: { Symbol: "S" }, Qty: "1" },
    ]);
  });

  test("a computed number never equals a literal in Compare", async () => {
    expect(await verdictOf("Compare | firstArg: #{toInteger(1)} | secondArg: 1")).toMatch(/^FAILED.*Integer.*String/);
  });
});

describe("outcomes", () => {
  const fill = (cells) => `receive | #outcome: answer:fill | ${cells}`;
  const cancel = (cells) => `receive | #outcome: answer:cancel | ${cells}`;
  const BUG = 'Qty: #{Expected(2).Bug("b", 1)}';
  const outcome = (...rows) => runCase(`send | Id: a | Qty: 1\n${rows.join("\n")}\n${send("after")}`);

  test("pass when one alternative is clean, and skip the rest of a failed one", async () => {
    const { verdict, trace } = await outcome(fill("Id: no"), fill("Id: a"), cancel("Id: a"));
    expect(verdict).toBe("PASSED");
    expect(trace).toEqual(["3 PASSED", "4 FAILED", "5 NA", "6 PASSED", "6 PASSED", "7 PASSED"]);
  });

  test("fail, and stop the case, when each alternative has a failed row", async () => {
    const { verdict, sent, reason } = await outcome(fill("Id: a"), fill("Id: no"), cancel("Id: no"));
    expect({ verdict, sent }).toEqual({ verdict: "FAILED", sent: ["a"] });
    expect(reason).toMatch(/fill, row 5.*\ncancel, row 6/);
  });

  test("are conditional only when no alternative is clean", async () => {
    expect((await outcome(fill(BUG), cancel("Id: no"))).verdict).toBe("CONDITIONALLY_PASSED");
    expect((await outcome(fill(BUG), cancel("Id: a"))).verdict).toBe("PASSED");
  });

  test("are judged when their last row is in a branch not taken", async () => {
    const { verdict } = await outcome(fill("Id: no"), "if | #condition: false", cancel("Id: a"), "endif");
    expect(verdict).toBe("FAILED");
  });

  test("are judged afresh on each pass", async () => {
    const rows = ["repeat | #messages_count: 2", fill("Id: a"), cancel("Id: no"), "CleanMessages | on: loop", "next"];
    expect((await outcome(...rows)).verdict).toBe("FAILED");
  });

  test("cover every row of an included block", async () => {
    const { verdicts } = await run(
      block("Block", `${send("b")}\n${FAIL}`, "ref: bad") +
        inCase("Include block | #template: bad | #outcome: g:a") +
        inCase(`Include block | #template: bad | #outcome: g:a\n${send("c")} | #outcome: g:b`),
    );
    expect(verdicts).toEqual(["FAILED", "PASSED"]);
  });
});

describe("dependencies", () => {
  test("keep a row from running until those it names have passed", async () => {
    const { sent, trace, verdict } = await runCase(`
      send | ref: good | Id: a
      receive | ref: bad | Id: no | #outcome: g:a
      receive | Id: a | #outcome: g:b
      ${send("runs")} | #dependencies: good
      ${send("held")} | #dependencies: good, bad
      ${send("after")}`);
    expect(sent).toEqual(["a", "runs", "after"]);
    expect(trace.slice(-2)).toEqual(["7 FAILED", "8 PASSED"]);
    expect(verdict).toBe("PASSED");
  });
});
