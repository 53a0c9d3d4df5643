import { describe } from "vitest";
import { hasChromium } from "../../test-support/needs.ts";
import { usePlatform } from "../../test-support/platform/index.ts";
import { builtPortal, usePortal } from "../testing/portal.ts";
import { testCoverage } from "./statistics/coverage.ts";
import { testMonths } from "./statistics/months.ts";
import { testMorning } from "./statistics/morning.ts";
import { testNothingToShow } from "./statistics/nothing-to-show.ts";

describe.runIf(hasChromium())("statistics", { timeout: 180_000 }, () => {
  const platform = usePlatform({ portalDir: builtPortal });
  const visit = usePortal(platform);

  testMorning(visit);
  testMonths(visit, platform);
  testNothingToShow(visit);
  testCoverage(visit, platform);
});
