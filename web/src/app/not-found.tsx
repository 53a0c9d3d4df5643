import { SearchX } from "lucide-react";
import { ButtonLink } from "@/ui/button.tsx";
import { Title } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";

export default function NotFound() {
  return (
    <main className="flex h-dvh flex-col">
      <Title>Page not found</Title>
      <EmptyState icon={SearchX} title="Page not found" action={<ButtonLink href="/">Go to the start</ButtonLink>}>
        Nothing is at this address.
      </EmptyState>
    </main>
  );
}
