import { createRequire } from "node:module";

export const VERSION: string = (createRequire(import.meta.url)("mcev/package.json") as { version: string })
  .version;

/** The method's version goes up whenever a change may move a figure, even by a cent. A result with none used method 1. */
export const METHOD_VERSION: number = 2;

/** Two releases of Node can differ in the last bit of a power or a logarithm, and so in a cent. */
export const NODE_VERSION: string = process.versions.node;
