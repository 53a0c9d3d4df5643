import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { referencePath } from "./needs.ts";
import { freePort } from "./ports.ts";

/** The exchange on QuickFIX C++, until the test ends. Gives its port. */
export async function startVenue(beginString = "FIX.4.4") {
  const port = await freePort();
  const venue = spawn(referencePath("peers/quickfix-venue/run"), ["venue", `${port}`, beginString], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void venue.kill("SIGKILL"));
  await once(venue.stdout, "data");
  return port;
}
