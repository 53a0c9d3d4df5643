import { useViewState } from "@/shell/view-state.ts";
import { Segmented } from "@/ui/segmented.tsx";

const CHOICES = [
  { value: "all", label: "All" },
  { value: "yes", label: "Reproduced" },
  { value: "no", label: "Not reproduced" },
] as const;

export function useReproduced() {
  const view = useViewState();
  const value = view.oneOf("reproduced", ["all", "yes", "no"]);
  return {
    reproduced: value === "all" ? undefined : value === "yes",
    choice: (
      <Segmented label="Show" value={value} choices={CHOICES} onChange={(reproduced) => view.replace({ reproduced })} />
    ),
  };
}
