import { describe } from "vitest";
import { usePlatform } from "../../../test-support/platform/index.ts";
import { hasPostgres } from "../../../test-support/postgres.ts";
import { tagTests } from "../tags/testing/tag-tests.ts";
import { realRunTests } from "./testing/real-run-tests.ts";
import { upgradeTests } from "./testing/upgrade-tests.ts";
import { verdictTests } from "./testing/verdict-tests.ts";
import { viewTests } from "./testing/view-tests.ts";

// The groups share a platform, since starting one is the costly part.

describe("on PGlite", { timeout: 90_000 }, () => {
  const platform = usePlatform();
  describe("stated runs", () => verdictTests(platform));
  describe("real runs", () => realRunTests(platform));
  describe("tags", () => tagTests(platform));
});

describe.runIf(hasPostgres())("on PostgreSQL", { timeout: 90_000 }, () => {
  const platform = usePlatform({ postgres: true });
  describe("against a naive count", () => viewTests(platform));
  describe("an upgrade", () => upgradeTests(platform));
});
