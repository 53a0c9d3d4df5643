import type { CaseRun, Review } from "@tarpon/shared/contracts";
import { MessageSquareText } from "lucide-react";
import { Badge } from "@/ui/badge.tsx";
import { caseHistoryHref } from "../addresses.ts";
import { CellLink } from "../marks.tsx";

type Named = Pick<CaseRun, "id" | "type" | "repeat" | "description">;

const BLOCKS = { TestCase: "", FirstBlock: "First block ", LastBlock: "Last block " };

export const nameOfCase = ({ id, type, repeat }: Omit<Named, "description">) =>
  `${BLOCKS[type]}${id}${repeat > 0 ? ` (${repeat + 1})` : ""}`;

/** Leads to the case's history. */
export function CaseName({ of, matrix }: { of: Named; matrix: string }) {
  return (
    <span title={of.description}>
      <CellLink href={caseHistoryHref(of, matrix)} className="link font-medium">
        {nameOfCase(of)}
      </CellLink>
      <span className="ml-2 text-muted">{of.description}</span>
    </span>
  );
}

/** Text that its column may cut short. */
export const Muted = ({ children }: { children: string | null }) => (
  <span title={children ?? undefined} className="text-muted">
    {children}
  </span>
);

export function ReviewNote({ review }: { review: Review | null }) {
  if (!review) return null;
  const { userStatus, comment, fixRevision } = review;
  const text = [comment, fixRevision && `Fixed in ${fixRevision}`].filter(Boolean).join(" · ");
  return (
    <span title={text} className="flex items-center gap-1.5">
      {userStatus && <Badge tone={userStatus === "Fake pass" ? "bad" : "info"}>{userStatus}</Badge>}
      {text && <MessageSquareText role="img" aria-label={text} className="size-3.5 shrink-0 text-muted" />}
      {!userStatus && (
        <span aria-hidden className="truncate text-muted">
          {text}
        </span>
      )}
    </span>
  );
}
