import type { IsoDate } from "../../core/calendar.js";
import type { Economics } from "../../valuation/run/economics.js";
import { listOf, quote } from "../problems.js";
import { headingKey } from "../table/header.js";
import { alsoInProphet, firstOf, isNoFigure } from "../table/layouts.js";
import type { Row } from "../table/row.js";
import type { Columns } from "../table/shape.js";
import type { Reading, TableSource } from "../table/source.js";
import { readTable } from "../table/table.js";
import { AMOUNT, POSITIVE_AMOUNT } from "../values/values.js";
import {
  type QuotedRate,
  checkLastForward,
  checkRange,
  looksLikeMonths,
  looksScaledTwice,
  otherQuotes,
  rateHeading,
} from "./curve-checks.js";
import { type CurveColumn, type CurveFile, datesIn, marketDates } from "./curve-file.js";
import { eiopaLayout } from "./eiopa.js";
import { PER_YEAR, type Quotes, TERM_UNITS, type TermUnit, asAnnualRates, tenorInYears } from "./quotes.js";
import { termsAcross } from "./terms-across.js";
import { termsDown } from "./terms-down.js";

export interface CurveSettings {
  readonly quotes?: Quotes;
  readonly termUnit?: TermUnit;
  /** The run's date, by which one of several curves is chosen. */
  readonly date?: IsoDate;
}

const LONGEST_TERM = 200;

const TERM_WORDS = ["term", "tenor", "maturity"];
const TERM_HEADINGS = [
  ...TERM_WORDS,
  ...TERM_UNITS.flatMap((unit) => [
    ...TERM_WORDS.flatMap((word) => [`${word}${unit}`, `${word}in${unit}`]),
    `${unit}tomaturity`,
    unit,
  ]),
  "month",
];

const SPOT_HEADINGS = ["spot", "spotrate", "zerorate", "zerocouponrate", "spotyield"];
const OTHER_HEADINGS: Partial<Record<Quotes, readonly string[]>> = {
  forward: ["forward", "forwardrate"],
  discount_factor: ["discountfactor", "df"],
  par_swap: ["swaprate", "parrate", "paryield"],
};

/** A heading for another kind of figure is found too, so that the advice can be to set `quotes`. */
function columnsFor(quotes: Quotes | undefined): Columns<CurveColumn> {
  const own = (quotes && OTHER_HEADINGS[quotes]) ?? [];
  const rate = quotes === "par_swap" ? [...SPOT_HEADINGS, ...own] : [...own, ...SPOT_HEADINGS];
  if (!quotes) rate.push(...Object.values(OTHER_HEADINGS).flat());
  return { required: ["term", "rate"], optional: [], aliases: { term: TERM_HEADINGS, rate } };
}

/** A row's term in years. A tenor such as 6M carries its own unit. */
function readTerm(row: Row<CurveColumn>, unit: TermUnit, ownUnit: string = ""): number {
  const text = `${row.text("term")} ${ownUnit}`.trim();
  const tenor = tenorInYears(text) ?? (unit === "years" ? undefined : tenorInYears(`${text} ${unit}`));
  return tenor ?? row.float("term", POSITIVE_AMOUNT) / PER_YEAR[unit];
}

/** Makes the reader of one curve's rows, which adds the terms that have no rate to `unquoted`. */
function rowReader(
  file: CurveFile,
  settings: CurveSettings,
  unquoted: string[],
): (row: Row<CurveColumn>) => QuotedRate | undefined {
  const rowOfTerm = new Map<number, number>();
  return (row) => {
    if (file.otherRows?.has(row.number)) return row.passOver("of another curve");
    if (isNoFigure(row.text("rate")) && (file.isAcross || !row.isBlank("rate"))) {
      if (rowOfTerm.size) unquoted.push(row.text("term"));
      return row.passOver("with no rate");
    }
    const stated = file.source.scale?.term ? undefined : file.termUnit;
    const term = readTerm(row, settings.termUnit ?? stated ?? "years", file.unitOfRow?.get(row.number));
    row.checkUnique(rowOfTerm, term, "term", `${term}`);
    // The range is checked later, where the curve can be seen as a whole.
    return { term, rate: row.float("rate", { ...AMOUNT, ratio: true }), place: row.place("rate") };
  };
}

