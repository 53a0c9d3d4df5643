/** The `#` columns that any row may use, with what each means. */
export const SYSTEM_COLUMNS = {
  "#action": "The action, statement or block phrase.",
  "#execute": "`n` turns the row or block off; `o` makes it optional. Anything else runs.",
  "#comment": "`y` makes the row a comment.",
  "#id": "A label for reports. A block without one gets its position among blocks of its type.",
  "#description": "Text for reports. On an action, text with `${`, `%{` or `#{` is an expression.",
  "#reference": "A name for the row's result, read later as `${name.Field}`. On a part row or a block, its name.",
  "#reference_to_filter": "A name for the row's input, kept even when the action fails.",
  "#template": "On a send row, an earlier message to start from. On an include row, the block.",
  "#service_name": "A service, an alias from `DefineServiceName`, or an expression (then give `#dictionary`).",
  "#dictionary": "The dictionary, where it is not the service's.",
  "#message_type": "A message of the dictionary. A part row takes the type of the field that uses it.",
  "#timeout": "Milliseconds, or an expression. Blank is 0.",
  "#check_point": "An earlier `GetCheckPoint` row: only messages after it are looked at.",
  "#messages_count": "The expected count (`3`, `>=1`, `[1..3)`, a known bug), or the passes of a `repeat`.",
  "#condition": "The expression of an `if` or `elif`.",
  "#continue_on_failed": "`y` goes on after this row fails. The case still fails.",
  "#add_to_report": "`n` hides a passing row, or those of a whole block other than a test case.",
  "#fail_unexpected": "`Y` fails on unlisted plain fields; `A` on unlisted groups and surplus entries too.",
  "#check_groups_order": "`y` compares group entries by position.",
  "#reorder_groups": "`y` puts the matched message's group entries in the filter's order.",
  "#key_fields": "Fields of this row that a message must pass to be listed as similar.",
  "#fail_on_unexpected_message": "`y` on a test case fails it for any application message that no row matched.",
  "#fail_on_refused_message":
    "`y` on a test case fails it for any message that a service refused, as invalid or garbled.",
  "#outcome": "`group:alternative`. A group passes when all the rows of one alternative do.",
  "#dependencies": "References that must have passed for this row to run.",
  "#verifications_order": "`Field` or `Field:STATUS` items that put similar messages first in the report.",
  "#static_type": "The type of a `SetStatic`.",
  "#static_value": "The value of a `SetStatic`.",
  "#is_static": "`y` keeps the row's result for the rest of the run, read as `%{name.Field}`.",
  "#tag": "A label for statistics.",
  "#double_precision": "Tolerances by field, such as `Price=0.01;OrderQty=1`.",
  "#system_precision": "Steps that values must be multiples of, such as `Price=0.05`.",
  "#break_point": "Accepted, with no effect.",
} as const;

export type SystemColumn = keyof typeof SYSTEM_COLUMNS;

export const isSystemColumn = (name: string): name is SystemColumn => Object.hasOwn(SYSTEM_COLUMNS, name);

/** The source's own strings, which compare by address where those cut from a file compare letter by letter. */
const CANONICAL = new Map(Object.keys(SYSTEM_COLUMNS).map((name) => [name, name]));

/** A header's cell as a name: a system column answers to any case. */
export const columnName = (text: string) => CANONICAL.get(text.toLowerCase()) ?? text;

/** The names below a `DefineHeader` row, which renames all but the `#` columns. */
export function redefinedNames(names: readonly string[], cells: readonly string[]): string[] {
  return Array.from({ length: Math.max(names.length, cells.length) }, (_, index) => {
    const name = names[index];
    return name?.startsWith("#") ? name : columnName(cells[index] ?? "");
  });
}
