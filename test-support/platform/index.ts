export { Caller, eventually, LOOP, matrixOf } from "./caller.ts";
export { seedDataFolder, usePlatform } from "./platform.ts";
export { CountingVenue, trade } from "./venue.ts";
