import { describe } from "vitest";
import { usePlatform } from "../../../test-support/platform/index.ts";
import { hasPostgres } from "../../../test-support/postgres.ts";
import { recordTests } from "../record/testing/record-tests.ts";
import { captureTests } from "../reports/testing/capture-tests.ts";
import { cleanupTests } from "./testing/cleanup-tests.ts";
import { fileTests } from "./testing/file-tests.ts";
import { recordingTests } from "./testing/recording-tests.ts";
import { searchTests } from "./testing/search-tests.ts";

// The groups share a platform, since starting one is the costly part. The portal's tests cover the embedded database.

describe("stored data", { timeout: 90_000 }, () => {
  const platform = usePlatform({ postgres: hasPostgres(), leaseMillis: 20_000 });
  describe("a search", () => searchTests(platform));
  describe("a runner", () => recordingTests(platform));
  describe("a traffic capture", () => captureTests(platform));
  describe("a recorded test", () => recordTests(platform));
  describe("a cleanup", () => cleanupTests(platform));
  describe("the files", () => fileTests(platform));
});
