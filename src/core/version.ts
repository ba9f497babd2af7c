import { createRequire } from "node:module";

/** The product version, which every stored result records. */
export const VERSION: string = (createRequire(import.meta.url)("mcev/package.json") as { version: string })
  .version;

/** Goes up whenever a change may move a figure, even by a cent. A result that records none was worked by method 1. */
export const METHOD_VERSION: number = 2;

/** Two releases of Node can differ in the last bit of a power or a logarithm, and so in a cent. */
export const NODE_VERSION: string = process.versions.node;
