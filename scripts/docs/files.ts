import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

export const ROOT = path.dirname(createRequire(import.meta.url).resolve("mcev/package.json"));

/** Reads a file by its path from the repository's root. */
export const read = (file: string): string => readFileSync(path.join(ROOT, file), "utf8");

/** Every page of the manual, by its path from the repository's root. */
export function manualPages(): string[] {
  const names = readdirSync(path.join(ROOT, "docs"), { recursive: true, encoding: "utf8" });
  const pages = names.filter((name) => name.endsWith(".md"));
  return ["README.md", ...pages.map((name) => `docs/${name.replaceAll(path.sep, "/")}`).sort()];
}
