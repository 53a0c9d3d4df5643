import { availableParallelism } from "node:os";
import { configDefaults, defineConfig } from "vitest/config";

// These clone, install and build the project, which takes minutes: `npm run test:install`.
const installTests = ["e2e/install/**/*.test.ts"];

export default defineConfig({
  test: {
    // These tests spend much of their time waiting.
    maxWorkers: availableParallelism() + 1,
    // Loading the source afresh for each file would take a tenth of the whole time.
    isolate: false,
    unstubEnvs: true,
    restoreMocks: true,
    testTimeout: 30_000,
    hookTimeout: 90_000,
    env: { AWS_EC2_METADATA_DISABLED: "true" },
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["{shared,runners,functions,web,cli,scripts,e2e}/**/*.test.ts"],
          exclude: [...configDefaults.exclude, ...installTests],
        },
      },
      { extends: true, test: { name: "install", include: installTests, testTimeout: 120_000, hookTimeout: 600_000 } },
    ],
  },
});
