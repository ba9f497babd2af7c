// A finished movement table, as a subsidiary sends it or a company publishes it.
import { Decimal, toCents } from "../../core/money.js";
import { groupBy, recordOf } from "../../core/records.js";
import { nearest, quote } from "../../input/problems.js";
import { headingKey } from "../../input/table/header.js";
import type { Reading, TableSource } from "../../input/table/source.js";
import { readTable } from "../../input/table/table.js";
import { AMOUNT } from "../../input/values/values.js";
import type { ReportedRow } from "../../movement/close.js";
import { type Figures, LINES, LINE_WORDING, type LineId, VALUE_PARTS } from "../../bases/mcev/template.js";

const FIGURES = [...VALUE_PARTS, "total"] as const;

const NO_FIGURE = /^(n[/.]?[am]\.?)?$/i;

export interface ReportedTable {
  readonly source: TableSource;
  readonly unit: Decimal | undefined;
  readonly currency?: string | undefined;
  /** The user's labels for each line, and for the rows to ignore. */
  readonly labels: Readonly<Partial<Record<string, readonly string[]>>>;
}

type PrintedRow = Omit<ReportedRow, "id" | "line">;

async function readPrinted(
  { source, unit, labels, currency }: ReportedTable,
  reading: Reading,
): Promise<PrintedRow[] | undefined> {
  const ignored = labels.ignore?.map(headingKey) ?? [];
  const scale = { ...(unit && recordOf(FIGURES, () => unit)), ...source.scale };
  const { rows, clean } = await readTable({ ...source, scale }, reading, {
    required: ["line"],
    optional: FIGURES,
    oneOf: FIGURES,
    numbers: FIGURES,
    amounts: FIGURES,
    labelColumn: "line",
    aliases: {
      fs: ["freesurplus"],
      rc: ["requiredcapital", "req.cap.", "req.capital"],
      vif: ["valueofinforce", "valueofinforcebusiness", "valueinforce"],
      total: ["mcev", "ev", "embeddedvalue", "totalmcev"],
    },
    isStatement: true,
    currency,
    scaleSetting: (factor) => `unit: ${factor}`,
    read(row): PrintedRow | undefined {
      const given = FIGURES.filter((column) => !NO_FIGURE.test(row.text(column)));
      if (!given.length) return row.passOver("heading or note with no figures");
      if (ignored.includes(headingKey(row.text("line")))) return row.passOver("listed under ignore");
      for (const part of VALUE_PARTS) if (row.hasColumn(part)) row.takesDefault(part, "no figure");
      const amounts = given.map((column) => [
        column === "total" ? "mcev" : column,
        toCents(new Decimal(row.decimal(column, AMOUNT))),
      ]);
      return {
        row: row.number,
        label: row.label("line"),
        printed: Object.fromEntries(amounts) as Partial<Figures>,
      };
    },
  });
  return clean ? rows : undefined;
}

/** The lines that each label may mean, in the template's order. The user's labels come before the standard ones. */
function linesByLabel(labels: ReportedTable["labels"]): Map<string, LineId[]> {
  const meanings = new Map(
    LINES.flatMap((line) =>
      [line, LINE_WORDING[line]].map((label) => [headingKey(label), [line]] as [string, LineId[]]),
    ),
  );
  const own = LINES.flatMap((line) =>
    [...new Set(labels[line]?.map(headingKey))].map((label) => ({ line, label })),
  );
  for (const [label, uses] of groupBy(own, (use) => use.label))
    meanings.set(
      label,
      uses.map(({ line }) => line),
    );
  return meanings;
}

/** "Change in perimeter" is change_in_perimeter, with a number if that is taken. `taken` has the last number given to each id. */
function stepId(label: string, taken: Map<string, number>): string {
  const stem =
    label
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("_") ?? "row";
  let [id, copy] = [stem, taken.get(stem) ?? 1];
  while (taken.has(id)) id = `${stem}_${++copy}`;
  taken.set(id, 1).set(stem, copy);
  return id;
}

function shapeFaults(rows: readonly ReportedRow[]): string[] {
  const has = (column: keyof Figures): boolean => rows.some(({ printed }) => printed[column]);
  const faults = (["opening", "closing"] as const).flatMap((line) => {
    const found = rows.filter((row) => row.line === line).map(({ row }) => row);
    if (found.length === 1) return [];
    return found.length
      ? `has the ${line} value in rows ${found.join(" and ")}. Expected it once`
      : `has no ${line} row. Give its label under lines`;
  });
  const missing = VALUE_PARTS.filter((column) => !has(column));
  if (rows.length && missing.length && !has("mcev"))
    faults.push(
      `has no figures under ${missing.join(" or ")}, and no total. Expected fs, rc and vif, or a total`,
    );
  return faults;
}

export async function readReported(
  table: ReportedTable,
  reading: Reading,
): Promise<ReportedRow[] | undefined> {
  const printed = await readPrinted(table, reading);
  if (!printed) return undefined;
  const [file, { problems }] = [table.source.shown, reading];
  const reportsBefore = problems.reports;
  const [meanings, alike] = [linesByLabel(table.labels), groupBy(printed, ({ label }) => headingKey(label))];
  const known = [...Object.values(table.labels).flatMap((labels) => labels ?? []), ...LINES];
  const taken = new Map([["unexplained", 1]]);

  const rows = printed.flatMap((row): ReportedRow[] => {
    const [lines = [], same = []] = [meanings.get(headingKey(row.label)), alike.get(headingKey(row.label))];
    // One label may stand among both the opening and the closing adjustments.
    const line =
      lines.length === same.length ? lines[same.indexOf(row)] : lines.length === 1 ? lines[0] : undefined;
    if (line) return [{ ...row, line, id: stepId(row.label, taken) }];
    const guess = nearest(row.label, known);
    const fault = lines.length
      ? `is listed for ${lines.join(" and ")}, so it must be on exactly ${lines.length} rows`
      : `is not the label of a line. ${guess ? `Is ${quote(guess)} meant?` : "List it under lines, for its line or for ignore"}`;
    problems.add({ file, row: row.row, key: "line" }, `${quote(row.label)} ${fault}`);
    return [];
  });
  if (problems.reports === reportsBefore)
    for (const fault of shapeFaults(rows)) problems.add({ file }, fault);
  return problems.reports === reportsBefore ? rows : undefined;
}
