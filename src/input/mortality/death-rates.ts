// Whether a table's figures can be yearly death rates: by their level, and by how they change with age.
import { formatCount } from "../../core/money.js";
import { groupBy } from "../../core/records.js";
import type { MortalityRate, Sex } from "../../valuation/run/product.js";
import { highest, lowest, median } from "../../core/statistics.js";

/** A Makeham curve in the middle of modern tables: 0.0006 at age 30, 0.006 at 60 and 0.04 at 80. */
const usualRate = (age: number): number => 0.00025 + 0.00002 * 1.1 ** age;

/**
 * Multiples of the usual rates. Preferred lives and projected annuitants are near a fifth, and disabled lives near
 * five times, so a slip of 100 either way falls outside.
 */
const USUAL_LEVELS = { min: 1 / 20, max: 25 };

/** The ages by which a table is judged. Infants' rates vary too much, and the oldest ages' are set by convention. */
const [ADULT, RISING_FROM, OLD, OLDEST] = [18, 35, 75, 95];
/** Fewer ages than this have no shape. */
const FEWEST_AGES = 10;

const within = (rates: readonly MortalityRate[], from: number, to: number): MortalityRate[] =>
  rates.filter(({ age }) => age >= from && age <= to);
const ageCount = (rates: readonly MortalityRate[]): number => new Set(rates.map(({ age }) => age)).size;
const medianRate = (rates: readonly MortalityRate[]): number => median(rates.map(({ q }) => q));
const shown = (q: number): string => String(Number(q.toPrecision(3)));
const atAge = ({ q, age }: MortalityRate): string => `${shown(q)} at age ${age}`;

/** For each age, in order, one sex's rate at its highest duration. */
export function ultimateRates(rates: readonly MortalityRate[], sex: Sex): MortalityRate[] {
  const ofSex = rates.filter((rate) => (rate.sex ?? sex) === sex);
  return [...groupBy(ofSex, ({ age }) => age).values()]
    .map((ofAge) => ofAge.reduce((a, b) => (b.duration > a.duration ? b : a)))
    .sort((a, b) => a.age - b.age);
}

/** The rate that stands in the middle when each is taken as a multiple of the usual rate for its age. */
function typicalRate(ultimate: readonly MortalityRate[]): MortalityRate | undefined {
  const adult = within(ultimate, ADULT, OLDEST);
  const judged = adult.length ? adult : ultimate;
  // A table of no deaths, bar a closing rate of 1, is deliberate.
  if (judged.every(({ q }) => q === 0 || q === 1) && judged.some(({ q }) => q === 0)) return undefined;
  return judged.toSorted((a, b) => levelOf(a) - levelOf(b))[(judged.length - 1) >> 1];
}

const levelOf = ({ q, age }: MortalityRate): number => q / Math.min(0.5, usualRate(age));
const isUsual = (level: number): boolean => level >= USUAL_LEVELS.min && level <= USUAL_LEVELS.max;

/** The rates as a multiple of the usual ones. The level is NaN for a table of no deaths. */
export function typicalLevel(ultimate: readonly MortalityRate[]): number {
  const typical = typicalRate(ultimate);
  return typical ? levelOf(typical) : NaN;
}

/** Says how rates, times a factor, are far from any real table's. A factor of 0 is deliberate. */
export function unusualLevel(ultimate: readonly MortalityRate[], factor: number): string | undefined {
  const typical = typicalRate(ultimate);
  if (!typical || factor === 0) return undefined;
  const level = factor * levelOf(typical);
  if (isUsual(level)) return undefined;
  const times = formatCount(10 ** Math.round(Math.abs(Math.log10(level || 1))));
  const size = level ? `some ${times} times too ${level < 1 ? "small" : "large"}` : "mostly nil";
  const usual = Number(Math.min(0.5, usualRate(typical.age)).toPrecision(1));
  return `death rates that look ${size}: ${atAge({ ...typical, q: factor * typical.q })}, where about ${usual} is usual`;
}

/** The number of lives, such as 100 or 1,000, for which a table states its rates. */
export function livesPerRate(ultimate: readonly MortalityRate[]): number | undefined {
  const typical = typicalRate(ultimate);
  if (!typical || levelOf(typical) <= USUAL_LEVELS.max / 2) return undefined;
  const most = highest(ultimate.map(({ q }) => q));
  const distance = (lives: number): number => Math.abs(Math.log(levelOf(typical) / lives));
  const possible = [100, 1000, 10_000, 100_000].filter(
    (lives) => most <= lives && isUsual(levelOf(typical) / lives),
  );
  // A table closes with a rate of 1.
  return possible.includes(most) ? most : possible.sort((a, b) => distance(a) - distance(b))[0];
}

