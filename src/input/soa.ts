// The Society of Actuaries' tables, as XTbML or as its own CSV. Select rates come by issue age and duration,
// and ultimate ones by attained age. Both become rows of attained age, duration and q.
import { Unreadable } from "./files.js";
import { type Cell, type Grid, type Line, allLines, isEmpty, rearranged, textOf } from "./table/grid.js";
import type { Layout } from "./table/open.js";
import { parseXml } from "./table/xml.js";
import { quote } from "./wording.js";

interface SoaTable {
  axes: string[];
  scaling: string;
  /** The highest age that it says it has. */
  lastAge: string;
  rates: { line: number; age: number; duration: number; q: Cell }[];
}

interface SoaFile {
  content: string;
  tables: SoaTable[];
}

const emptyTable = (): SoaTable => ({ axes: [], scaling: "0", lastAge: "", rates: [] });

const NOT_MORTALITY =
  /projection scale|improvement|termination|persistency|claim|recovery|remarriage|selection factor/i;

function supportedTables({ content, tables }: SoaFile): { select?: SoaTable; ultimate: SoaTable } {
  if (NOT_MORTALITY.test(content))
    throw new Unreadable(`is an SOA table of ${quote(content)}, not of mortality`);
  const shape = tables.map(({ axes }) => axes.join(" × ")).join(", then ");
  if (!/^((issue )?age × duration, then )?(attained )?age$/i.test(shape)) {
    throw new Unreadable(
      `is an SOA table by ${shape || "nothing"}, which is not supported. Expected one by age, or by age × duration with ultimate rates by age`,
    );
  }
  for (const { scaling, lastAge, rates } of tables) {
    if (Number(scaling) !== 0)
      throw new Unreadable(`has a scaling factor of ${scaling}, which is not supported`);
    const odd = rates.find(
      ({ age, duration }) => ![age, duration].every((n) => Number.isInteger(n) && n >= 0 && n <= 150),
    );
    if (odd)
      throw new Unreadable("has an age or a duration that is not a whole number up to 150", {
        row: odd.line,
      });
    if (lastAge && !rates.some(({ age }) => age === Number(lastAge))) {
      throw new Unreadable(
        `says that its ages run to ${lastAge}, and has no rates for that age. Is it cut short?`,
      );
    }
  }
  return tables.length > 1 ? { select: tables[0]!, ultimate: tables[1]! } : { ultimate: tables[0]! };
}

/** Where there is no select rate, for a blank cell or an issue age off the table, the ultimate one serves. */
function byAttainedAge(file: SoaFile): Line[] {
  const { select, ultimate } = supportedTables(file);
  const durations = [...new Set(select?.rates.map(({ duration }) => duration))].sort((a, b) => a - b);
  if (durations.some((duration, index) => duration !== Math.min(1, durations[0]!) + index)) {
    throw new Unreadable(
      "has select durations that are not consecutive years from the first, which is not supported",
    );
  }
  const lines: Line[] = [];
  const selected = new Set<string>();
  for (const { line, age, duration, q } of select?.rates ?? []) {
    if (isEmpty(q)) continue;
    // Some tables count their durations from 0.
    const years = duration - durations[0]!;
    selected.add(`${age + years} ${years}`);
    lines.push({ number: line, cells: [age + years, years + 1, q] });
  }
  for (const { line, age, q } of ultimate.rates.filter(({ q }) => !isEmpty(q))) {
    for (let years = 0; years <= durations.length; years++) {
      if (!selected.has(`${age} ${years}`)) lines.push({ number: line, cells: [age, years + 1, q] });
    }
  }
  return [{ number: 0, cells: ["age", "duration", "q"] }, ...lines];
}

function fromCsv(lines: readonly Line[]): SoaFile {
  const file: SoaFile = { content: "", tables: [] };
  let durations: number[] | undefined;
  for (const { number, cells } of lines) {
    const [label = "", ...values] = cells.map(textOf);
    const table = file.tables.at(-1);
    if (/^content type/i.test(label)) file.content = values[0] ?? "";
    else if (/^table #/i.test(label)) {
      file.tables.push(emptyTable());
      durations = undefined;
    } else if (!table || cells.every(isEmpty)) continue;
    else if (durations) {
      table.rates.push(
        ...durations.map((duration, index) => ({
          line: number,
          age: Number(label || NaN),
          duration,
          q: cells[index + 1] ?? "",
        })),
      );
    } else if (/^scaling factor/i.test(label)) table.scaling = values[0] ?? "";
    else if (/AxisName/i.test(label)) table.axes = values.filter(Boolean);
    else if (/MaxScaleValue/i.test(label)) table.lastAge = values[0] ?? "";
    else if (/^row\\column/i.test(label)) durations = values.filter(Boolean).map(Number);
  }
  return file;
}

function fromXml(xml: string): SoaFile {
  if (!xml.includes("XTbML")) throw new Unreadable("is XML, but not the SOA's XTbML");
  const file: SoaFile = { content: "", tables: [] };
  let [outer, inner, line] = [NaN, NaN, 0];
  parseXml(xml, {
    open(element, { t }, at) {
      if (element === "Table") file.tables.push(emptyTable());
      else if (element === "Axis" && t !== undefined) outer = Number(t);
      else if (element === "Y") [inner, line] = [Number(t), at];
    },
    close(element, raw) {
      const [table, text] = [file.tables.at(-1), raw.trim()];
      if (element === "ContentType") file.content = text;
      else if (!table) return;
      else if (element === "ScalingFactor") table.scaling = text;
      else if (element === "AxisName") table.axes.push(text);
      else if (element === "MaxScaleValue") table.lastAge ||= text;
      else if (element === "Y") {
        table.rates.push({
          line,
          q: text,
          ...(table.axes.length > 1 ? { age: outer, duration: inner } : { age: inner, duration: 1 }),
        });
      }
    },
  });
  return file;
}

/** A column for each duration could be by issue age or by attained age, and only the SOA's layout says which. */
function hasDurationColumns({ head }: Grid): boolean {
  return head.some(({ cells }) => {
    const [age = "", ...others] = cells.map(textOf).filter((text) => text && !/^(!\d*|sex)$/i.test(text));
    return (
      /age$/i.test(age) && others.filter((text) => /^(dur(ation)?|year)?[ _]?\d+\+?$/i.test(text)).length > 1
    );
  });
}

const isSoaCsv = ({ head }: Grid): boolean =>
  head.some(({ cells }) => /^table #/i.test(textOf(cells[0]))) &&
  head.some(({ cells }) => /^row\\column/i.test(textOf(cells[0])));

export const SOA_LAYOUT: Layout = {
  recognises: (grid) => isSoaCsv(grid) || hasDurationColumns(grid),

  async rearrange(grid) {
    if (isSoaCsv(grid)) return rearranged(grid, byAttainedAge(fromCsv(await allLines(grid))));
    throw new Unreadable(
      "has a column for each duration, which is not supported, since its ages could be at issue or attained. Expected a row for each age and duration, or the SOA's own layout",
    );
  },

  fromXml: (xml, name) => rearranged({ name, usualMark: "point" }, byAttainedAge(fromXml(xml))),
};
