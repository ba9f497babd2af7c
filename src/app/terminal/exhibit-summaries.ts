import { longDate } from "../../core/calendar.js";
import { Decimal } from "../../core/money.js";
import type { TableReading } from "../../core/reading.js";
import { type ExhibitJson, exhibitHeading, shownFigure } from "../../report/json.js";
import type { ExhibitsJson, ScenariosJson, Warning } from "../public-types.js";
import { bracketed, readingLines, table, warningLines } from "./text.js";

function exhibitText({ title, currency, columns, rows, note }: ExhibitJson, subject?: string): string {
  const lines = Object.entries(rows).map(([id, { label, figures, kind }]) => [
    `${id.includes(".") ? "    " : "  "}${label}`,
    ...Object.entries(columns).map(([column, own]) => {
      const [text, as] = [figures[column], kind ?? own.kind];
      return !text ? "" : as === "amount" ? bracketed(text) : `${shownFigure(new Decimal(text), as)} `;
    }),
  ]);
  return [
    table([
      [exhibitHeading(title, subject, currency), ...Object.values(columns).map(({ label }) => `${label} `)],
      ...lines,
    ]),
    ...Object.values(rows).flatMap((row) => (row.note ? [`  ${row.label}: ${row.note}`] : [])),
    ...(note ? [`  ${note}`] : []),
  ].join("\n");
}

function exhibitsSummary(exhibits: ExhibitsJson): string {
  const tables = Object.values(exhibits).flatMap(({ total, by }) => [
    ...(total ? [exhibitText(total)] : []),
    ...Object.entries(by).map(([subject, exhibit]) => exhibitText(exhibit, subject)),
  ]);
  return tables.join("\n\n");
}

export function disclosureSummary({
  run,
  date,
  exhibits,
  warnings,
  tables,
}: {
  run: string;
  date: string;
  exhibits: ExhibitsJson;
  warnings: readonly Warning[];
  tables: readonly TableReading[];
}): string {
  return [
    ...readingLines(`the run ${run}`, tables),
    `${run} at ${longDate(date)}`,
    "",
    exhibitsSummary(exhibits),
    ...warningLines(warnings),
  ].join("\n");
}

export function scenariosSummary({ run, exhibits, checks, warnings, tables, file }: ScenariosJson): string {
  return [
    ...readingLines(`the run ${run}`, tables),
    exhibitsSummary(exhibits),
    "",
    ...checks.map(({ passed, message }) => `${passed ? "Passed" : "NOT PASSED"}: ${message}`),
    ...warningLines(warnings),
    ...(file ? [`Paths: ${file}`] : []),
  ].join("\n");
}
