import { type Selectable, sql } from "kysely";
import type { Db, Tables } from "./tables.js";
import { runSql } from "./transactions.js";

type Parent = "run" | "close" | "result";

type PartOf<Owner extends Parent> = {
  [Table in keyof Tables]: Tables[Table] extends Record<`${Owner}_id`, number> ? Table : never;
}[keyof Tables];

export type PartReader<Owner extends Parent> = <Table extends PartOf<Owner>>(
  table: Table,
  segment?: string,
) => Promise<Selectable<Tables[Table]>[]>;

/** Reads a stored thing's rows in any one table, or one segment's among them, in order where they have one. */
export function partsOf<Owner extends Parent>(db: Db, owner: Owner, id: number): PartReader<Owner> {
  return async <Table extends PartOf<Owner>>(table: Table, segment?: string) => {
    const rows = await runSql<Selectable<Tables[Table]> & { position?: number }>(db)`
      select * from ${sql.id("mcev", table)}
      where ${sql.id(`${owner}_id`)} = ${id} ${segment === undefined ? sql`` : sql`and segment = ${segment}`}`;
    return rows.sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
  };
}

/** Rows with their places in a list, from 1. */
export function numbered<Item, Row>(
  items: readonly Item[],
  rowOf: (item: Item) => Row,
): (Row & { position: number })[] {
  return items.map((item, index) => ({ ...rowOf(item), position: index + 1 }));
}
