// The rows of a mortality table, from their cells to rates by sex, attained age and duration from 1.
import type { Place } from "../../core/errors.js";
import { highest, median } from "../../core/statistics.js";
import type { MortalityRate, Sex } from "../../valuation/run/product.js";
import { type Problems, quote } from "../problems.js";
import { isNoFigure } from "../table/layouts.js";
import { Choices, type Row } from "../table/row.js";
import type { TableSource } from "../table/source.js";
import { AMOUNT, Fault } from "../values/values.js";
import { ULTIMATE, ageLabel } from "./life-table.js";

export type MortalityColumn = "age" | "q" | "sex" | "duration" | "male" | "female";

export const SEX = new Choices<Sex>("a sex", ["M", "F"], {
  ...{ male: "M", males: "M", men: "M" },
  ...{ female: "F", females: "F", women: "F" },
});

export interface RateRow extends MortalityRate {
  /** Whether the age is written as "110+". */
  readonly isOpen: boolean;
  readonly place: Place;
}

const BOTH_SEXES = /^(?:total|both(?: sexes)?|persons)$/i;
const AGE = { min: 0, max: 150, whole: true };
/** Stands for the word "ultimate" until the select period is known. */
const AFTER_SELECT = Infinity;

function readAge(row: Row<MortalityColumn>): { age: number; isOpen: boolean } {
  const label = ageLabel(row.text("age"));
  if (!label || label.age > AGE.max) return { age: row.float("age", AGE), isOpen: false };
  if (label.kind === "band") {
    const cause = "is a band of ages, whose rate could be for one year or for the whole band";
    row.fail("age", `${quote(row.text("age"))} ${cause}. Expected a row for each age`);
  }
  return { age: label.age, isOpen: label.kind === "open" };
}

function readDuration(row: Row<MortalityColumn>): number {
  if (!row.hasColumn("duration")) return 1;
  const text = row.text("duration");
  if (ULTIMATE.test(text)) return AFTER_SELECT;
  return /^\d\d?\+$/.test(text) ? parseInt(text) : row.float("duration", { min: 0, max: 151, whole: true });
}

/**
 * Makes the reader for one table, which notes in `hasRates` whether each duration has any. The rates' range is
 * checked later, where the table can be seen as a whole.
 */
export function rateReader(
  { columns: named = {}, where }: TableSource,
  hasRates: Map<string, boolean>,
): (row: Row<MortalityColumn>) => RateRow[] | undefined {
  const rowOfRate = new Map<string, number>();
  return (row) => {
    const isBySex = !row.hasColumn("q") || (named.male && named.female && !named.q);
    const columns = (isBySex ? (["male", "female"] as const) : (["q"] as const)).filter(
      (column) => !isNoFigure(row.text(column)),
    );
    const label = row.text("duration");
    if (label && !hasRates.get(label)) hasRates.set(label, columns.length > 0);
    if (!columns.length) return row.passOver("with no rate");
    if (!where && BOTH_SEXES.test(row.text("sex"))) return row.passOver("for both sexes together");
    const stated = row.hasColumn("sex") ? row.choice("sex", SEX) : null;
    const [{ age, isOpen }, duration] = [readAge(row), readDuration(row)];
    return columns.map((column) => {
      const sex = column === "q" ? stated : SEX.find(column)!;
      const advice = ". If the file holds several tables, choose one under where";
      row.checkUnique(rowOfRate, `${sex} ${age} ${duration}`, "age", `the rate for age ${age}`, advice);
      const q = row.float(column, { ...AMOUNT, ratio: true });
      return { sex, age, duration, q, isOpen, place: row.place(column) };
    });
  };
}

/** Some systems use duration 0 for the ultimate rates, which are then above those of duration 1. */
function isZeroFirstYear(rows: readonly RateRow[], isByIssueAge: boolean): boolean {
  const keyOf = ({ sex, age }: RateRow): string => `${sex} ${age}`;
  const second = new Map(rows.filter(({ duration }) => duration === 1).map((row) => [keyOf(row), row.q]));
  const ratios = rows
    .filter(({ duration, age }) => duration === 0 && (!isByIssueAge || age > 30))
    .map((row) => row.q / (second.get(keyOf(row)) ?? NaN));
  return !(median(ratios.filter(Number.isFinite)) > 1);
}

/** The rows with their durations counted from 1, and their ages attained. */
export function inStandardForm(rows: readonly RateRow[], isByIssueAge: boolean): RateRow[] | Fault {
  const isFromZero = rows.some(({ duration }) => duration === 0);
  if (isFromZero && !isZeroFirstYear(rows, isByIssueAge)) {
    return new Fault(
      "has higher rates at duration 0 than at duration 1, so 0 may not be the first year. If 0 marks the ultimate rates, give codes: {duration: {0: ultimate}}",
    );
  }
  const numbered = rows.map(({ duration }) => duration).filter(Number.isFinite);
  const afterSelect = Math.max(0, highest(numbered)) + 1;
  return rows.map((row) => {
    const duration = (row.duration === AFTER_SELECT ? afterSelect : row.duration) + Number(isFromZero);
    return { ...row, duration, age: row.age + (isByIssueAge ? duration - 1 : 0) };
  });
}

/** An open age is read as the one age, so no later age may follow it. */
export function checkOpenAges(rows: readonly RateRow[], problems: Problems): void {
  const lastAges = new Map<string, number>();
  const keyOf = ({ sex, duration }: RateRow): string => `${sex} ${duration}`;
  for (const row of rows) lastAges.set(keyOf(row), Math.max(row.age, lastAges.get(keyOf(row)) ?? 0));
  for (const row of rows.filter((row) => row.isOpen && row.age < lastAges.get(keyOf(row))!))
    problems.add(row.place, `is for all ages from ${row.age}, and the table has later ages too`);
}
