import { describe } from "vitest";
import { usePlatform } from "../../../test-support/platform/index.ts";
import { hasPostgres } from "../../../test-support/postgres.ts";
import { controlTests } from "./testing/control-tests.ts";
import { failureTests } from "./testing/failure-tests.ts";
import { runnerTests } from "./testing/runner-tests.ts";
import { runningTests } from "./testing/running-tests.ts";
import { useStage } from "./testing/stage.ts";

// On PostgreSQL where there is one, as only there do two transactions really overlap.

describe("a Big Button", { timeout: 120_000 }, () => {
  // The tests sweep by hand, so whatever goes on without that is seen not to need the sweeper.
  const stage = useStage(usePlatform({ postgres: hasPostgres(), sweepMillis: 3_600_000 }));
  describe("runs", () => runningTests(stage));
  describe("is steered", () => controlTests(stage));
  describe("groups its failures", () => failureTests(stage));
  describe("and its runners", () => runnerTests(stage));
});
