// Verifying a pack makes an empty database in memory, which takes seconds. Here each is a copy of one made earlier.
import { PGlite } from "@electric-sql/pglite";
import { afterAll, beforeAll, vi } from "vitest";

export function useScratchSnapshot() {
  let spy;
  beforeAll(async () => {
    const create = PGlite.create.bind(PGlite);
    const empty = await create();
    const loadDataDir = await empty.dumpDataDir("none");
    await empty.close();
    const isScratch = (options) => options.parsers && !options.dataDir;
    spy = vi
      .spyOn(PGlite, "create")
      .mockImplementation((options) => create(isScratch(options) ? { ...options, loadDataDir } : options));
  });
  afterAll(() => spy.mockRestore());
}
