// Where a table is, and the settings that say how to read it. Every key that names a table takes them all.
import type { z } from "zod";
import type { Place } from "../../core/errors.js";
import type { TableReading } from "../../core/reading.js";
import { keysOf } from "../../core/records.js";
import { type FilesRead, type InputFile, fileNamedIn } from "../files.js";
import { Problems, quote } from "../problems.js";
import { DATE_ORDERS, EPOCHS } from "../values/dates.js";
import { DECIMAL_MARKS, factorValue } from "../values/numbers.js";
import { Fault, isTimeZone, notATimeZone, parseNumber } from "../values/values.js";
import {
  fileName,
  flag,
  keyed,
  label,
  labelOrBlank,
  mapping,
  name,
  number,
  oneOf,
  oneOrMore,
  scalar,
  shorthand,
} from "../yaml/schema-parts.js";
import type { KeyPath, YamlFile } from "../yaml/yaml-file.js";
import { type Grid, columnOf } from "./grid.js";

const encoding = scalar("an encoding", (text) => {
  try {
    return new TextDecoder(text).encoding;
  } catch {
    return new Fault(
      `${quote(text)} is not an encoding. Expected one such as utf-8, windows-1250 or shift_jis`,
    );
  }
});

/** The message does not quote the value, which may be a URL with a password. */
const variable = scalar("the name of an environment variable", (text) =>
  /^[A-Za-z_]\w*$/.test(text)
    ? text
    : new Fault("expected the name of an environment variable that holds the URL"),
);

/** A time zone must be a name, because PostgreSQL takes an offset such as +02:00 to be west of Greenwich. */
const timeZone = scalar("a time zone", (text) =>
  isTimeZone(text) && /^[a-z]/i.test(text) ? text : notATimeZone(text),
);

const factor = scalar("a number", (text) => {
  const digits = /^-?\d{1,12}\/[1-9]\d{0,11}$/.test(text)
    ? text
    : parseNumber(text, { min: -1e12, max: 1e12 });
  return digits instanceof Fault ? digits : factorValue(digits);
});

/** The first and last column, counted from 0, and the first and last row, counted from 1. */
export interface CellRange {
  readonly columns: readonly [number, number];
  readonly rows: readonly [number, number];
}

const cellRange = scalar("a range of cells", (text): CellRange | Fault => {
  const [, left, top, right, bottom] =
    /^([A-Z]{0,3})(\d{0,9}):([A-Z]{0,3})(\d{0,9})$/.exec(text.toUpperCase().replaceAll("$", "")) ?? [];
  const columns = [left ? columnOf(left) : 0, right ? columnOf(right) : Number.MAX_SAFE_INTEGER] as const;
  const rows = [Number(top || 1), Number(bottom || Number.MAX_SAFE_INTEGER)] as const;
  const isRange = (left || top) && (right || bottom) && columns[0] <= columns[1] && rows[0] <= rows[1];
  return isRange
    ? { columns, rows }
    : new Fault(`${quote(text)} is not a range of cells. Expected one such as D:F or A5:F100`);
});

export const SOURCE_KEYS = {
  file: fileName.optional(),
  /** A table or view of Postgres. */
  table: name.optional(),
  database_env: variable.optional(),
  /** The zone in which a table of Postgres is read. By default it is that database's own. */
  time_zone: timeZone.optional(),
  sheet: label.optional(),
  /** The sheets on which the table goes on. */
  continued_on: oneOrMore(label).optional(),
  range: cellRange.optional(),
  /** Headings, sheets and currency marks that are knowingly left out. */
  ignore: oneOrMore(label).optional(),
  /** The file's heading for each of mcev's columns. */
  columns: keyed(name, label).optional(),
  /** The value that every row has, for a column that the file lacks. */
  fixed: keyed(name, label).optional(),
  /** For each column, the value that each of the file's codes stands for. */
  codes: keyed(name, keyed(label, labelOrBlank)).optional(),
  /** For each column or heading, the values of the rows to read. */
  where: keyed(label, oneOrMore(labelOrBlank)).optional(),
  /** What to multiply each column by. */
  scale: keyed(name, factor).optional(),
  decimal: oneOf("a decimal mark", DECIMAL_MARKS).optional(),
  dates: oneOf("a form of date", [...DATE_ORDERS, ...keysOf(EPOCHS)]).optional(),
  swapped_dates: flag.optional(),
  totals: oneOf("a way to treat totals", ["unchecked"] as const).optional(),
  encoding: encoding.optional(),
  formulas: oneOf("a way to read formulas", ["stored"] as const).optional(),
  id_width: number({ min: 1, max: 50, whole: true }).optional(),
};

export type GivenSource = z.output<z.ZodObject<typeof SOURCE_KEYS>>;

export const tableSource: z.ZodType<GivenSource> = shorthand(
  (file) => ({ file }),
  mapping(SOURCE_KEYS).refine(
    ({ file, table }) => (file === undefined) !== (table === undefined),
    "expected either a file or a Postgres table",
  ),
);

export interface TableSource extends Omit<GivenSource, "file"> {
  /** The file is absent for a table of Postgres. */
  readonly file: InputFile | undefined;
  readonly shown: string;
  readonly named: string;
  /** The YAML key that names the table. */
  readonly origin: Place;
  /** Every sheet that the YAML file names, and so that is read as some table or other. */
  readonly namedSheets?: readonly string[];
}

export type OpenRelation = (source: TableSource, reading: Reading) => Promise<Grid>;

/** What the files and tables of one run or one close share while they are read. */
export interface Reading extends FilesRead {
  readonly tables: TableReading[];
  /** Opens a table of Postgres. Absent until the database is open. */
  readonly openRelation?: OpenRelation;
}

export const newReading = (): Reading => ({ problems: new Problems(), sources: new Map(), tables: [] });

function sheetsIn(data: unknown): string[] {
  if (typeof data !== "object" || data === null) return [];
  return Object.entries(data).flatMap(([key, value]) =>
    key === "sheet" || key === "continued_on"
      ? [value].flat().filter((name) => typeof name === "string")
      : sheetsIn(value),
  );
}

export function sourceAt(yaml: YamlFile, given: GivenSource, ...path: KeyPath): TableSource {
  const origin = yaml.place(...path);
  const file = given.file === undefined ? undefined : fileNamedIn(yaml.file, given.file, origin);
  const relation = `table ${given.table}`;
  return {
    ...given,
    file,
    origin,
    shown: file?.shown ?? relation,
    named: file?.named ?? relation,
    namedSheets: given.sheet ? sheetsIn(yaml.data) : [],
  };
}
