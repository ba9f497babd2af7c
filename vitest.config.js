import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "fixture" ? "test/fixtures/keep.ts" : "test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    maxWorkers: "100%",
    // Only a guard against hangs. Speed is for the benchmark.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
