import path from "node:path";
import { defineConfig } from "vitest/config";

const shared = {
  // Only a guard against hangs. Speed is for the benchmark.
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

/** It replaces one of Node's own modules, which needs a process of its own and the source as vitest loads it. */
const ISOLATED = "test/faults.test.ts";

const built = path.join(import.meta.dirname, "dist").replaceAll(path.sep, "/");

/** The other files share processes, and run the build: loading and warming up the product for each took most of their time. */
const onBuild = (include) => ({
  resolve: { alias: [{ find: /^(?:\.\.\/)+(src|migrations)\/(.*\.js)$/, replacement: `${built}/$1/$2` }] },
  test: {
    ...shared,
    name: "build",
    include,
    exclude: [ISOLATED],
    isolate: false,
    server: { deps: { external: [new RegExp(`^${built.replace(/[^\w/]/g, "\\$&")}/`)] } },
  },
});

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: "test/support/global-setup.ts",
    maxWorkers: "100%",
    projects:
      mode === "fixture"
        ? [onBuild(["test/fixtures/keep.ts"])]
        : [onBuild(["test/**/*.test.ts"]), { test: { ...shared, name: "source", include: [ISOLATED] } }],
  },
}));
