// Cases of a matrix, each with one fault planned for one of its rows.
import type { Random } from "../../test-support/seeded.ts";
import { type Expectation, FAULTS, type FaultKind, type Tampering, TIMEOUT_MS, tamperingFor } from "./faults.ts";
import { type Answer, type Fields, type Order, type Request, Script } from "./script.ts";
import type { Shapes, Style } from "./shapes.ts";

export interface Trial {
  kind: FaultKind;
  style: string;
  rows: Fields[];
  /** Where in `rows` the fault should show. */
  targetRow: number;
  target: Answer;
  tampering: Tampering;
}

const referenceOf = (id: string) => id.replace("-", "_");

const sendRow = ({ order, type, id, fields }: Request): Fields => ({
  "#action": "send",
  "#reference": referenceOf(id),
  "#service_name": order.client,
  "#message_type": type,
  ...fields,
  TransactTime: "#{getDateTime()}",
});

function expectationsOf({ steps }: Script, { checked, skipsAcks }: Style): Expectation[] {
  const answers = steps.filter((step) => step.is === "answer");
  const isAck = ({ fields }: Answer) => fields.ExecType === "0";
  // Two sessions keep no order between them, so the last answer before the next send always has its row.
  const endsBurst = (answer: Answer) => answer === answers.findLast(({ burst }) => burst === answer.burst);
  const seen = new Set<Order>();
  return answers
    .filter((answer) => !skipsAcks || !isAck(answer) || endsBurst(answer))
    .map((answer) => {
      const names = checked.map((name) => (name === "OrderID" && !seen.has(answer.order) ? "ClOrdID" : name));
      seen.add(answer.order);
      return { answer, checked: [...new Set(names)].filter((name) => name === "OrderID" || name in answer.fields) };
    });
}

function receiveRow({ answer, checked }: Expectation, isFirst: boolean): Fields {
  const { order, type, fields } = answer;
  const first = `${referenceOf(order.id)}_first`;
  const cellOf = (name: string) => {
    if (name === "OrderID") return `\${${first}.OrderID}`;
    return name.endsWith("ClOrdID") ? `\${${referenceOf(fields[name] as string)}.ClOrdID}` : (fields[name] as string);
  };
  return {
    "#action": "receive",
    "#reference": isFirst ? first : "",
    "#service_name": order.client,
    "#message_type": type,
    "#timeout": `${TIMEOUT_MS}`,
    ...Object.fromEntries(checked.map((name) => [name, cellOf(name)])),
  };
}

function tryTrial(name: string, kind: FaultKind, shapes: Shapes, random: Random): Trial | undefined {
  const script = new Script(name);
  random.pick(Object.values(shapes.flows))(script, random);
  script.receive();
  const [styleName, style] = random.pick(Object.entries(shapes.styles));
  const expectations = expectationsOf(script, style);
  const target = random.pick(expectations);
  const tampering = tamperingFor(kind, target, { rows: expectations, isOrdered: style.isOrdered === true, random });
  if (!tampering) return undefined;

  // Also without the fault, so that such a cell does not give it away.
  const forbidsText = kind === "extra field" || random.chance(0.2);
  const rows: Fields[] = style.isOrdered ? [{ "#action": "GetCheckPoint", "#reference": "!next" }] : [];
  let targetRow = 0;
  for (const step of script.steps) {
    if (step.is === "request") rows.push(sendRow(step));
    const expectation = expectations.find(({ answer }) => answer === step);
    if (!expectation) continue;
    const row = receiveRow(expectation, expectation === expectations.find(({ answer }) => answer.order === step.order));
    if (forbidsText && step.type === "ExecutionReport") row.Text = "#";
    if (style.isOrdered) row["#check_point"] = "!next";
    if (expectation === target) targetRow = rows.length;
    rows.push(row);
  }
  return { kind, style: styleName, rows, targetRow, target: target.answer, tampering };
}

/** As many of each kind of fault, in a random order. */
export function planTrials(count: number, shapes: Shapes, random: Random): Trial[] {
  const kinds = Object.keys(FAULTS) as FaultKind[];
  const planned = random.shuffled(
    Array.from({ length: count }, (_, index) => kinds[index % kinds.length] as FaultKind),
  );
  return planned.map((kind, index) => {
    for (;;) {
      const trial = tryTrial(`T${index}`, kind, shapes, random);
      if (trial) return trial;
    }
  });
}
