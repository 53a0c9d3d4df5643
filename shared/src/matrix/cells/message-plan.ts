import { FilterMessage, type RowRules, ValueFilter } from "../../compare/index.ts";
import type { FieldDefinition, MemberPath, MessageDefinition } from "../../dictionary/index.ts";
import {
  Filter,
  MapMessage,
  Message,
  type Origin,
  originOf,
  typeNameOf,
  type Value,
  type WrittenCell,
} from "../../message/index.ts";
import { messageOf } from "../../problems/index.ts";
import { type Cell, CellError } from "../program.ts";
import type { Variables } from "../variables.ts";

const IMPLICIT: RowRules = { implicit: true };

/** Plans are linked lists: a matrix holds several for each row, and arrays would take three times the memory. */
interface Link<Item> {
  name: string;
  item: Item;
  next: Link<Item> | undefined;
}

interface CellLink extends Link<Cell> {
  text: string;
  next: CellLink | undefined;
}

/** How to build one row's message, filter or map. */
export class MessagePlan implements Origin {
  private firstCell: CellLink | undefined;
  private lastCell: CellLink | undefined;
  /** Components whose members were given as plain columns. */
  private components: Link<MessagePlan> | undefined;

  /** Other rows send it or read its cells, so these must stay values. */
  isReadByOthers = false;

  /** `rules` makes it a filter. */
  constructor(
    private readonly row: number,
    private readonly definition: MessageDefinition | undefined,
    private readonly rules?: RowRules,
  ) {}

  add(name: string, item: Cell, text = ""): void {
    const link = { name, item, text, next: undefined };
    if (this.lastCell) this.lastCell.next = link;
    else this.firstCell = link;
    this.lastCell = link;
  }

  addMember(path: MemberPath, cell: Cell, text: string, depth = 0): void {
    const field = path[depth] as FieldDefinition;
    if (depth === path.length - 1) this.add(field.name, cell, text);
    else this.component(field).addMember(path, cell, text, depth + 1);
  }

  rowOf(field: string): number | undefined {
    for (let link = this.firstCell; link; link = link.next) if (link.name === field) return this.row;
    return undefined;
  }

  cellOf(field: string): WrittenCell | undefined {
    if (this.isReadByOthers) return undefined;
    const cell = { row: this.row, text: "", isFilter: this.rules !== undefined };
    for (let link = this.firstCell; link; link = link.next)
      if (link.name === field) return { ...cell, text: link.text };
    for (let link = this.components; link; link = link.next) if (link.name === field) return cell;
    // Another component may have a member of that name, and then it cannot be a plain column.
    return this.rules?.implicit ? undefined : cell;
  }

  /** Starts from a copy of `base`, which is never changed. */
  build(variables: Variables, base?: Message): MapMessage {
    const fields = base ? new Map(base.entries()) : new Map<string, Value>();
    const rules = this.rules && base instanceof FilterMessage ? base.rules : this.rules;
    for (let link = this.firstCell; link; link = link.next) {
      const { name, item: cell } = link;
      try {
        // Letting one of two expectations win would drop a check in silence.
        if (rules && base && fields.has(name)) throw new Error(`${name} is also set by the row of its component.`);
        fields.set(name, cell(variables));
      } catch (error) {
        throw new CellError(name, messageOf(error));
      }
    }
    for (let link = this.components; link; link = link.next) {
      const { name, item: plan } = link;
      const given = fields.get(name) ?? undefined;
      if (given !== undefined && !(given instanceof Message)) {
        throw new CellError(
          name,
          `${name} has a condition of its own, and members as columns too. Keep one or the other.`,
        );
      }
      fields.set(name, plan.build(variables, given));
    }
    const [name, namespace] = [this.definition?.name ?? "", this.definition?.namespace ?? ""];
    const built = rules ? new FilterMessage(name, namespace, rules, fields) : new MapMessage(name, namespace, fields);
    const inherited = originOf(base);
    return built.writtenAt(inherited ? this.over(inherited) : this);
  }

  private over(inherited: Origin): Origin {
    return {
      rowOf: (field) => this.rowOf(field) ?? inherited.rowOf(field),
      cellOf: (field) => this.cellOf(field) ?? inherited.cellOf(field),
    };
  }

  private component({ name, message }: FieldDefinition): MessagePlan {
    let last = this.components;
    while (last?.next && last.name !== name) last = last.next;
    if (last?.name === name) return last.item;
    const link = { name, item: new MessagePlan(this.row, message, this.rules && IMPLICIT), next: undefined };
    if (last) last.next = link;
    else this.components = link;
    return link.item;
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
  if (isFilter) return new FilterMessage(definition.name, definition.namespace, {}, fields).writtenAt(originOf(value));
  return withoutConditions(new MapMessage(definition.name, definition.namespace, fields));
}
