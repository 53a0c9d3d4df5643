import type { Message, Value } from "@tarpon/shared/message";
import type { Service, Traffic } from "../services/service.ts";

/** What a protocol's own action can see and do. */
export interface ActionContext {
  /** The row's field cells and the action's own `#` columns, evaluated. Literals of a map row are text. */
  readonly input: Message;
  /** Milliseconds; 0 when the cell is blank. */
  readonly timeout: number;
  /** The row's service. Throws when it is not running. */
  service(): Service;
  /** What the row's service has received in this case, from the row's checkpoint on. */
  received(list: "admin" | "application"): readonly Traffic[];
  /** What an earlier row left under this `#reference`. */
  reference(name: string): Value | undefined;
  /** Throws unless `actual` satisfies `#messages_count`. Returns the map with `ActualCount`. */
  expectCount(actual: number): Value;
  /** Masks one of the row's cells in reports. */
  conceal(column: string): void;
  /** Ends early, by throwing, when the run is stopped. */
  sleep(milliseconds: number): Promise<void>;
}

/** Returns what `#reference` will name. Fails the row by throwing a sentence for the user. */
export type ActionHandler<Context = ActionContext> = (
  context: Context,
) => Value | undefined | Promise<Value | undefined>;
