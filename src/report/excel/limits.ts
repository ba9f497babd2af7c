// The limits of Excel that the size of a close can reach. LibreOffice has looser ones, so opening a workbook there
// proves nothing. The tests hold every workbook to the rest, such as styles and nesting, which only the code can pass.
import type { Workbook } from "exceljs";
import { EnvironmentError } from "../../core/errors.js";
import { formatCount } from "../../core/money.js";

/** Excel's limits, from Microsoft's "Excel specifications and limits" unless noted. Text counts in UTF-16 units. */
export const EXCEL = {
  rows: 1_048_576,
  columns: 16_384,
  columnWidth: 255,
  rowHeight: 409,
  /** Microsoft says 1,026, but the authors of XlsxWriter found that Excel takes only this many. */
  pageBreaks: 1023,
  cellCharacters: 32_767,
  cellLineFeeds: 253,
  digits: 15,
  formulaCharacters: 8192,
  functionArguments: 255,
  sheetNameCharacters: 31,
  /** The files in a zip without the 64-bit extension, which fflate does not write. A sheet with a chart takes five. */
  parts: 65_535,
} as const;

/** A workbook that Excel would refuse or repair. None is ever written. */
export class ExcelLimitError extends EnvironmentError {}

export function checkLimit(subject: string, count: number, noun: string, limit: number): void {
  if (count <= limit) return;
  throw new ExcelLimitError(
    `the workbook cannot be written: ${subject} would have ${formatCount(count)} ${noun}, and Excel allows ${formatCount(limit)}`,
  );
}

function mostArguments(formula: string): number {
  const open = [1];
  let most = 1;
  for (const character of formula.replace(/'[^']*'|"[^"]*"/g, "")) {
    if (character === "(") open.push(1);
    else if (character === ",") open.push(open.pop()! + 1);
    else if (character === ")") most = Math.max(most, open.pop()!);
  }
  return most;
}

/** Throws for a sheet that is too long, or a formula that is too large. */
export function checkSheets({ worksheets }: Workbook): void {
  for (const sheet of worksheets) {
    checkLimit(`the sheet ${sheet.name}`, sheet.rowCount, "rows", EXCEL.rows);
    sheet.eachRow((row) =>
      row.eachCell(({ formula, address }) => {
        if (!formula || formula.length <= EXCEL.functionArguments) return;
        const subject = `the formula in '${sheet.name}'!${address}`;
        // Excel counts the equals sign.
        checkLimit(subject, formula.length + 1, "characters", EXCEL.formulaCharacters);
        checkLimit(subject, mostArguments(formula), "arguments to one function", EXCEL.functionArguments);
      }),
    );
  }
}
