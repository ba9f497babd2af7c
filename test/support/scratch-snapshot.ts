// Verifying a pack makes a database in memory, which takes seconds. Here each one after the first is a copy of the first.
import { PGlite } from "@electric-sql/pglite";
import { afterAll, beforeAll, vi } from "vitest";

let snapshot;

export function useScratchSnapshot() {
  let spy;
  beforeAll(() => {
    const create = PGlite.create.bind(PGlite);
    spy = vi.spyOn(PGlite, "create").mockImplementation(async (options) => {
      if (typeof options === "string" || options.dataDir) return create(options);
      const postgres = await create({ ...options, loadDataDir: snapshot });
      snapshot ??= await postgres.dumpDataDir("none");
      return postgres;
    });
  });
  afterAll(() => spy.mockRestore());
}