/** The youngest and oldest thirds of the ages at which real rates rise, where those span twenty years. */
function ends(ultimate: readonly MortalityRate[]): { growth: number; span: string } | undefined {
  const rising = within(ultimate, RISING_FROM, OLDEST);
  const third = Math.floor(rising.length / 3);
  if (rising.length < 20) return undefined;
  const [young, old] = [rising.slice(0, third), rising.slice(-third)];
  const [from, to] = [young[third >> 1]!, old[third >> 1]!];
  return { growth: medianRate(old) / medianRate(young), span: `${atAge(from)} and ${atAge(to)}` };
}

/** Whether a table has one rate for every age, as in a test, perhaps with a closing rate of 1. */
function isFlat(rates: readonly MortalityRate[]): boolean {
  const lastAge = highest(rates.map(({ age }) => age));
  return [...groupBy(within(rates, 0, lastAge - 1), ({ sex }) => sex).values()].every(
    (ofSex) => lowest(ofSex.map(({ q }) => q)) === highest(ofSex.map(({ q }) => q)),
  );
}

export const risesWithAge = (ultimate: readonly MortalityRate[]): boolean =>
  (ends(ultimate)?.growth ?? (ultimate.at(-1)?.q ?? NaN) / (ultimate[0]?.q ?? NaN)) > 1.25;

/** Why one sex's figures cannot be death rates. */
export function notDeathRates(rates: readonly MortalityRate[], sex: Sex): string | undefined {
  const ultimate = ultimateRates(rates, sex);
  if (isFlat(rates)) return undefined;
  const early = within(ultimate, 0, OLD);
  const { growth = NaN, span } = ends(ultimate) ?? {};
  const isAboveOne = medianRate(ultimate) > 1;
  if (ageCount(early) >= FEWEST_AGES && medianRate(early) > 0.3 && !livesPerRateIfRising(ultimate)) {
    const kinds = isAboveOne
      ? "numbers of lives (lx), expectations of life or factors"
      : "probabilities of survival (px), numbers of lives (lx) or selection factors";
    return `has figures such as ${atAge(early[early.length >> 1]!)}, which are not death rates. They look like ${kinds}`;
  }
  return growth < 0.75
    ? `has figures that fall with age, such as ${span}, which are not death rates. They look like rates of lapse or of mortality improvement`
    : undefined;
}

/** As `livesPerRate`, for figures that rise as steeply as death rates do. Selection factors rise a little too. */
function livesPerRateIfRising(ultimate: readonly MortalityRate[]): number | undefined {
  const [first, last] = [within(ultimate, ADULT, OLDEST)[0], within(ultimate, ADULT, OLDEST).at(-1)];
  const expected = first && last ? usualRate(last.age) / usualRate(first.age) : 1;
  return !first || !last || last.q / first.q >= Math.sqrt(expected) ? livesPerRate(ultimate) : undefined;
}

/** A rate that is far from both of its neighbours has usually lost or gained a zero. */
function outlier(ultimate: readonly MortalityRate[]): string | undefined {
  const rates = within(ultimate, RISING_FROM, 150);
  for (const [index, rate] of rates.entries()) {
    const [before, after] = [rates[index - 1], rates[index + 1]];
    if (!before || !after || before.q === 0 || before.q === 1) continue;
    const [least, most] = [Math.min(before.q, after.q), Math.max(before.q, after.q)];
    if (rate.q === 0 && after.q === 0)
      return `has rates of nil from age ${rate.age}, after ${atAge(before)}. Leave out the ages that have no rate`;
    if (rate.q < least / 6 || (rate.q > 6 * most && rate.q < 1))
      return `has a rate of ${atAge(rate)}, between ${shown(before.q)} and ${shown(after.q)}. Is it mistyped?`;
  }
  return undefined;
}

/** What is odd about the shape of one sex's rates, though they could be meant. */
export function unusualShape(rates: readonly MortalityRate[], sex: Sex): string | undefined {
  const ultimate = ultimateRates(rates, sex);
  const { growth = NaN, span } = ends(ultimate) ?? {};
  return growth <= 1.25 && !isFlat(rates)
    ? `has rates that do not rise with age, such as ${span}. Are they death rates, and not rates of lapse or of mortality improvement?`
    : outlier(ultimate);
}

/** Whether women's rates are above men's at nearly every adult age, as in no real pair of tables. */
export function looksSwapped(male: readonly MortalityRate[], female: readonly MortalityRate[]): boolean {
  const men = new Map(within(male, ADULT, OLDEST).map(({ age, q }) => [age, q]));
  const ratios = female.map(({ age, q }) => q / (men.get(age) ?? NaN)).filter(Number.isFinite);
  const above = ratios.filter((ratio) => ratio > 1).length;
  return ratios.length >= FEWEST_AGES && above > 0.9 * ratios.length && median(ratios) > 1.1;
}
