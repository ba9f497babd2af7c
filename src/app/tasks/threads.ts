import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import path from "node:path";
import type { Piscina } from "piscina";
import { InputError } from "../../core/errors.js";

const MOST_THREADS = 256;

/** MCEV_THREADS, else one for each core. */
export function threadCount(): number {
  const given = process.env.MCEV_THREADS;
  if (!given) return availableParallelism();
  if (/^[1-9]\d*$/.test(given) && Number(given) <= MOST_THREADS) return Number(given);
  throw new InputError([
    { key: "MCEV_THREADS", message: `expected a whole number from 1 to ${MOST_THREADS}` },
  ]);
}

/** Threads that run the exports of one module, named from `src/`. They need it built, so it is looked for in `dist/`. */
export async function threadPool(module: string, threads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const root = path.dirname(createRequire(import.meta.url).resolve("mcev/package.json"));
  return new Piscina({
    filename: path.join(root, "dist", "src", module),
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: 30_000,
  });
}
