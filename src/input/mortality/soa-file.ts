// The Society of Actuaries' two file formats, XTbML and its own CSV, parsed to one form.
import { Unreadable } from "../files.js";
import { type Cell, type Grid, type Line, isEmpty, textOf } from "../table/grid.js";
import { parseXml } from "../table/formats/xml.js";
import { checkRates } from "../table/layouts.js";
import type { Warning } from "../../core/checks.js";

export interface SoaRate {
  readonly line: number;
  readonly age: number;
  readonly duration: number;
  readonly q: Cell;
}

export interface SoaTable {
  description: string;
  axes: string[];
  scaling: string;
  /** The highest age that the table's description of its axes states. */
  lastAge: string;
  rates: SoaRate[];
}

export interface SoaFile {
  name: string;
  content: string;
  tables: SoaTable[];
}

const emptyFile = (): SoaFile => ({ name: "", content: "", tables: [] });
const emptyTable = (): SoaTable => ({ description: "", axes: [], scaling: "0", lastAge: "", rates: [] });

export const isSoaCsv = ({ head }: Grid): boolean =>
  head.some(({ cells }) => /^table #/i.test(textOf(cells[0]))) &&
  head.some(({ cells }) => /^row\\column/i.test(textOf(cells[0])));

export function parseSoaCsv(lines: readonly Line[]): SoaFile {
  const file = emptyFile();
  let durations: number[] | undefined;
  for (const { number, cells } of lines.filter(({ cells }) => !cells.every(isEmpty))) {
    const [label = "", ...values] = cells.map(textOf);
    const [value = ""] = values;
    if (/^table #/i.test(label)) {
      file.tables.push(emptyTable());
      durations = undefined;
    }
    const table = file.tables.at(-1);
    if (table && durations) {
      if (values.slice(durations.length).some(Boolean))
        throw new Unreadable("has more rates than the table has columns. Does one have a decimal comma?", {
          row: number,
        });
      const age = Number(label || NaN);
      for (const [index, duration] of durations.entries())
        table.rates.push({ line: number, age, duration, q: cells[index + 1] ?? "" });
      continue;
    }
    if (/^content type/i.test(label)) file.content = value;
    else if (/^table name/i.test(label)) file.name = value;
    else if (!table && /^row\\column/i.test(label))
      throw new Unreadable('has rates with no line "Table #" above them', { row: number });
    else if (!table) continue;
    else if (/^table description/i.test(label)) table.description = value;
    else if (/^scaling factor/i.test(label)) table.scaling = value;
    else if (/AxisName/i.test(label)) table.axes = values.filter(Boolean);
    else if (/MaxScaleValue/i.test(label)) table.lastAge = value;
    else if (/^row\\column/i.test(label)) {
      durations = values.filter(Boolean).map(Number);
      checkRates(lines.length, durations.length);
    }
  }
  return file;
}

export function parseXtbml(xml: string): SoaFile {
  if (!xml.includes("XTbML")) throw new Unreadable("is XML, but not the SOA's XTbML");
  const file = emptyFile();
  // An axis with one value is declared, but its rates are not nested under it.
  let outer: number | undefined;
  let [inner, line] = [NaN, 0];
  parseXml(xml, {
    open(element, { t }, at) {
      if (element === "Table") {
        file.tables.push(emptyTable());
        outer = undefined;
      } else if (element === "Axis" && t !== undefined) outer = Number(t.trim() || NaN);
      else if (element === "Y") [inner, line] = [Number(t?.trim() || NaN), at];
    },
    close(element, raw) {
      const [table, text] = [file.tables.at(-1), raw.trim()];
      if (element === "ContentType") file.content = text;
      else if (element === "TableName") file.name = text;
      else if (!table) return;
      else if (element === "TableDescription") table.description = text;
      else if (element === "ScalingFactor") table.scaling = text;
      else if (element === "AxisName") table.axes.push(text);
      else if (element === "MaxScaleValue") table.lastAge ||= text;
      else if (element === "Y") {
        const isNested = outer !== undefined && table.axes.length > 1;
        table.rates.push({ line, q: text, age: isNested ? outer! : inner, duration: isNested ? inner : 1 });
      }
    },
  });
  return file;
}

export class RateNotes {
  readonly titles: string[] = [];
  readonly warnings: Warning[] = [];

  title(text: string): void {
    if (text) this.titles.push(text);
  }

  /** The `message` follows the table's name. */
  warn(id: string, message: string): void {
    this.warnings.push({ id, message });
  }
}
