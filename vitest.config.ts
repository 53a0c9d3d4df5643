import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{shared,runners,functions,web,cli,scripts,e2e}/**/*.test.ts"],
    testTimeout: 30_000,
    hookTimeout: 90_000,
    env: { AWS_EC2_METADATA_DISABLED: "true" },
  },
});
