// A sheet of like rows, in which each cell is entered or is a formula on its neighbours.
import type { Worksheet } from "exceljs";
import { keysOf } from "../../core/records.js";
import type { Movement } from "../movement.js";
import { type Cell, address, amountFormat, right } from "./cells.js";
import { Sheet } from "./sheet.js";

export const [RATE, AMOUNT, WHOLE] = ["0.00000000", amountFormat("cents"), "0"];

/** A row's cells, by column. Each is a value, or a value with the formula that gives it. */
export type Cells<Key extends string> = Partial<Record<Key, number | readonly [number, string] | undefined>>;
type Headings<Key extends string> = Readonly<Record<Key, readonly [heading: string, format: string]>>;

export interface Table<Key extends string> {
  /** A cell on another sheet, by its row's index. */
  cell(key: Key, index: number): string;
  sum(key: Key): string;
}

/** `at` gives the address of a cell in this row, or in one some rows on. */
export function writeTable<Key extends string>(
  worksheet: Worksheet,
  movement: Movement,
  title: string,
  headings: Headings<Key>,
  rows: number,
  rowOf: (index: number, at: (key: Key, rowsOn?: number) => string) => Cells<Key>,
): Table<Key> {
  const keys = keysOf(headings);
  const sheet = new Sheet(worksheet, movement, {
    title,
    widths: keys.map(() => 13.5),
    headings: keys.map((key) => right(headings[key][0])),
    orientation: "landscape",
  });
  const first = sheet.next;
  const column = (key: Key): number => keys.indexOf(key) + 1;
  for (let index = 0; index < rows; index++) {
    const cells = rowOf(index, (key, rowsOn = 0) => address(column(key), first + index + rowsOn));
    sheet.add(
      keys.map((key): Cell | undefined => {
        const [given, format] = [cells[key], headings[key][1]];
        if (given === undefined) return undefined;
        return typeof given === "number"
          ? { value: given, format, look: "entered" }
          : { value: given[0], formula: given[1], format };
      }),
    );
  }
  return {
    cell: (key, index) => sheet.reference(column(key), first + index),
    sum: (key) => `SUM(${sheet.reference(column(key), first)}:${address(column(key), first + rows - 1)})`,
  };
}
