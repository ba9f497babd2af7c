// An SOA file calls every axis "Age", whether the age is at issue or attained, single or the middle of a band.
// The shape of the two tables, and how the select rates run into the ultimate ones, say which.
import { highest, median, sortedSet } from "../../core/statistics.js";
import { Unreadable } from "../files.js";
import { listOf } from "../problems.js";
import { isEmpty, textOf } from "../table/grid.js";
import { numberInAnyForm } from "../values/numbers.js";
import type { RateNotes, SoaRate, SoaTable } from "./soa-file.js";

/** Select and ultimate rates, both by attained age. The select durations count from 1. */
export interface SelectAndUltimate {
  readonly select: readonly SoaRate[];
  readonly ultimate: readonly SoaRate[];
  readonly selectYears: number;
}

/** Death rates rise steadily from this age, so a shift in age shows in them. */
const RISING_FROM_AGE = 35;
/** No table with a select period this long is published by attained age. */
const LONG_SELECT_YEARS = 10;
const BAND_YEARS = 5;
const TIDY_FORM = "Give the rates as a table of attained age, duration and q";

const filled = (rates: readonly SoaRate[]): SoaRate[] => rates.filter(({ q }) => !isEmpty(q));
const agesOf = (rates: readonly SoaRate[]): number[] => sortedSet(rates.map(({ age }) => age));
const valueOf = ({ q }: SoaRate): number => numberInAnyForm(textOf(q));

/** The typical ratio of a row's last select rate to the ultimate rate that is `years` rows further on. */
function lastSelectRatio({ select, ultimate, selectYears }: SelectAndUltimate, years: number): number {
  const ultimateAt = new Map(ultimate.map((rate) => [rate.age, valueOf(rate)]));
  return median(
    select
      .filter(({ age, duration }) => duration === selectYears && age >= RISING_FROM_AGE)
      .map((rate) => valueOf(rate) / (ultimateAt.get(rate.age + years) ?? NaN))
      .filter(Number.isFinite),
  );
}

/** Rows for the ages 32, 37, 42 stand for the bands 30–34, 35–39, 40–44. */
function everyIssueAge(listed: readonly SoaRate[], notes: RateNotes): SoaRate[] {
  const rates = filled(listed);
  const ages = agesOf(rates);
  const steps = ages.slice(1).map((age, index) => age - ages[index]!);
  if (steps.length && steps.every((step) => step === BAND_YEARS) && ages[0]! % BAND_YEARS === 2) {
    notes.title(`Each select row serves the five issue ages around it, from ${ages[0]! - 2}`);
    return rates.flatMap((rate) => [-2, -1, 0, 1, 2].map((off) => ({ ...rate, age: rate.age + off })));
  }
  const rows = agesOf(listed);
  const lacksRows = rows.length && rows.at(-1)! - rows[0]! >= rows.length;
  if (!lacksRows && steps.filter((step) => step > 1).length < 2) return rates;
  throw new Unreadable(
    `has select rates only for the issue ages ${listOf(ages.map(String), 6)}, and does not say which rates serve the ages between. ${TIDY_FORM}`,
  );
}

function durationsFromOne({ rates }: SoaTable): SoaRate[] {
  const durations = sortedSet(rates.map(({ duration }) => duration));
  const first = Math.min(1, durations[0] ?? 1);
  if (durations.some((duration, index) => duration !== first + index)) {
    throw new Unreadable(
      "has select durations that are not consecutive years from the first, which is not supported",
    );
  }
  return rates.map((rate) => ({ ...rate, duration: rate.duration - first + 1 }));
}

export function byAttainedAge(select: SoaTable, ultimate: SoaTable, notes: RateNotes): SelectAndUltimate {
  const listed = durationsFromOne(select);
  const selectYears = Math.max(0, highest(listed.map(({ duration }) => duration)));
  const given = { select: everyIssueAge(listed, notes), ultimate: filled(ultimate.rates), selectYears };
  const usual = {
    ...given,
    select: given.select.map((rate) => ({ ...rate, age: rate.age + rate.duration - 1 })),
  };

  // In the usual layout a row's last select rate is for an older life than the ultimate rate of that row's age.
  const toSameRow = lastSelectRatio(given, 0);
  if (selectYears < 2 || toSameRow > 1) return usual;

  // The SOA keeps the CMI's layout for UK tables, and marks it by giving the ultimate rates a duration.
  if (ultimate.axes.length > 1) {
    notes.title("The select rates are read by attained age, as in the UK's tables");
    return given;
  }
  if (Number.isNaN(toSameRow)) return usual;

  const lastAge = (rates: readonly SoaRate[]): number => highest(rates.map(({ age }) => age));
  const lastFullRow = lastAge(given.select.filter(({ duration }) => duration === selectYears));
  if (lastAge(given.ultimate) <= lastFullRow + BAND_YEARS && selectYears >= LONG_SELECT_YEARS) {
    notes.title(`The ultimate rates are read by issue age, for lives ${selectYears} years older`);
    return { ...usual, ultimate: given.ultimate.map((rate) => ({ ...rate, age: rate.age + selectYears })) };
  }
  if (lastAge(given.ultimate) <= lastFullRow) {
    throw new Unreadable(
      `has select and ultimate rates that end on the same row, and does not say whether its ages are at issue or attained. ${TIDY_FORM}`,
    );
  }
  if (toSameRow > 0.8 && lastSelectRatio(given, selectYears - 1) < 0.7) {
    notes.warn(
      "unusual_mortality",
      `has select rates that are read by issue age, though they run into the ultimate rates only if both are by the same kind of age. If they are, ${TIDY_FORM.toLowerCase()}`,
    );
  }
  return usual;
}
