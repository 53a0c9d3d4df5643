import type { NewlyFailingCase } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import type { Tone } from "@/ui/tones.ts";

/** A flaky case can break for good too. So many failures in a row are not put down to chance. */
const BEYOND_CHANCE = 3;

/** What the case's past says of whether its failure is real. */
export function evidenceOf(found: NewlyFailingCase): { tone: Tone; label: string; sentence: string } {
  const { failures, firstFailure, lastPass, flaky } = found;
  if (!lastPass) return { tone: "info", label: "Never passed", sentence: "It has failed from its first run." };
  if (lastPass.hash !== firstFailure.hash) {
    const sentence = "Its rows changed between the last pass and the failure, so the fault may be in the test.";
    return { tone: "info", label: "Test edited", sentence };
  }
  if (failures === 1 && firstFailure.run.outcome !== "failed") {
    const sentence = "It has failed once, in a run that did not complete, which may be the cause.";
    return { tone: "warn", label: "Run cut short", sentence };
  }
  if (flaky && failures < BEYOND_CHANCE) {
    const sentence = "The same rows have failed and then passed before, so this may be chance.";
    return { tone: "warn", label: "Flaky before", sentence };
  }
  const sentence =
    failures > 1
      ? `The same rows passed before, and the case has now failed ${formatCount(failures)} times in a row.`
      : "The same rows passed before, and have run once since.";
  return { tone: "bad", label: "Test unchanged", sentence };
}
