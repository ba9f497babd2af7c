// The linter's rule for the direction of imports. It counts type imports and import(), which the usual plugins pass over.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

const SOURCE = path.join(import.meta.dirname, "../../src");

/** Each folder may import those after it. The library and the command line may import only `app` and `core`. */
const RANKS = [
  "cli",
  "index.ts",
  "app",
  "bases",
  "input",
  "store",
  "report",
  "disk",
  "movement",
  "valuation",
  "core",
];
const FACES = ["cli", "index.ts"];
/** The folders within `app` and `store` have an order too. */
const WITHIN = {
  app: ["terminal", "jobs", "periods", "audit", "close", "value", "load", "tasks"],
  store: ["results", "closes", "runs", "audit", "format1"],
};

/** @type {(file: string) => string} */
const named = (file) => path.relative(SOURCE, file).replaceAll(path.sep, "/");

/** @type {(file: string, text: string) => { target: string, at: number }[]} */
const importsIn = (file, text) =>
  ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({
      target: path.resolve(path.dirname(file), fileName.replace(/\.js$/, ".ts")),
      at: pos,
    }))
    .filter(({ target }) => !named(target).startsWith(".."));

/** @type {Map<string, string[]>} */
const targets = new Map();

/** @type {(from: string, to: string, seen: Set<string>) => string[] | undefined} */
function route(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from) || !existsSync(from)) return undefined;
  seen.add(from);
  const own = targets.get(from) ?? importsIn(from, readFileSync(from, "utf8")).map(({ target }) => target);
  targets.set(from, own);
  for (const next of own) {
    const rest = route(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** @type {(file: string, target: string) => string | undefined} */
function faultIn(file, target) {
  const [from = "", to = ""] = [file, target].map((one) => named(one).split("/")[0]);
  if (!RANKS.includes(from)) return `${from} has no rank in scripts/lint/imports.js`;
  if (RANKS.indexOf(to) < RANKS.indexOf(from)) return `${from} may not import ${to}, which is above it`;
  if (FACES.includes(from) && ![...FACES, "app", "core"].includes(to))
    return `${from} may reach ${to} only through app`;
  if (from === "bases" && ["store", "disk"].includes(to))
    return `a basis is pure, so it may not import ${to}`;
  const order = from === to && (from === "app" || from === "store") ? WITHIN[from] : [];
  const [own = "", other = ""] = [file, target].map((one) => named(one).split("/")[1]);
  if (order.includes(other) && order.indexOf(other) < order.indexOf(own))
    return `${from}/${own} may not import ${from}/${other}, which is above it`;
  const circle = route(target, file, new Set());
  return circle && `this import closes a circle: ${[file, ...circle].map(named).join(" → ")}`;
}

/** @type {import("eslint").Rule.RuleModule} */
export const direction = {
  create: (context) => ({
    Program() {
      for (const { target, at } of importsIn(context.filename, context.sourceCode.text)) {
        const message = faultIn(context.filename, target);
        if (message) context.report({ loc: context.sourceCode.getLocFromIndex(at), message });
      }
    },
  }),
};
