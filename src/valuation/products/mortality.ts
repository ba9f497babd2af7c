import type { CohortKey } from "../policies/book.js";
import type { MortalityBasis, MortalityTable, Sex } from "../run/mortality-table.js";
import type { Product } from "../run/product.js";

/** One sex's rates, laid out for look-up. A rate that the table lacks is NaN. */
export interface RateGrid {
  readonly lastAge: number;
  /** The highest duration, which serves all later ones. */
  readonly ultimate: number;
  readonly q: Float64Array;
}

const grids = new WeakMap<MortalityTable, Record<Sex, RateGrid>>();

function layOut(table: MortalityTable, sex: Sex): RateGrid {
  const rates = table.rates.filter((rate) => (rate.sex ?? sex) === sex);
  // With no rates for this sex, no age is past the end: every one is missing.
  const lastAge = rates.length ? rates.reduce((last, { age }) => Math.max(last, age), 0) : Infinity;
  const ultimate = rates.reduce((last, { duration }) => Math.max(last, duration), 1);
  const q = new Float64Array(rates.length && (lastAge + 1) * ultimate).fill(NaN);
  for (const rate of rates) q[rate.age * ultimate + rate.duration - 1] = rate.q;
  return { lastAge, ultimate, q };
}

export function rateGrid({ table }: MortalityBasis, sex: Sex): RateGrid {
  let bySex = grids.get(table[sex]);
  if (!bySex) grids.set(table[sex], (bySex = { F: layOut(table[sex], "F"), M: layOut(table[sex], "M") }));
  return bySex[sex];
}

/** The table's own rate in policy year k, and none past its last age. */
export function tableRate(grid: RateGrid, issueAge: number, k: number): number | undefined {
  const age = issueAge + k;
  return age > grid.lastAge
    ? undefined
    : (grid.q[age * grid.ultimate + Math.min(k, grid.ultimate - 1)] ?? NaN);
}

/** min(1, factor·table rate), and 1 past the table's last age. */
export function annualDeathRate(grid: RateGrid, factor: number, issueAge: number, k: number): number {
  const rate = tableRate(grid, issueAge, k);
  return rate === undefined ? 1 : Math.min(1, factor * rate);
}

export interface MissingRate {
  readonly table: MortalityTable;
  readonly age: number;
  /** Absent where the table has no select period. */
  readonly duration?: number;
}

/** The first rate that a cohort needs from policy month `from` on and that the product's tables lack. */
export function missingRate(product: Product, cohort: CohortKey, from: number): MissingRate | undefined {
  if (from >= cohort.termMonths) return undefined;
  const search = (assumptions: MortalityBasis, firstMonth: number): MissingRate | undefined => {
    const grid = rateGrid(assumptions, cohort.sex);
    for (let k = Math.floor(firstMonth / 12); 12 * k < cohort.termMonths; k++) {
      if (!Number.isNaN(annualDeathRate(grid, 1, cohort.issueAge, k))) continue;
      const select = grid.ultimate > 1 ? { duration: Math.min(k + 1, grid.ultimate) } : {};
      return { table: assumptions.table[cohort.sex], age: cohort.issueAge + k, ...select };
    }
    return undefined;
  };
  // The net premium is fixed at issue, so its reserve reaches back to month 0.
  const { mortality, reserve, cost_of_insurance: cost, shadow_account: shadow } = product;
  return (
    search(mortality, from) ??
    (reserve && search(reserve, cohort.paysPremium ? 0 : from)) ??
    (cost && search(cost, from)) ??
    (shadow && search(shadow.cost_of_insurance, from))
  );
}
