import { availableParallelism } from "node:os";
import { configDefaults, defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

// These clone, install and build the project, which takes minutes: `npm run test:install`.
const installTests = ["e2e/install/**/*.test.ts"];

// Started last, one of these would leave the other workers idle for minutes. The portal's suites go together, as
// they hand their servers on.
const slowestFirst = [
  /\/(faults|access|stored-data)\.test\.ts$/,
  /\/e2e\/portal\/(accounts|statistics)\./,
  /\/e2e\/portal\//,
  /\/e2e\//,
  /\/functions\//,
  /./,
];

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => slowestFirst.findIndex((pattern) => pattern.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    // These tests spend much of their time waiting.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SlowestFirst },
    // Loading the source afresh for each file would take a tenth of the whole time.
    isolate: false,
    unstubEnvs: true,
    restoreMocks: true,
    testTimeout: 30_000,
    hookTimeout: 90_000,
    // A loaded machine does stall, and its warning would be among the problems that tests compare.
    env: { AWS_EC2_METADATA_DISABLED: "true", TARPON_STALL_MS: "0" },
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["{shared,runners,functions,web,cli,infra,scripts,e2e}/**/*.test.ts"],
          exclude: [...configDefaults.exclude, ...installTests],
        },
      },
      { extends: true, test: { name: "install", include: installTests, testTimeout: 120_000, hookTimeout: 600_000 } },
    ],
  },
});
