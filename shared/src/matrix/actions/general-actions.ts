import type { ActionDeclaration } from "../action-declaration.ts";
import { check, order, sendOrder } from "./examples.ts";

export const GENERAL_ACTIONS = [
  {
    name: "SetVariables",
    aliases: ["initMap", "FAKE_SendHashMap"],
    description: "Returns its cells, read later as `${ref.Column}`. Literals are text; computed cells keep their type.",
    kind: "map",
    anyFields: true,
    returns: "map",
    example: [{ "#action": "SetVariables", "#reference": "v", Qty: "#{toInteger(100)}" }, check("${v.Qty} * 2 == 200")],
  },
  {
    name: "Compare",
    description: "Passes when two values have the same type and value. A computed number never equals a literal.",
    kind: "map",
    columns: {
      firstArg: { description: "One value.", required: true },
      secondArg: { description: "The other.", required: true },
    },
    example: [sendOrder, { "#action": "Compare", firstArg: "${o.ClOrdID}", secondArg: "A1" }],
  },
  {
    name: "CheckMessage",
    description: "Evaluates each cell as a condition. All must be true.",
    kind: "map",
    anyFields: true,
    example: [sendOrder, check('${o.ClOrdID} == "A1"')],
  },
  {
    name: "CheckLatency",
    description: "Holds `Second` minus `First`, in milliseconds, to a condition.",
    kind: "map",
    columns: {
      CheckDelta: { description: "The condition, such as `x < 50`.", required: true },
      First: { description: "A message (its time), a date-time, a time, or epoch milliseconds." },
      Second: { description: "Likewise." },
      FirstMessage: { description: "The old name of `First`." },
      SecondMessage: { description: "The old name of `Second`." },
    },
    example: [
      sendOrder,
      order("receive", { "#reference": "r", "#timeout": "1000" }),
      { "#action": "CheckLatency", First: "${o}", Second: "${r}", CheckDelta: "x < 5000" },
    ],
  },
  {
    name: "Sleep",
    description: "Waits for `#timeout` milliseconds.",
    kind: "none",
    requires: ["#timeout"],
    example: [{ "#action": "Sleep", "#timeout": "10" }],
  },
  {
    name: "WaitTillTime",
    description: "Waits until a time. Fails when it has passed.",
    kind: "map",
    columns: { till_date: { description: "A UTC date-time, or a modify pattern applied to now.", required: true } },
    example: [{ "#action": "WaitTillTime", till_date: "ms+200" }],
  },
  {
    name: "TimeSync",
    description: "Waits until a time of today, UTC. Fails when it has passed.",
    kind: "map",
    columns: { TimeSync: { description: "`HH:mm:ss`, then any terms such as `+1h+5m+9s`.", required: true } },
    example: [{ "#action": "TimeSync", TimeSync: '#{formatDateTime("HH:mm:ss")} + "+2s"' }],
  },
  {
    name: "AskForContinue",
    description:
      "Pauses the run until someone continues it, or a `#timeout` above 0 ends. Left out unless the run asks for it.",
    kind: "none",
    requires: ["#description"],
    example: [{ "#action": "AskForContinue", "#description": "Open the market, then continue", "#timeout": "10" }],
  },
  {
    name: "GetEnvironmentName",
    description: "Returns the environment's name: `default` on the command line.",
    kind: "none",
    requires: ["#reference"],
    returns: "value",
    example: [{ "#action": "GetEnvironmentName", "#reference": "env" }, check('${env} == "default"')],
  },
  {
    name: "MarkerAML3",
    description: "Does nothing. It told Sailfish which language a matrix was in.",
    kind: "none",
    example: [{ "#action": "MarkerAML3" }],
  },
] as const satisfies readonly ActionDeclaration[];
