import type { LoadRecord, SourceFile } from "../../core/provenance.js";
import { recordOf } from "../../core/records.js";
import { VERSION } from "../../core/version.js";
import { PATH_VECTORS, type ScenarioFile } from "../../valuation/run/economics.js";
import { type MortalityTable, tablesOf } from "../../valuation/run/product.js";
import { pointsOf } from "../../valuation/run/projection.js";
import { type Run, dimensionsOf, productsOf } from "../../valuation/run/run.js";
import { logStored } from "../audit/audit-log.js";
import { insertAll } from "../bulk.js";
import { RUN_JSON, runHash, withTableHashes } from "../format1/run.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import { type Saved, findVersion, loadColumns } from "../versions.js";
import { type PolicyRows, hashPolicies, insertPolicies } from "./policies.js";

export interface RunParts {
  readonly run: Run;
  /** The policies of each segment valued from policies, and the files that they came from. */
  readonly staged: ReadonlyMap<string, PolicyRows>;
  readonly files: ReadonlyMap<string, readonly string[]>;
  readonly sources: readonly SourceFile[];
  readonly record: LoadRecord;
}

type PolicyHashes = ReadonlyMap<string, { hash: string; records: number }>;

/** Scenarios from a file are stored as floats, a row for each scenario. */
async function insertScenarios(tx: Db, run_id: number, currency: string, paths: ScenarioFile): Promise<void> {
  const width = paths.months.length;
  const rows = Array.from({ length: paths.deflator.length / width }, (_, index) => ({
    run_id,
    currency,
    scenario: index + 1,
    months: [...paths.months],
    ...recordOf(PATH_VECTORS, (vector) => [...paths[vector].subarray(index * width, (index + 1) * width)]),
  }));
  await insertAll(tx, "scenario", rows);
}

async function insertTables(tx: Db, run_id: number, run: Run): Promise<void> {
  const products = [...run.segments.values()].flatMap((segment) => [...productsOf(segment).values()]);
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
  for (const [currency, { curve, method, curveDate, inflation, scenarios }] of run.economics) {
    await insertAll(tx, "economics", [
      {
        run_id,
        currency,
        inflation,
        curve_method: JSON.stringify(RUN_JSON.curveMethod.encode(method)),
        curve_date: curveDate ?? null,
        scenarios: scenarios
          ? JSON.stringify(RUN_JSON.scenarios.encode({ ...scenarios, paths: undefined }))
          : null,
      },
    ]);
    if (scenarios?.paths) await insertScenarios(tx, run_id, currency, scenarios.paths);
    await insertAll(
      tx,
      "curve_rate",
      curve.map((point) => ({ run_id, currency, ...point })),
    );
  }
}

async function insertSegments(
  tx: Db,
  run_id: number,
  { run, files }: RunParts,
  hashes: PolicyHashes,
): Promise<void> {
  for (const [index, [segment, given]] of [...run.segments].entries()) {
    await insertAll(tx, "segment", [
      {
        run_id,
        segment,
        position: index + 1,
        kind: given.kind,
        currency: given.currency,
        net_worth: given.netWorth.toFixed(),
        assumptions: JSON.stringify(RUN_JSON.assumptions.encode(given.assumptions)),
        dimensions: dimensionsOf(given),
        policy_files: files.get(segment) ?? [],
        policies_hash: hashes.get(segment)?.hash ?? null,
        policy_records: hashes.get(segment)?.records ?? 0,
      },
    ]);
    const points = given.kind === "projected" ? pointsOf(given.projection) : [];
    await insertAll(
      tx,
      "projection",
      points.map((point) => ({ run_id, segment, ...point })),
    );
    const rows = [...productsOf(given)].map(([product, definition]) => {
      const { type, ...rest } = withTableHashes(definition);
      return { run_id, segment, product, type, assumptions: JSON.stringify(RUN_JSON.product.encode(rest)) };
    });
    await insertAll(tx, "product", rows);
  }
}

/** Stores a run as the next version of its name, unless the latest version already has this content. */
export async function saveRun(tx: Db, parts: RunParts): Promise<Saved> {
  const { run, staged, sources, record } = parts;
  const hashes = new Map<string, { hash: string; records: number }>();
  for (const [segment, policies] of staged) hashes.set(segment, await hashPolicies(tx, policies));
  const hash = runHash(run, hashes, record.warnings);
  const latest = await findVersion(tx, "run", run.name);
  if (latest?.hash === hash) return { ...latest, isNew: false };

  const { name, date } = run;
  const version = (latest?.version ?? 0) + 1;
  const { id } = await tx
    .insertInto("run")
    .values({ name, version, date, content_hash: hash, product_version: VERSION, ...loadColumns(record) })
    .returning("id")
    .executeTakeFirstOrThrow();
  await insertAll(
    tx,
    "run_source",
    sources.map((source) => ({ run_id: id, ...source })),
  );
  await insertTables(tx, id, run);
  await insertSegments(tx, id, parts, hashes);
  for (const [segment, policies] of staged) await insertPolicies(tx, id, segment, policies);
  await logStored(tx, "run", id);
  return { id, name, version, hash, isNew: true };
}

/** The planner would otherwise take a run that it has not seen for an empty one, and join it row by row. */
export async function refreshStatistics(tx: Db): Promise<void> {
  await runSql(tx)`select mcev.refresh_statistics()`;
}
