import type { Worksheet } from "exceljs";
import { formatAmount, formatCount } from "../../core/money.js";
import { type Origin, describeCalculator, versionedName } from "../../core/provenance.js";
import type { TableReading } from "../../core/reading.js";
import { type Close, segmentsOf } from "../../movement/close.js";
import { Sheet } from "../excel/sheet.js";
import { inRows } from "../excel/text.js";
import { type Movement, ratesInWords } from "../movement.js";
import { readingFacts, readingHeadline } from "../readings.js";
import { signatureLine } from "../status.js";
import { supersessionInFull } from "../supersession.js";

const WIDTHS = [48, 22, 72] as const;

function writeTables(sheet: Sheet, tables: readonly TableReading[]): void {
  for (const table of tables) {
    sheet.skip();
    sheet.add([{ value: `${readingHeadline(table)}, for ${table.key}`, span: 3 }], "subtotal");
    for (const [label, text] of readingFacts(table)) {
      inRows(text, WIDTHS[1] + WIDTHS[2]).forEach((value, part) =>
        sheet.add(
          [
            { value: part ? "" : label, indent: 1 },
            { value, span: 2 },
          ],
          "ruled",
        ),
      );
    }
  }
}

function writeOrigin(sheet: Sheet, title: string, origin: Origin): void {
  sheet.section(title);
  sheet.add([versionedName(origin), "Stored content", origin.hash], "subtotal");
  for (const { path, sha256, bytes } of origin.sources) {
    sheet.add([{ value: path, indent: 1 }, `${formatCount(bytes)} bytes`, sha256], "ruled");
  }
  if (!origin.tables) sheet.paragraph("The mcev that loaded this version kept no record of what it read.");
  writeTables(sheet, origin.tables ?? []);
}

export type Setting = readonly [name: string, value: string];

const commonSettings = (close: Close): Setting[] => [
  ...[...segmentsOf(close), ...close.nonCovered].map(({ name, tolerance, currency }): Setting => [
    `Tolerance for ${name}`,
    `${formatAmount(tolerance)} ${currency}`,
  ]),
  ...ratesInWords(close).map(([label, words]): Setting => [`Exchange rate for ${label}`, words]),
];

/** No machine's name appears here, nor any time but the log's, so that the same close and log give the same bytes. */
export function writeProvenanceSheet(
  worksheet: Worksheet,
  movement: Movement,
  settings = (common: Setting[]): Setting[] => common,
): void {
  const { provenance } = movement;
  const sheet = new Sheet(worksheet, movement, {
    title: "Provenance",
    widths: WIDTHS,
    headings: ["", "", "SHA-256"],
    orientation: "portrait",
  });

  sheet.section("Result");
  sheet.add(
    [`Calculated by ${describeCalculator(provenance)}`, "Stored content", provenance.resultHash],
    "subtotal",
  );
  sheet.paragraph(signatureLine(provenance.signatures), "plain");
  if (provenance.reason) sheet.paragraph(`It replaces an earlier one because: ${provenance.reason}`, "plain");
  for (const line of supersessionInFull(provenance)) sheet.paragraph(line, "plain");
  writeOrigin(sheet, "Close", provenance.close);
  if (provenance.opening) writeOrigin(sheet, "Opening run", provenance.opening);
  if (provenance.closing) writeOrigin(sheet, "Closing run", provenance.closing);
  sheet.skip();
  sheet.paragraph(
    "The files are those from which each version was first stored. Paths are from the YAML file that names them.",
  );

  for (const { of, tables } of provenance.reloaded ?? []) {
    sheet.section(`The ${of}, as the command that wrote this report read it again`);
    writeTables(sheet, tables);
  }

  sheet.section("Settings");
  for (const [name, value] of settings(commonSettings(movement.close)))
    sheet.add([name, { value, span: 2 }], "ruled");
}
