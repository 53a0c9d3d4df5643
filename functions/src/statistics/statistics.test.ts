import { describe } from "vitest";
import { usePlatform } from "../../../test-support/platform/index.ts";
import { hasPostgres } from "../../../test-support/postgres.ts";
import { viewTests } from "./testing/view-tests.ts";

describe.each(["PGlite", ...(hasPostgres() ? ["PostgreSQL"] : [])])("on %s", { timeout: 90_000 }, (database) => {
  const platform = usePlatform({ postgres: database === "PostgreSQL" });
  describe("against a naive count", () => viewTests(platform));
});
