import type { Warning } from "../../core/checks.js";
import { Decimal } from "../../core/money.js";
import type { Origin } from "../../core/provenance.js";
import { entry, recordOf } from "../../core/records.js";
import { type Economics, PATH_VECTORS, type ScenarioFile } from "../../valuation/run/economics.js";
import { type MortalityTable, mapTables } from "../../valuation/run/product.js";
import { projectionOf } from "../../valuation/run/projection.js";
import type { Run, Segment } from "../../valuation/run/run.js";
import { RUN_JSON } from "../format1/run.js";
import { type PartReader, partsOf } from "../rows.js";
import type { Db } from "../tables.js";
import { sourcesFrom, tablesFrom } from "../versions.js";

export interface StoredRun {
  readonly id: number;
  readonly origin: Origin;
  readonly run: Run;
  readonly loadWarnings: readonly Warning[];
}

async function readTables(rowsOf: PartReader<"run">): Promise<Map<string, MortalityTable>> {
  const rates = await rowsOf("mortality_rate");
  return new Map(
    (await rowsOf("mortality_table")).map(({ table_hash: hash, file }) => {
      const own = rates.filter((rate) => rate.table_hash === hash);
      return [
        hash,
        { hash, file, rates: own.map(({ sex, age, duration, q }) => ({ sex, age, duration, q: Number(q) })) },
      ];
    }),
  );
}

async function readScenarios(rowsOf: PartReader<"run">, currency: string): Promise<ScenarioFile | undefined> {
  const rows = (await rowsOf("scenario"))
    .filter((row) => row.currency === currency)
    .sort((a, b) => a.scenario - b.scenario);
  return (
    rows[0] && {
      months: Int32Array.from(rows[0].months),
      ...recordOf(PATH_VECTORS, (vector) => Float64Array.from(rows.flatMap((row) => row[vector]))),
    }
  );
}

async function readEconomics(rowsOf: PartReader<"run">): Promise<Map<string, Economics>> {
  const rates = await rowsOf("curve_rate");
  const economics = new Map<string, Economics>();
  for (const { currency, inflation, curve_method, curve_date, scenarios } of await rowsOf("economics")) {
    const curve = rates
      .filter((rate) => rate.currency === currency)
      .map(({ term, rate }) => ({ term: Number(term), rate: Number(rate) }))
      .sort((a, b) => a.term - b.term);
    economics.set(currency, {
      curve,
      method: RUN_JSON.curveMethod.decode(curve_method),
      curveDate: curve_date ?? undefined,
      inflation: Number(inflation),
      scenarios: scenarios
        ? { ...RUN_JSON.scenarios.decode(scenarios), paths: await readScenarios(rowsOf, currency) }
        : undefined,
    });
  }
  return economics;
}

async function readSegments(rowsOf: PartReader<"run">): Promise<Map<string, Segment>> {
  const tables = await readTables(rowsOf);
  const segments = new Map<string, Segment>();
  for (const { segment, kind, currency, net_worth, assumptions, dimensions } of await rowsOf("segment")) {
    const common = {
      currency,
      netWorth: new Decimal(net_worth),
      assumptions: RUN_JSON.assumptions.decode(assumptions),
    };
    if (kind === "projected") {
      segments.set(segment, {
        ...common,
        kind,
        projection: projectionOf(await rowsOf("projection", segment)),
      });
      continue;
    }
    const products = (await rowsOf("product", segment)).map(
      ({ product, type, assumptions }) =>
        [
          product,
          mapTables({ ...RUN_JSON.product.decode(assumptions), type }, (hash) => entry(tables, hash)),
        ] as const,
    );
    segments.set(segment, { ...common, kind, products: new Map(products), dimensions });
  }
  return segments;
}

/** A run without its policies, which are only ever read as sums. */
export async function readRun(db: Db, id: number): Promise<StoredRun> {
  const { name, version, date, content_hash, tables_read, load_warnings } = await db
    .selectFrom("run")
    .selectAll()
    .where("id", "=", id)
    .executeTakeFirstOrThrow();
  const rowsOf = partsOf(db, "run", id);
  return {
    id,
    origin: {
      name,
      version,
      hash: content_hash,
      sources: sourcesFrom(await rowsOf("run_source")),
      ...tablesFrom(tables_read),
    },
    loadWarnings: load_warnings ?? [],
    run: { name, date, economics: await readEconomics(rowsOf), segments: await readSegments(rowsOf) },
  };
}
