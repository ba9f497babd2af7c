import type { Db } from "../tables.js";

/** In the order in which each was first stored. No close is ever removed, so a name keeps its place. */
export async function closeNamesInOrder(db: Db): Promise<string[]> {
  const rows = await db
    .selectFrom("close")
    .select("name")
    .groupBy("name")
    .orderBy((row) => row.fn.min("id"))
    .execute();
  return rows.map(({ name }) => name);
}
