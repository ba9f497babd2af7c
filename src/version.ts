import { createRequire } from "node:module";

/** The product version, which every stored result records. */
export const VERSION: string = (createRequire(import.meta.url)("mcev/package.json") as { version: string })
  .version;
