import { Decimal, formatCount } from "../../core/money.js";
import type { TableReading } from "../../core/reading.js";
import { groupBy } from "../../core/records.js";
import { mortalityTableHash } from "../../store/format1/run.js";
import type { CohortKey } from "../../valuation/policies/book.js";
import { type MissingRate, missingRate } from "../../valuation/products/decrements.js";
import { surrenderRows } from "../../valuation/products/reserves.js";
import {
  type MortalityRate,
  type MortalityTable,
  type Product,
  SEXES,
  type Sex,
} from "../../valuation/run/product.js";
import { type Problems, listOf, quote } from "../problems.js";
import { alsoInProphet, firstOf } from "../table/layouts.js";
import type { Reading, TableSource } from "../table/source.js";
import { readTable } from "../table/table.js";
import { Fault } from "../values/values.js";
import { livesPerRate, notDeathRates, ultimateRates } from "./death-rates.js";
import { durationsAcross, sexesAcross } from "./layouts.js";
import { ATTAINED_AGE, DEATH_RATE, ISSUE_AGE, isIssueAge, withoutDeathRates } from "./life-table.js";
import { type RateRow, checkOpenAges, inStandardForm, rateReader } from "./mortality-rows.js";
import { OTHER_CLASS_OF_LIVES, mortalityWarnings } from "./mortality-warnings.js";
import { soaLayout } from "./soa.js";

function* missingAges(rates: readonly MortalityRate[]): Generator<string> {
  for (const [sex, ofSex] of groupBy(rates, (rate) => rate.sex)) {
    const ages = new Set(ofSex.map(({ age }) => age));
    const [first, last] = [Math.min(...ages), Math.max(...ages)];
    const missing = Array.from({ length: last - first }, (_, i) => first + i).filter((age) => !ages.has(age));
    if (!missing.length) continue;
    const which = `${missing.length > 1 ? "ages" : "age"} ${listOf(missing.map(String), 10)}`;
    yield `has no rate for ${which}${sex ? `, sex ${sex}` : ""}. Expected every age from ${first} to ${last}`;
  }
}

/** A scale for `q` serves a column for each sex too. */
function withScaleForSexes(source: TableSource): TableSource {
  const { q } = source.scale ?? {};
  return q ? { ...source, scale: { male: q, female: q, ...source.scale } } : source;
}

function scaleAdvice(source: TableSource, lives: number): string {
  const given = source.scale?.q ?? source.scale?.male ?? new Decimal(1);
  const scale = given.div(lives);
  const setting = `scale: {q: ${scale.toFixed()}}`;
  if (given.eq(1))
    return `the whole table looks to be per ${formatCount(lives)} lives. If so, give ${setting}`;
  return `the whole table is ${formatCount(lives)} times too large once scaled. Give ${setting} instead`;
}

/** Refuses figures that are no death rates, as a whole where the whole table is at fault. */
function checkRates(rows: readonly RateRow[], source: TableSource, problems: Problems): void {
  const sexes = SEXES.filter((sex) => rows.some((row) => (row.sex ?? sex) === sex));
  const [kind] = sexes.flatMap((sex) => notDeathRates(rows, sex) ?? []);
  if (kind) return problems.add({ file: source.shown }, kind);

  const outside = rows.filter(({ q }) => q < 0 || q > 1);
  const sex = outside[0]?.sex ?? sexes[0]!;
  const lives = outside.some(({ q }) => q > 1) && livesPerRate(ultimateRates(rows, sex));
  if (lives) return problems.add(outside[0]!.place, scaleAdvice(source, lives));
  for (const { q, place } of outside)
    problems.add(
      place,
      `${quote(String(q))} ${q < 0 ? "is negative. Expected 0 or more" : "is not between 0 and 1"}`,
    );
}

function isByIssueAge({ columns }: TableReading): boolean {
  const headingOf = (name: string): string | undefined =>
    columns.find(({ column }) => column === name)?.heading;
  return isIssueAge(headingOf("age") ?? "") && headingOf("duration") !== undefined;
}

/** `isForMen` says that the table serves men alone, so that its `qx` is read with no regard to a `qy`. */
export async function readMortality(
  given: TableSource,
  reading: Reading,
  isForMen: boolean = false,
): Promise<MortalityTable | undefined> {
  const { problems } = reading;
  const [source, reportsBefore] = [withScaleForSexes(given), problems.reports];
  const hasRates = new Map<string, boolean>();
  const { rows, clean, log } = await readTable(source, reading, {
    required: ["age"],
    optional: ["q", "sex", "duration", "male", "female"],
    oneOf: ["q", "male", "female"],
    numbers: ["age", "duration", "q", "male", "female"],
    aliases: {
      age: [...ATTAINED_AGE, ...ISSUE_AGE],
      q: DEATH_RATE,
      sex: ["gender"],
      // A column that only selects rows is not read as the duration.
      duration: source.where ? [] : ["policyyear", "dur", "selectduration"],
      male: ["m", "males", "men"],
      female: ["f", "females", "women", "qy"],
    },
    ignoredColumnRules: [OTHER_CLASS_OF_LIVES],
    layout: firstOf(
      soaLayout(source),
      ...[sexesAcross(source, isForMen), durationsAcross(source), withoutDeathRates(source)].map(
        alsoInProphet,
      ),
    ),
    read: rateReader(source, hasRates),
  });
  if (!clean) return undefined;

  const record = reading.tables.at(-1)!;
  const standard = inStandardForm(rows.flat(), isByIssueAge(record));
  if (standard instanceof Fault || !standard.length) {
    const fault = standard instanceof Fault ? standard.message : "has no rates. Expected a row for each age";
    problems.add({ file: source.shown }, fault);
    return undefined;
  }
  checkRates(standard, source, problems);
  checkOpenAges(standard, problems);
  // The duration before a blank last one would otherwise serve for the rest of life.
  for (const [duration] of [...hasRates].filter(([, hasAny]) => !hasAny))
    problems.add({ file: source.shown }, `has no rate at all for the duration ${quote(duration)}`);
  for (const fault of missingAges(standard)) problems.add({ file: source.shown }, fault);
  if (problems.reports > reportsBefore) return undefined;

  if (isByIssueAge(record))
    log.titles.push("The ages are at issue, and each rate is moved to its attained age");
  if (rows.flat().some(({ duration }) => duration === 0))
    log.titles.push("Duration 0 is the first policy year");
  for (const { id, message } of mortalityWarnings(standard, source, record, isForMen)) log.warn(id, message);
  const rates = standard.map(({ sex, age, duration, q }) => ({ sex, age, duration, q }));
  return { hash: mortalityTableHash(rates), file: source.named, rates };
}

function describeMissingRate({ table, age, duration }: MissingRate, sex: Sex): string {
  return `${table.file} has no rate for age ${age}, sex ${sex}${duration ? `, duration ${duration}` : ""}`;
}

/** What a product's tables lack for a cohort, from a policy month on. */
export function missingInTables(product: Product, cohort: CohortKey, from: number): string | undefined {
  const missing = missingRate(product, cohort, from);
  if (missing) return describeMissingRate(missing, cohort.sex);
  if (!product.surrender_values || surrenderRows(product.surrender_values, cohort).length) return undefined;
  return `surrender_values has no rows for issue age ${cohort.issueAge} and a term of ${cohort.termMonths / 12} years`;
}
