import { useQuery } from "@tanstack/react-query";
import { ChartColumn, SearchX } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { namesQuery } from "./queries.ts";

export function NoRuns() {
  if (useQuery(namesQuery).data?.matrices.length === 0) {
    const action = <ButtonLink href={paths.scripts()}>Go to the test scripts</ButtonLink>;
    return (
      <EmptyState icon={ChartColumn} title="No finished runs yet" action={action}>
        Every run that ends is counted here, with its cases.
      </EmptyState>
    );
  }
  const action = <ButtonLink href={paths.statistics("history", { period: "all" })}>See all runs</ButtonLink>;
  return (
    <EmptyState icon={SearchX} title="No run matches" action={action}>
      Try a longer period, or fewer filters.
    </EmptyState>
  );
}
