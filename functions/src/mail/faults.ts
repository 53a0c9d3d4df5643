import { shortText } from "@tarpon/shared/contracts";

const CAUSES: Record<string, string> = {
  EAUTH: "The mail server refused the platform's login.",
  ETLS: "No secure connection to the mail server could be made.",
  ETIMEDOUT: "The mail server did not answer in time.",
  EDNS: "The mail server could not be reached.",
  ECONNECTION: "The mail server could not be reached.",
  ESOCKET: "The mail server could not be reached.",
};

/** For a workspace to read, so without the operator's hosts and accounts. `isFinal`: another try would not help. */
export function describeMailFault(error: unknown): { cause: string; isFinal: boolean; isOfRecipient: boolean } {
  const { code, command, response, responseCode } = Object(error) as Record<string, unknown>;
  if (command === "RCPT TO" && typeof responseCode === "number") {
    const cause = `The mail server refused the recipient: ${shortText(String(response), 300)}`;
    return { cause, isFinal: responseCode >= 500, isOfRecipient: true };
  }
  const cause = CAUSES[String(code)] ?? "The mail was not accepted. The server's log says why.";
  return { cause, isFinal: false, isOfRecipient: false };
}
