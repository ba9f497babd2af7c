// Where a table is, and the settings that say how to read it. Every key that names a table takes them all.
import type { z } from "zod";
import type { Place } from "../../errors.js";
import { DATE_ORDERS } from "../dates.js";
import { type InputFile, type Reading, fileNamedIn } from "../files.js";
import { DECIMAL_MARKS } from "../numbers.js";
import {
  amount,
  fileName,
  keyed,
  label,
  mapping,
  name,
  number,
  oneOf,
  oneOrMore,
  scalar,
  shorthand,
} from "../schema-parts.js";
import { Fault } from "../values.js";
import { quote } from "../wording.js";
import type { KeyPath, YamlFile } from "../yaml-file.js";
import type { Grid } from "./grid.js";

const encoding = scalar("an encoding", (text) => {
  try {
    return new TextDecoder(text).encoding;
  } catch {
    return new Fault(
      `${quote(text)} is not an encoding. Expected one such as utf-8, windows-1250 or shift_jis`,
    );
  }
});

/** It does not quote the value, which may be a URL with a password. */
const variable = scalar("the name of an environment variable", (text) =>
  /^[A-Za-z_]\w*$/.test(text)
    ? text
    : new Fault("expected the name of an environment variable that holds the URL"),
);

export const SOURCE_KEYS = {
  file: fileName.optional(),
  /** A table or view of Postgres. */
  table: name.optional(),
  database_env: variable.optional(),
  sheet: label.optional(),
  /** Our name: their heading. */
  columns: keyed(name, label).optional(),
  /** Our name: the value that every row has. */
  fixed: keyed(name, label).optional(),
  /** Our name: {their code: our value}. */
  codes: keyed(name, keyed(label, label)).optional(),
  /** Our name or their heading: the values of the rows to read. */
  where: keyed(label, oneOrMore(label)).optional(),
  /** Our name: what to multiply by. */
  scale: keyed(name, amount({ min: -1e12, max: 1e12 })).optional(),
  decimal: oneOf("a decimal mark", DECIMAL_MARKS).optional(),
  dates: oneOf("a form of date", [...DATE_ORDERS, "serial_1904" as const]).optional(),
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
  /** Absent for a table of Postgres. */
  readonly file: InputFile | undefined;
  readonly shown: string;
  readonly named: string;
  /** The key that names it. */
  readonly origin: Place;
}

export type OpenRelation = (source: TableSource, reading: Reading) => Promise<Grid>;

export function sourceAt(yaml: YamlFile, given: GivenSource, ...path: KeyPath): TableSource {
  const origin = yaml.place(...path);
  const file = given.file === undefined ? undefined : fileNamedIn(yaml.file, given.file, origin);
  const relation = `table ${given.table}`;
  return { ...given, file, origin, shown: file?.shown ?? relation, named: file?.named ?? relation };
}
