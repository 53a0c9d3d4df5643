import { MAX_CASE_ID_LENGTH } from "@tarpon/shared/contracts";
import { type FormEvent, useState } from "react";
import { useViewState } from "@/shell/view-state.ts";
import { SearchBox } from "@/ui/fields.tsx";

/** An id is matched whole, so nothing is looked up until Enter. */
export function CaseIdForm({ id }: { id: string }) {
  const view = useViewState();
  const [typed, setTyped] = useState(id);
  function submit(event: FormEvent) {
    event.preventDefault();
    view.push({ id: typed.trim(), type: undefined, repeat: undefined, matrix: undefined, open: undefined });
  }
  return (
    <form onSubmit={submit} className="-mr-2 flex">
      <SearchBox label="Case #id" className="w-44" maxLength={MAX_CASE_ID_LENGTH} value={typed} onChange={setTyped} />
    </form>
  );
}
