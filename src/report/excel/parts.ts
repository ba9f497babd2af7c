// A workbook's XML, taken from exceljs before it is zipped. The zip library of exceljs encodes text 16,384 UTF-16 units
// at a time, which destroys any character of two units that lies across a boundary, even in a formula's sheet name.
import type { Workbook, WorkbookModel, Xlsx } from "exceljs";

/** The text of each file in the zip, by its name there. */
export type Parts = Map<string, string>;

/** The steps of `write` in exceljs/lib/xlsx/xlsx.js, in its order, less those for images and tables. */
const STEPS = [
  "addContentTypes",
  "addOfficeRels",
  "addWorkbookRels",
  "addWorksheets",
  "addSharedStrings",
  "addThemes",
  "addStyles",
  "addApp",
  "addCore",
  "addWorkbook",
] as const;

interface Collector {
  append(xml: string, entry: { name: string }): void;
}

/** The types of exceljs leave these methods out. */
type Writer = Record<(typeof STEPS)[number], (zip: Collector, model: WorkbookModel) => Promise<void>> & {
  prepareModel(model: WorkbookModel, options: object): void;
};

export async function partsOf(workbook: Workbook): Promise<Parts> {
  const [writer, { model }] = [workbook.xlsx as Xlsx & Writer, workbook];
  const parts: Parts = new Map();
  writer.prepareModel(model, {});
  for (const step of STEPS) await writer[step]({ append: (xml, { name }) => parts.set(name, xml) }, model);
  return parts;
}
