import { describe } from "vitest";
import { usePlatform } from "../../../test-support/platform/index.ts";
import { markTests } from "../analysis/testing/mark-tests.ts";
import { accessTests } from "./testing/access-tests.ts";
import { libraryTests } from "./testing/library-tests.ts";
import { matrixTests } from "./testing/matrix-tests.ts";
import { runTests } from "./testing/run-tests.ts";
import { serviceTests } from "./testing/service-tests.ts";
import { statisticsTests } from "./testing/statistics-tests.ts";

// The groups share a platform, since starting one is the costly part.

describe("Sailfish's API", { timeout: 90_000 }, () => {
  const platform = usePlatform();
  describe("access", () => accessTests(platform));
  describe("matrices", () => matrixTests(platform));
  describe("runs", () => runTests(platform));
  describe("services and the server", () => serviceTests(platform));
  describe("libraries", () => libraryTests(platform));
  describe("marks, here and in /api/v1", () => markTests(platform));
  describe("statistics", () => statisticsTests(platform));
});
