import { FilterMessage, type RowRules, ValueFilter } from "../../compare/index.ts";
import type { MemberPath, MessageDefinition } from "../../dictionary/index.ts";
import { Filter, MapMessage, Message, typeNameOf, type Value } from "../../message/index.ts";
import { messageOf } from "../../problems/index.ts";
import { type Cell, CellError } from "../program.ts";
import type { Variables } from "../variables.ts";

const IMPLICIT: RowRules = { implicit: true };

/** How to build one row's message, filter or map. */
export class MessagePlan {
  private readonly names: string[] = [];
  private readonly cells: Cell[] = [];
  /** Components whose members were given as plain columns. */
  private components?: Map<string, MessagePlan>;

  /** `rules` makes it a filter. */
  constructor(
    private readonly definition: MessageDefinition | undefined,
    private readonly rules?: RowRules,
  ) {}

  add(name: string, cell: Cell): void {
    this.names.push(name);
    this.cells.push(cell);
  }

  addMember(path: MemberPath, cell: Cell, depth = 0): void {
    const field = path[depth];
    if (!field) return;
    if (depth === path.length - 1) {
      this.add(field.name, cell);
      return;
    }
    this.components ??= new Map();
    const component = this.components.get(field.name) ?? new MessagePlan(field.message, this.rules && IMPLICIT);
    this.components.set(field.name, component);
    component.addMember(path, cell, depth + 1);
  }

  /** Starts from a copy of `base`, which is never changed. */
  build(variables: Variables, base?: Message): MapMessage {
    const { name = "", namespace = "" } = this.definition ?? {};
    const fields = new Map<string, Value>(base?.entries());
    const rules = this.rules && base instanceof FilterMessage ? base.rules : this.rules;
    let index = 0;
    try {
      for (; index < this.cells.length; index++) {
        const field = this.names[index] as string;
        // Letting one of two expectations win would drop a check in silence.
        if (rules && base && fields.has(field)) throw new Error(`${field} is also set by the row of its component.`);
        fields.set(field, (this.cells[index] as Cell)(variables));
      }
    } catch (error) {
      throw new CellError(this.names[index] as string, messageOf(error));
    }
    if (this.components) {
      for (const [field, plan] of this.components) {
        const given = fields.get(field) ?? undefined;
        if (given !== undefined && !(given instanceof Message)) {
          throw new CellError(
            field,
            `${field} has a condition of its own, and members as columns too. Keep one or the other.`,
          );
        }
        fields.set(field, plan.build(variables, given));
      }
    }
    return rules ? new FilterMessage(name, namespace, rules, fields) : new MapMessage(name, namespace, fields);
  }
}

function withoutConditions(value: Value): Value {
  if (value instanceof ValueFilter) return value.value;
  if (value instanceof Filter) throw new Error(`It holds the condition ${value.describe()}, which cannot be sent.`);
  if (Array.isArray(value)) return value.map(withoutConditions);
  if (!(value instanceof MapMessage)) return value;
  const fields = [...value.entries()].map(([name, field]): [string, Value] => [name, withoutConditions(field)]);
  return new MapMessage(value.name, value.namespace, new Map(fields));
}

/** Fits a value that only the run could tell the type of into a field that takes sub-messages. */
export function asEntry(value: Value, definition: MessageDefinition, isFilter: boolean): Value {
  if (isFilter && value instanceof Filter) return value;
  if (!(value instanceof Message)) {
    throw new Error(`A ${definition.name} is needed here, not ${value === null ? "null" : `a ${typeNameOf(value)}`}.`);
  }
  if (value.namespace) return !isFilter && value instanceof FilterMessage ? withoutConditions(value) : value;
  const fields = new Map(value.entries());
  if (isFilter) return new FilterMessage(definition.name, definition.namespace, {}, fields);
  return withoutConditions(new MapMessage(definition.name, definition.namespace, fields));
}
