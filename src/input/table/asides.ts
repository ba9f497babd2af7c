// Lines below a header that are not data: units, notes, totals and the header again.
import { type Line, isEmpty, textOf } from "./grid.js";
import type { Sheet } from "./sheet.js";

const TOTAL =
  /^(?:grand |sub[- ]?)?(?:totals?|totaal|totale|totaux|sum|summe|somme|gesamt(?:summe|ergebnis)?)(?![\p{L}\d_])|\stotal:?$/iu;
const NOTE = /^(?:#|```|\p{Cc}$|(?:notes?|sources?)\b|\(\d+ rows?)/iu;

/** The required columns that hold words or dates. A row of data has them all, and a subtotal only its segment. */
function wordPositions<Column extends string>({ shape, header, numbers }: Sheet<Column>): number[] {
  return shape.required.flatMap((column) =>
    numbers.has(column) || column === "segment" ? [] : (header.positions.get(column) ?? []),
  );
}

/** Takes note of a line of units under the header, and says whether it is one. */
export function readUnits<Column extends string>({ cells }: Line, sheet: Sheet<Column>): boolean {
  const texts = cells.map(textOf);
  const key = texts[sheet.header.positions.get(sheet.key) ?? -1] ?? "";
  const isUnit = (text: string): boolean => !/\d/.test(text.replace(/\D'?000s?\b|^'000s?\b/, ""));
  const hasNoKey = sheet.numbers.has(sheet.key) || /^(-*|text|[([].*[)\]])$/i.test(key);
  if (!hasNoKey || !texts.every(isUnit) || cells.some((cell) => typeof cell !== "string")) return false;
  for (const [column, position] of sheet.header.positions)
    sheet.noteUnit(column, texts[position]?.replace(/^[([](.*)[)\]]$/, "$1") ?? "");
  return true;
}

function addsUp<Column extends string>({ cells }: Line, { numbers, header }: Sheet<Column>): boolean {
  const sums = [...numbers].flatMap(([column, { form, sum }]) => {
    const cell = cells[header.positions.get(column) ?? -1];
    if (isEmpty(cell)) return [];
    const readings = typeof cell === "number" ? [cell] : form.readings(textOf(cell)).map(Number);
    return [readings.some((total) => Math.abs(total - sum) <= 0.005 + 1e-9 * Math.abs(sum))];
  });
  return sums.length > 0 && sums.every(Boolean);
}

/** Makes the test for one table. It is run on every line, so the usual case comes first. */
export function asideTest<Column extends string>(
  sheet: Sheet<Column>,
  hasOwnTotals: boolean,
): (line: Line) => string | undefined {
  const words = wordPositions(sheet);
  const key = sheet.header.positions.get(sheet.key);
  const headings = sheet.header.line.cells.map(textOf);
  const labelled = words.length || key === undefined ? words : [key];

  return (line) => {
    const { cells } = line;
    if (
      words.length > 1 &&
      words.every((position) => !isEmpty(cells[position]) && cells[position] !== headings[position])
    )
      return undefined;
    const texts = cells.map(textOf);
    if (headings.every((heading, position) => heading === (texts[position] ?? ""))) return "repeated header";
    const filled = texts.filter(Boolean);
    if (filled.length === 1 && NOTE.test(filled[0]!)) return "note";
    if (hasOwnTotals || labelled.some((position) => texts[position] && !TOTAL.test(texts[position])))
      return undefined;
    return filled.some((text) => TOTAL.test(text)) || addsUp(line, sheet) ? "total" : undefined;
  };
}
