import type { Exhibit } from "../../movement/exhibit.js";
import { Decimal } from "../../core/money.js";
import { groupBy } from "../../core/records.js";
import { insertAll } from "../bulk.js";
import { type PartReader, numbered } from "../rows.js";
import type { Db } from "../tables.js";

export async function insertExhibits(tx: Db, result_id: number, exhibits: readonly Exhibit[]): Promise<void> {
  const rows = exhibits.flatMap(({ rows }, index) =>
    numbered(rows, (row) => ({ row, key: { result_id, exhibit_position: index + 1, item: row.id } })),
  );
  await insertAll(
    tx,
    "exhibit",
    numbered(exhibits, ({ id, subject = null, title, currency = null, columns, note = null }) => ({
      result_id,
      exhibit: id,
      subject,
      title,
      currency,
      columns: JSON.stringify(columns),
      note,
    })),
  );
  await insertAll(
    tx,
    "exhibit_row",
    rows.map(({ key, position, row: { label, kind = null, sums = null, note = null } }) => ({
      ...key,
      position,
      label,
      kind,
      sums,
      note,
    })),
  );
  await insertAll(
    tx,
    "exhibit_figure",
    rows.flatMap(({ key, row }) =>
      Object.entries(row.figures).map(([measure, figure]) => ({
        ...key,
        measure,
        figure: figure!.toFixed(),
      })),
    ),
  );
}

export async function readExhibits(rowsOf: PartReader<"result">): Promise<Exhibit[]> {
  const rows = groupBy(await rowsOf("exhibit_row"), (row) => row.exhibit_position);
  const figures = groupBy(await rowsOf("exhibit_figure"), (row) => `${row.exhibit_position} ${row.item}`);
  return (await rowsOf("exhibit")).map(({ position, exhibit, subject, title, currency, columns, note }) => ({
    id: exhibit,
    subject: subject ?? undefined,
    title,
    currency: currency ?? undefined,
    columns,
    note: note ?? undefined,
    rows: (rows.get(position) ?? []).map(({ item, label, kind, sums, note }) => ({
      id: item,
      label,
      kind: kind ?? undefined,
      sums: sums ?? undefined,
      note: note ?? undefined,
      figures: Object.fromEntries(
        (figures.get(`${position} ${item}`) ?? []).map(({ measure, figure }) => [
          measure,
          new Decimal(figure),
        ]),
      ),
    })),
  }));
}
