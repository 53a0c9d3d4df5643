import { MAX_NAME_LENGTH } from "@tarpon/shared/contracts";
import type { ReactNode } from "react";
import { SearchBox } from "@/ui/fields.tsx";

export const CHOICE_ROW = "flex h-7.5 w-full cursor-pointer items-center gap-2 rounded px-2 text-left hover:bg-hover";

interface Props {
  label: string;
  text: string;
  onSearch(text: string): void;
  query: { error: Error | null; isPending: boolean };
  /** There are more matches than `children`. */
  isCut: boolean;
  children: ReactNode[];
}

/** The inside of a popover that chooses from more than a menu could list. */
export function SearchList({ label, text, onSearch, query, isCut, children }: Props) {
  const note = query.isPending ? "Loading…" : children.length === 0 ? "None found." : isCut && "Search to find others.";
  return (
    <>
      <SearchBox label={label} className="shrink-0" maxLength={MAX_NAME_LENGTH} value={text} onChange={onSearch} />
      <div className="min-h-0 overflow-y-auto p-0.5">
        {children}
        <p role="status" className="px-2 py-1 text-muted empty:hidden">
          {query.error ? <span className="text-bad">{query.error.message}</span> : note}
        </p>
      </div>
    </>
  );
}
