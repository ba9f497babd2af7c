// What a load records: each table's reading, and the warnings that only the files' names and titles can give.
import { type IsoDate, monthNumber } from "../core/calendar.js";
import type { Warning } from "../core/checks.js";
import type { LoadRecord } from "../core/provenance.js";
import type { TableReading } from "../core/reading.js";
import { SIDES } from "../movement/close.js";
import type { Run } from "../valuation/run/run.js";
import { quote } from "./problems.js";
import type { Reading } from "./table/source.js";
import { type StatedDate, datesIn } from "./values/stated-dates.js";

const CURVE = /^economics\.\w+\.curve$/;

/** The tables that belong to one valuation date. A mortality table's name has the year of its study. */
const OF_ONE_DATE = /^economics\.|\.(?:policies(?:\.\d+)?|projection|bonds)$/;

/** What a table says of itself, the most telling first. A folder may be named for the year of the close. */
function labelsOf({ file, sheet, titles, columns }: TableReading): string[][] {
  const folders = file.split("/");
  const name = folders.pop()!;
  const rateHeadings = columns.flatMap(({ column, heading }) => (column === "rate" && heading) || []);
  return [rateHeadings, [sheet ?? "", ...titles], [name], folders];
}

const covers = ({ first, last }: StatedDate, date: IsoDate): boolean =>
  first <= monthNumber(date) && monthNumber(date) <= last;

/** A date that the table bears in place of its run's. A label with both dates in it settles nothing. */
function foreignDate(
  table: TableReading,
  own: IsoDate,
  isForeign: (stated: StatedDate) => boolean,
): StatedDate | undefined {
  const [heading, title, name, folder] = labelsOf(table).map((labels) => labels.flatMap(datesIn));
  const isOwn = (dates: readonly StatedDate[] = []): boolean => dates.some((one) => covers(one, own));
  // A workbook of many dates is named for one of them, so a heading or a title that is right overrules its name.
  for (const dates of [heading!, title!, name!, folder!]) {
    if (isOwn(dates)) return undefined;
    const foreign = dates.find(isForeign);
    if (foreign) return foreign;
  }
  return undefined;
}

/** A curve is published in the month after its date. A year alone is too loose to judge without the other run. */
function staleCurve(table: TableReading, { date, economics }: Run): StatedDate | undefined {
  // A publisher's own date has a warning of its own.
  if (!CURVE.test(table.key) || economics.get(table.key.split(".")[1]!)?.curveDate) return undefined;
  return foreignDate(
    table,
    date,
    ({ first, last }) => first === last && ![0, 1].includes(first - monthNumber(date)),
  );
}

const ownWarnings = (tables: readonly TableReading[]): Warning[] => [
  // One file may be read for several segments.
  ...new Map(tables.flatMap(({ warnings }) => warnings).map((one) => [one.message, one])).values(),
];

const POLICIES = /\.policies(?:\.\d+)?$/;

/** An export that failed after its header would otherwise value the segment at its net worth alone. */
function emptyExtracts(tables: readonly TableReading[]): Warning[] {
  return tables
    .filter(({ key, rows_read }) => POLICIES.test(key) && rows_read === 0)
    .map(({ file, key }) => ({
      id: "no_policies",
      message: `${file} has no policies for ${key}. Is the extract complete?`,
    }));
}

export function runRecord(run: Run, { tables }: Reading): LoadRecord {
  const dated = tables.flatMap((table): Warning[] => {
    const stated = staleCurve(table, run);
    if (!stated) return [];
    const message = `the curve ${table.file} bears the date ${quote(stated.text)}, and the run is at ${run.date}. Is it the right curve?`;
    return [{ id: "curve_date", message }];
  });
  return { tables, warnings: [...ownWarnings(tables), ...emptyExtracts(tables), ...dated] };
}

type Runs = Readonly<Record<(typeof SIDES)[number], { run: Run; tables: readonly TableReading[] }>>;

function otherRunsFiles(runs: Runs): Warning[] {
  return SIDES.flatMap((side) => {
    const otherSide = side === "opening" ? "closing" : "opening";
    const [{ run, tables }, other] = [runs[side], runs[otherSide].run];
    return tables.flatMap((table): Warning[] => {
      if (!OF_ONE_DATE.test(table.key) || staleCurve(table, run)) return [];
      const stated = foreignDate(table, run.date, (one) => covers(one, other.date));
      const words = table.file.toLowerCase().split(/[^a-z]+/);
      const clue = stated
        ? `bears the date ${quote(stated.text)}, which is the ${otherSide} run's`
        : words.includes(otherSide) && !words.includes(side) && `is named for the ${otherSide} run`;
      if (!clue) return [];
      const isCurve = CURVE.test(table.key);
      const message = `in the ${side} run, ${isCurve ? "the curve " : ""}${table.file} ${clue}. Is it the file for ${run.date}?`;
      return [{ id: isCurve ? "curve_date" : "file_date", message }];
    });
  });
}

export function closeRecord({ tables }: Reading, runs: Runs | undefined): LoadRecord {
  return { tables, warnings: [...ownWarnings(tables), ...(runs ? otherRunsFiles(runs) : [])] };
}
