import { type DraftEntry, fullNameOf, parentOf, usersOf } from "@tarpon/shared/dictionary/editing";
import { formatCount } from "@tarpon/shared/report";
import { useState } from "react";
import { Button } from "@/ui/button.tsx";
import { useEditor } from "./editor-state.ts";
import { PropertySection } from "./properties.tsx";

const PAGE = 12;

/** What refers to an entry. */
export function Usages({ entry }: { entry: DraftEntry }) {
  const { draft, goTo } = useEditor();
  const [limit, setLimit] = useState(PAGE);
  const users = usersOf(draft, entry.key);
  const isMember = (each: DraftEntry) => parentOf(draft, each.key) !== undefined;
  if (users.length === 0 && isMember(entry)) return null;
  return (
    <PropertySection title="Used by" count={users.length}>
      <ul>
        {users.slice(0, limit).map((user) => (
          <li key={user.key} className="flex h-6 items-center gap-2">
            <button type="button" className="link truncate" onClick={() => goTo(user.key)}>
              {fullNameOf(draft, user.key)}
            </button>
            {!isMember(user) && <span className="text-muted text-xs">inherits</span>}
          </li>
        ))}
      </ul>
      {users.length > limit && (
        <Button size="small" variant="quiet" className="mt-1 -ml-2" onClick={() => setLimit(limit + 20 * PAGE)}>
          Show more ({formatCount(users.length - limit)} hidden)
        </Button>
      )}
    </PropertySection>
  );
}
