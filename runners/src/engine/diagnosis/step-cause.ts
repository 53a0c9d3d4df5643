import { asSignature, type Cause, causeOfReason, generalText, signatures } from "@tarpon/shared/analysis";
import { CellError } from "@tarpon/shared/matrix";
import { reasonOf, type StepResult } from "../action-record.ts";

/** The cause of a failed row that has no diagnosis: its own reason, and what makes it one problem with others. */
export function causeOfStep({ step, row, error }: StepResult): Cause {
  const reason = reasonOf(error);
  const [service = "", type = ""] = [row?.serviceName, row?.input.name];
  const column = error instanceof CellError ? error.column : "";
  const known = { names: [service, type, column] };
  const cause = causeOfReason({ action: step.name, reason }, known);
  const subject = [step.name, type, service && `on "${service}"`].filter(Boolean).join(" ");
  const as = (kind: Cause["kind"], signature: string) => ({ ...cause, kind, signature: asSignature(signature) });

  // Every row that needs the connection fails for the one reason.
  if (cause.kind === "disconnected" && service) return as("disconnected", signatures.disconnected(service));
  if (cause.kind === "count") {
    const general = column ? "Counted another number than expected." : generalText(reason, known);
    return as("count", `${subject}: ${column && reason.startsWith("Counted 0,") ? "Counted none." : general}`);
  }
  if (cause.kind !== "other") return cause;
  if (!column) return as("other", `${subject}: ${generalText(reason, known)}`);
  if (row?.verifications) return as("differs", `${subject}: The reply differs in ${column}.`);
  // A faulty expression is the same fault whichever row holds it.
  return as("cell", generalText(reason.replace(/"[^"]*"(?= (?:is not|cannot|does not fit))/g, '"…"'), known));
}
