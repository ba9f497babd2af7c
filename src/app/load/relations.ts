// A table or view of Postgres, as a grid like any file's.
import { createHash } from "node:crypto";
import { errorCode, errorMessage } from "../../core/errors.js";
import { Unreadable, recordSource } from "../../input/files.js";
import type { Line } from "../../input/table/grid.js";
import type { OpenRelation, TableSource } from "../../input/table/source.js";
import { type Relation, findRelation, openForReading, relationRows } from "../../store/relations.js";
import type { Db } from "../../store/tables.js";

async function connectionFor(
  tx: Db,
  { database_env: name }: TableSource,
): Promise<{ db: Db; end(): Promise<void> }> {
  if (name === undefined) return { db: tx, end: () => Promise.resolve() };
  const url = process.env[name];
  if (!url || !/^postgres(ql)?:\/\//i.test(url))
    throw new Unreadable(`is in the database that ${name} names, and that is not set to a postgres:// URL`);
  return openForReading(url);
}

/** A fault in a user's view, such as a division by zero, is bad input. */
function asUnreadable(error: unknown): unknown {
  return /^(2|42|55|P0)/.test(errorCode(error) ?? "")
    ? new Unreadable(`cannot be read: ${errorMessage(error)}`)
    : error;
}

/** Numbers that the database holds as such need no decimal mark decided. */
function cellOf(text: string | null, isNumber: boolean): string | number {
  return isNumber && text && text.length < 16 && Number.isFinite(Number(text)) ? Number(text) : (text ?? "");
}

/** Reads within the load's own transaction, or from the server whose URL is in the variable that the source names. */
export function relationsOf(tx: Db): OpenRelation {
  return async (source, reading) => {
    const first = await connectionFor(tx, source);
    const relation: Relation | undefined = await findRelation(first.db, source.table!, source.time_zone)
      .catch((error: unknown) => {
        throw asUnreadable(error);
      })
      .finally(() => first.end());
    if (!relation) throw new Unreadable("does not exist");
    const header = { number: 0, cells: relation.columns.map(({ name }) => name) };

    async function* lines(): AsyncGenerator<Line[]> {
      const connection = await connectionFor(tx, source);
      const hash = createHash("sha256");
      let [number, bytes] = [0, 0];
      try {
        for await (const rows of relationRows(connection.db, relation!)) {
          const text = rows.map((row) => `${JSON.stringify(row)}\n`).join("");
          hash.update(text);
          bytes += Buffer.byteLength(text);
          yield rows.map((row) => ({
            number: ++number,
            cells: row.map((cell, index) => cellOf(cell, relation!.columns[index]!.isNumber)),
          }));
        }
      } catch (error) {
        throw asUnreadable(error);
      } finally {
        await connection.end();
      }
      recordSource(reading, source, hash.digest("hex"), bytes);
    }
    const { timeZone } = relation;
    return { name: source.shown, head: [header], lines, timeZone, isUnordered: true, usualMark: "point" };
  };
}
