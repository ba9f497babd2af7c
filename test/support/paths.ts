import path from "node:path";

/** A path from the root of the repository. */
export const inRepository = (...parts) => path.join(import.meta.dirname, "../..", ...parts);
