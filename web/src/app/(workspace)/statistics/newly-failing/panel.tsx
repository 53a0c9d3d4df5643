import type { NewlyFailingCase } from "@tarpon/shared/contracts";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { CasePanel } from "../cases/case-panel.tsx";
import { formatTime } from "../figures.ts";
import { evidenceOf } from "./evidence.ts";

export function NewlyFailingPanel({ of, onClose }: { of: NewlyFailingCase; onClose(): void }) {
  const { firstFailure, lastPass } = of;
  return (
    <CasePanel of={firstFailure} onClose={onClose}>
      <p>
        {evidenceOf(of).sentence}
        {lastPass && (
          <Link
            className="link block w-fit"
            href={paths.statistics("compare", { left: lastPass.run.id, right: firstFailure.run.id })}
          >
            Compare with its last pass, {formatTime(lastPass.startedAt)}
          </Link>
        )}
      </p>
    </CasePanel>
  );
}
