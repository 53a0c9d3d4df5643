const KEYS = [
  ["/", "Search"],
  ["→ ←", "To a message's fields, and back"],
  ["Enter", "Follow a field's reference"],
  ["N", "New message or field"],
  ["F2", "Rename"],
  ["Ctrl+D", "Duplicate"],
  ["Delete", "Delete"],
  ["Alt+↑ Alt+↓", "Move"],
  ["Space", "Required"],
  ["Shift+Space", "Collection"],
] as const;

export function KeyList() {
  return (
    <section aria-label="Keys" className="mt-2 border-t pt-4">
      <h3 className="mb-2 font-semibold">Keys in the lists</h3>
      <dl className="columns-2xs gap-6">
        {KEYS.map(([keys, meaning]) => (
          <div key={keys} className="flex break-inside-avoid gap-3 py-1">
            <dt className="flex w-26 shrink-0 items-start gap-1">
              {keys.split(" ").map((key) => (
                <kbd key={key} className="rounded border bg-panel px-1.5 font-sans text-xs/4.5">
                  {key}
                </kbd>
              ))}
            </dt>
            <dd className="text-muted">{meaning}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
