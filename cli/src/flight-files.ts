import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FLIGHT_FORMAT } from "@tarpon/shared/contracts";
import { messageOf, type Problem } from "@tarpon/shared/problems";

export const FLIGHT_FILES = { html: "flight.html", json: "flight.json", profile: "flight.cpuprofile" } as const;

/** An earlier run's would be taken for this one's. */
export function removeFlightFiles(folder: string): void {
  for (const name of Object.values(FLIGHT_FILES)) rmSync(join(folder, name), { force: true });
}

/** Starts recording this process. Gives the way to stop and write the files, whose faults are only warnings. */
export async function recordFlight(folder: string, matrix: string): Promise<() => Promise<Problem[]>> {
  const [{ Flight }, { renderFlightPage }] = await Promise.all([
    import("@tarpon/runners/flight"),
    import("@tarpon/shared/flight"),
  ]);
  const flight = await Flight.start();
  return async () => {
    flight.stop();
    const { samples, profile, notes } = await flight.result;
    const facts = { matrix, samples, profile: profile?.summary ?? null, notes };
    const write = (name: string, content: string | Buffer) => writeFileSync(join(folder, name), content);
    try {
      if (profile) write(FLIGHT_FILES.profile, profile.bytes);
      write(FLIGHT_FILES.json, JSON.stringify({ format: FLIGHT_FORMAT, ...facts }));
      write(FLIGHT_FILES.html, renderFlightPage({ ...facts, profileFile: FLIGHT_FILES.profile }));
    } catch (error) {
      notes.push(`Its files could not be written: ${messageOf(error)}`);
    }
    return notes.map((note) => ({ severity: "warning", message: `Flight recorder: ${note}` }));
  };
}
