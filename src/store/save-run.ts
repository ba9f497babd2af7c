import { sql } from "kysely";
import { contentHash } from "../model/content-hash.js";
import type { SourceFile } from "../model/provenance.js";
import { entry } from "../model/records.js";
import { type MortalityTable, type Product, type Run, mapTables, tablesOf } from "../model/run.js";
import { VERSION } from "../version.js";
import { insertAll } from "./bulk.js";
import { type PolicyRows, hashPolicies, insertPolicies } from "./policies.js";
import type { Db } from "./tables.js";
import { type Saved, findVersion } from "./versions.js";

type PolicyHashes = ReadonlyMap<string, { hash: string; records: number }>;

const withTableHashes = (product: Product): Product<string> => mapTables(product, (table) => table.hash);

function runHash(run: Run, policies: PolicyHashes): string {
  const segments = [...run.segments].map(([name, { products, ...segment }]) => ({
    ...segment,
    name,
    products: new Map([...products].map(([code, product]) => [code, withTableHashes(product)])),
    policies: entry(policies, name).hash,
  }));
  return contentHash({ ...run, segments });
}

async function insertTables(tx: Db, run_id: number, run: Run): Promise<void> {
  const products = [...run.segments.values()].flatMap((segment) => [...segment.products.values()]);
  const tables = new Map<string, MortalityTable>(
    products.flatMap(tablesOf).map((table) => [table.hash, table]),
  );
  for (const [table_hash, { file, rates }] of tables) {
    await insertAll(tx, "mortality_table", [{ run_id, table_hash, file }]);
    await insertAll(
      tx,
      "mortality_rate",
      rates.map((rate) => ({ run_id, table_hash, ...rate })),
    );
  }
  for (const [currency, { curve, inflation }] of run.economics) {
    await insertAll(tx, "economics", [{ run_id, currency, inflation }]);
    await insertAll(
      tx,
      "spot_rate",
      curve.map((point) => ({ run_id, currency, ...point })),
    );
  }
}

async function insertSegments(tx: Db, run_id: number, run: Run, hashes: PolicyHashes): Promise<void> {
  for (const [index, [segment, { kind, currency, netWorth, assumptions, products }]] of [
    ...run.segments,
  ].entries()) {
    const { hash, records } = entry(hashes, segment);
    await insertAll(tx, "segment", [
      {
        run_id,
        segment,
        position: index + 1,
        kind,
        currency,
        net_worth: netWorth.toFixed(),
        assumptions: JSON.stringify(assumptions),
        policies_hash: hash,
        policy_records: records,
      },
    ]);
    const rows = [...products].map(([product, definition]) => {
      const { type, ...rest } = withTableHashes(definition);
      return { run_id, segment, product, type, assumptions: JSON.stringify(rest) };
    });
    await insertAll(tx, "product", rows);
  }
}

/** Stores a run as the next version of its name, unless the latest version already has this content. */
export async function saveRun(
  tx: Db,
  run: Run,
  staged: ReadonlyMap<string, PolicyRows>,
  sources: readonly SourceFile[],
): Promise<Saved> {
  const hashes = new Map<string, { hash: string; records: number }>();
  for (const [segment, policies] of staged) hashes.set(segment, await hashPolicies(tx, policies));
  const hash = runHash(run, hashes);
  const latest = await findVersion(tx, "run", run.name);
  if (latest?.hash === hash) return { ...latest, isNew: false };

  const { name, date } = run;
  const version = (latest?.version ?? 0) + 1;
  const { id } = await tx
    .insertInto("run")
    .values({ name, version, date, content_hash: hash, product_version: VERSION })
    .returning("id")
    .executeTakeFirstOrThrow();
  await insertAll(
    tx,
    "run_source",
    sources.map((source) => ({ run_id: id, ...source })),
  );
  await insertTables(tx, id, run);
  await insertSegments(tx, id, run, hashes);
  for (const [segment, policies] of staged) await insertPolicies(tx, id, segment, policies);
  return { id, name, version, hash, isNew: true };
}

/** The planner would otherwise take a run that it has not seen for an empty one, and join it row by row. */
export async function refreshStatistics(tx: Db): Promise<void> {
  await sql`analyze (skip_locked) mcev.policy, mcev.exit`.execute(tx);
}
