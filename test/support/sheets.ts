import ExcelJS from "exceljs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

export const rowsOf = (csv) =>
  csv
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));

/** What a spreadsheet makes of a cell when it opens a CSV file. */
export function typed(text) {
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return new Date(`${text}T00:00:00Z`);
  return text === "" ? null : /^-?[\d.]+$/.test(text) ? Number(text) : text;
}

/** A workbook with a sheet for each entry. `finish` may change it before it is written. */
export async function workbookOf(sheets, finish = () => {}) {
  const workbook = new ExcelJS.Workbook();
  for (const [name, rows] of Object.entries(sheets)) workbook.addWorksheet(name).addRows(rows);
  finish(workbook);
  return Buffer.from(await workbook.xlsx.writeBuffer());
}

export function withPart(xlsx, name, change) {
  const parts = unzipSync(xlsx);
  const [before, after] = [strFromU8(parts[name]), change(strFromU8(parts[name]))];
  if (before === after) throw new Error(`${name} is unchanged`);
  return Buffer.from(zipSync({ ...parts, [name]: strToU8(after) }));
}
