import type { TableReading } from "../../core/reading.js";
import { entry, groupBy } from "../../core/records.js";
import { readingFacts, readingHeadline } from "../../report/readings.js";

/** Control characters in a file's own text could move the cursor, or start a line that looks like mcev's. */
const printable = (text: string): string => text.replace(/\p{Cc}+/gu, " ");

/** What was read for one run or close, followed by a blank line. No lines are given where no table was read. */
export function readingLines(subject: string, tables: readonly TableReading[] | undefined): string[] {
  if (!tables?.length) return [];
  const byFile = groupBy(tables, ({ file }) => file);
  const isReadTwice = ({ file }: TableReading): boolean => entry(byFile, file).length > 1;
  const lines = tables.flatMap((table) => [
    `  ${readingHeadline(table)}${isReadTwice(table) ? `, for ${table.key}` : ""}`,
    ...readingFacts(table).map(([label, text]) => `    ${label}: ${text}`),
  ]);
  return [`Read for ${subject}`, ...lines.map(printable), ""];
}
