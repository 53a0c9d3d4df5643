import { SearchX } from "lucide-react";
import { statusOf } from "@/api/errors.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";

export const isMissing = (id: string, error: unknown) =>
  id === "" || statusOf(error) === 404 || statusOf(error) === 400;

export function Missing({ what, href, label }: { what: string; href: string; label: string }) {
  return (
    <Page title="Big Button">
      <EmptyState icon={SearchX} title={`No such ${what}`} action={<ButtonLink href={href}>{label}</ButtonLink>}>
        The link is incomplete, or it leads to something that was deleted or belongs to another workspace.
      </EmptyState>
    </Page>
  );
}
