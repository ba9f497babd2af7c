import path from "node:path";
import { defineConfig } from "vitest/config";

const built = path.join(import.meta.dirname, "dist").replaceAll(path.sep, "/");

// The tests run the build, in shared processes. Loading and warming up the source for each file took much of their time.
export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [{ find: /^(?:\.\.\/)+(src|migrations|bench|scripts)\/(.*\.js)$/, replacement: `${built}/$1/$2` }],
  },
  test: {
    include: [mode === "fixture" ? "test/fixtures/keep.ts" : "test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    isolate: false,
    // Optimising the embedded database's WebAssembly takes longer than the tests use it.
    execArgv: ["--liftoff-only"],
    server: { deps: { external: [new RegExp(`^${built.replace(/[^\w/]/g, "\\$&")}/`)] } },
    maxWorkers: "100%",
    // Only a guard against hangs. Speed is for the benchmark.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
