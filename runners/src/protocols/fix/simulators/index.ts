import type { FixApplicationName } from "@tarpon/shared/services";
import type { SessionContext } from "../session/context.ts";
import { Echo } from "./echo.ts";
import { DemoApplication, TestApplication } from "./sailfish.ts";
import type { Simulator } from "./simulator.ts";
import { Venue } from "./venue.ts";

const SIMULATORS: Record<FixApplicationName, (context: SessionContext) => Simulator> = {
  FIXTESTApplication: (context) => new TestApplication(context),
  DemoServerApplication: (context) => new DemoApplication(context),
  // The matrix's own rows answer.
  ServerApplication: () => ({ receive() {} }),
  echo: (context) => new Echo(context),
  venue: (context) => new Venue(context),
};

export const createSimulator = (name: FixApplicationName, context: SessionContext) => SIMULATORS[name](context);
