import { Decimal } from "../model/money.js";
import type { Origin } from "../model/provenance.js";
import { entry } from "../model/records.js";
import { type Economics, type MortalityTable, type Run, type Segment, mapTables } from "../model/run.js";
import type { Db } from "./tables.js";
import { sourcesFrom } from "./versions.js";

export interface StoredRun {
  readonly id: number;
  readonly origin: Origin;
  readonly run: Run;
}

async function readTables(db: Db, id: number): Promise<Map<string, MortalityTable>> {
  const tables = await db.selectFrom("mortality_table").selectAll().where("run_id", "=", id).execute();
  const rates = await db.selectFrom("mortality_rate").selectAll().where("run_id", "=", id).execute();
  return new Map(
    tables.map(({ table_hash: hash, file }) => {
      const own = rates.filter((rate) => rate.table_hash === hash);
      return [
        hash,
        { hash, file, rates: own.map(({ sex, age, duration, q }) => ({ sex, age, duration, q: Number(q) })) },
      ];
    }),
  );
}

async function readEconomics(db: Db, id: number): Promise<Map<string, Economics>> {
  const economics = await db.selectFrom("economics").selectAll().where("run_id", "=", id).execute();
  const rates = await db
    .selectFrom("spot_rate")
    .selectAll()
    .where("run_id", "=", id)
    .orderBy("term")
    .execute();
  return new Map(
    economics.map(({ currency, inflation }) => {
      const own = rates.filter((rate) => rate.currency === currency);
      const curve = own.map(({ term, rate }) => ({ term: Number(term), rate: Number(rate) }));
      return [currency, { curve, inflation: Number(inflation) }];
    }),
  );
}

async function readSegments(db: Db, id: number): Promise<Map<string, Segment>> {
  const tables = await readTables(db, id);
  const segments = await db
    .selectFrom("segment")
    .selectAll()
    .where("run_id", "=", id)
    .orderBy("position")
    .execute();
  const products = await db.selectFrom("product").selectAll().where("run_id", "=", id).execute();
  return new Map(
    segments.map(({ segment, kind, currency, net_worth, assumptions }) => {
      const own = products
        .filter((row) => row.segment === segment)
        .map(
          (row) =>
            [
              row.product,
              mapTables({ ...row.assumptions, type: row.type }, (hash) => entry(tables, hash)),
            ] as const,
        );
      return [
        segment,
        { kind, currency, netWorth: new Decimal(net_worth), assumptions, products: new Map(own) },
      ];
    }),
  );
}

/** A run without its policies, which are only ever read as sums. */
export async function readRun(db: Db, id: number): Promise<StoredRun> {
  const { name, version, date, content_hash } = await db
    .selectFrom("run")
    .selectAll()
    .where("id", "=", id)
    .executeTakeFirstOrThrow();
  const sources = await db.selectFrom("run_source").selectAll().where("run_id", "=", id).execute();
  return {
    id,
    origin: { name, version, hash: content_hash, sources: sourcesFrom(sources) },
    run: { name, date, economics: await readEconomics(db, id), segments: await readSegments(db, id) },
  };
}