function tooLong({ term }: QuotedRate): string {
  const unit = term <= 12 * LONGEST_TERM && term % 365 && term % 12 === 0 ? "months" : "days";
  const other = unit === "months" ? "days" : "months";
  return `a term of ${term} years is over ${LONGEST_TERM}. If the terms are not in years, give term_unit: ${unit} or term_unit: ${other}`;
}

/** The date of the curve that was chosen, where that is not the run's or the Friday before it. */
function otherDate({ date = "", runDate }: CurveFile): IsoDate | undefined {
  const dates = datesIn(date, runDate);
  return dates.some((one) => marketDates(runDate).includes(one)) ? undefined : dates[0];
}

/** The rates in order of term. `isExtended` says that their last slope will serve all later terms. */
export async function readCurve(
  source: TableSource,
  reading: Reading,
  isExtended: boolean,
  settings: CurveSettings = {},
): Promise<Pick<Economics, "curve" | "curveDate"> | undefined> {
  let curveDate: IsoDate | undefined;
  const [{ problems }, { quotes }] = [reading, settings];
  const reportsBefore = problems.reports;
  const file: CurveFile = { source, columns: columnsFor(quotes), runDate: settings.date };
  const unquoted: string[] = [];
  const { rows, clean, log } = await readTable(source, reading, {
    ...file.columns,
    numbers: ["term", "rate"],
    layout: firstOf(
      eiopaLayout((date) => (curveDate = date)),
      ...[termsAcross(file), termsDown(file)].map(alsoInProphet),
    ),
    read: rowReader(file, settings, unquoted),
  });

  // D(0) is 1 whatever the rate at term 0.
  const points = rows.filter(({ term }) => term > 0).sort((a, b) => a.term - b.term);
  const last = points.at(-1);
  const record = reading.tables.at(-1)!;
  const stated = clean && !quotes ? otherQuotes(record, file) : undefined;
  if (!last) {
    if (clean) problems.add({ file: source.shown }, "has no rates. Expected a row for each term in years");
    return undefined;
  }
  if (last.term > LONGEST_TERM) problems.add({ ...last.place, key: "term" }, tooLong(last));
  if (stated?.isSure) problems.add({ file: source.shown }, stated.message);
  else checkRange(points, quotes, source, problems);
  if (problems.reports > reportsBefore) return undefined;

  const curve = asAnnualRates(points, quotes);
  if (isExtended) checkLastForward(curve, last, problems);
  if (quotes && quotes !== "spot") log.titles.push(`Read with quotes: ${quotes}`);
  if (stated) log.warn("curve_quotes", stated.message);
  const heading = rateHeading(record);
  if (quotes && OTHER_HEADINGS[quotes] && SPOT_HEADINGS.includes(headingKey(heading)))
    log.warn(
      "curve_quotes",
      `has its rates under ${quote(heading)}, and they are read with quotes: ${quotes}. Is that the right column?`,
    );
  if (unquoted.length)
    log.warn(
      "missing_rate",
      `has no rate for the terms ${listOf(unquoted, 10)}, which the other rates serve`,
    );
  if (!settings.termUnit && !source.scale?.term && looksLikeMonths(points.map(({ term }) => term))) {
    const advice = "If they are in months, give term_unit: months. If not, give term_unit: years";
    log.warn("unusual_rate", `has terms that are read as years, up to ${last.term}. ${advice}`);
  }
  if (looksScaledTwice(curve, source))
    log.warn(
      "unusual_rate",
      "has no rate as high as 0.1% once scaled. If its rates were decimals already, remove scale",
    );
  const dateOfOtherCurve = file.isAcross ? otherDate(file) : undefined;
  return { curve, curveDate: curveDate ?? dateOfOtherCurve };
}
