// Simulates a segment's year one policy at a time, so that a million policies need no more memory than ten.
import { createCipheriv, createHash } from "node:crypto";
import { monthEnd } from "../../core/calendar.js";
import { recordOf } from "../../core/records.js";
import type { CohortKey } from "../../valuation/policies/book.js";
import type { ExitCause } from "../../valuation/policies/policy-entry.js";
import { inPolicyYear } from "../../valuation/products/decrements.js";
import { benefitsOf } from "../../valuation/products/registry.js";
import { type Business, POLICY_ITEMS, type PolicyItem } from "../../valuation/run/ledger.js";
import { LIMITING_AGE, SEXES } from "../../valuation/run/product.js";
import {
  type CohortRates,
  DATES,
  EXPERIENCE,
  MONTHS,
  PRODUCTS,
  type ProductCode,
  SEGMENTS,
  type SegmentName,
  type Shape,
  type Side,
  ratesOf,
} from "./insurer.js";

/** One policy in this many has its benefit changed during the year. */
const ALTERED_ONE_IN = 1500;

/** What is sold of each product. A benefit is a multiple of `step`, from `least` to `times` as much. */
const SOLD = {
  TERM: { ages: [22, 58], terms: [10, 15, 20, 25, 30], least: 60_000, times: 7, step: 5000 },
  ENDOW: { ages: [22, 55], terms: [10, 15, 20, 25], least: 15_000, times: 6, step: 1000 },
  ANNUITY: { ages: [60, 75], terms: [], least: 2400, times: 6, step: 120 },
} as const;

interface SimulatedPolicy extends CohortKey {
  readonly product: ProductCode;
  readonly id: string;
  readonly issueDate: string;
  /** Months run at the opening date. A new policy has 0 or fewer. */
  readonly duration: number;
  readonly benefit: number;
  readonly premium: number;
  readonly rates: CohortRates;
}

export interface Totals {
  readonly cash: Record<Business, Record<PolicyItem, number>>;
  readonly reserve: Record<Side, number>;
  readonly exits: Record<ExitCause, number>;
  openingCapital: number;
  sold: number;
  altered: number;
}

export type PolicyLines = Partial<Record<Side | "exit", string>>;

export const POLICY_HEADER =
  "policy_id,product,sex,issue_date,issue_age,term_years,benefit,annual_premium,single_premium";
export const EXIT_HEADER = "segment,policy_id,date,cause";

const MONTH_ENDS = new Map<number, string>();

/** The end of a month, counted from the opening date. */
function endOfMonth(month: number): string {
  if (!MONTH_ENDS.has(month)) MONTH_ENDS.set(month, monthEnd(DATES.opening, month));
  return MONTH_ENDS.get(month)!;
}

function randomPolicy(
  random: Random,
  id: string,
  product: ProductCode,
  isNew: boolean,
  shape: Shape,
): SimulatedPolicy {
  const { ages, terms, least, times, step } = SOLD[product];
  const issueAge = random.between(ages[0], ages[1]);
  const termMonths = 12 * (terms.length ? random.pick<number>(terms) : LIMITING_AGE - issueAge);
  const cohort = {
    product,
    sex: random.pick(SEXES),
    issueAge,
    termMonths,
    paysPremium: product !== "ANNUITY",
  };
  // Lapses have thinned out the older years.
  const duration = isNew
    ? -random.between(0, MONTHS - 1)
    : 1 + Math.floor(Math.min(termMonths - 1, shape.oldestMonths) * random.uniform() ** 1.3);
  const issueDate = endOfMonth(1 - duration).slice(0, 8) + String(random.between(1, 28)).padStart(2, "0");
  const benefit = step * Math.round((least * times ** random.uniform()) / step);
  const rates = ratesOf(cohort);
  return { ...cohort, id, issueDate, duration, benefit, premium: rates.premium(benefit), rates };
}

function policyLine(policy: SimulatedPolicy): string {
  const { id, product, sex, issueDate, issueAge, termMonths, benefit, premium, paysPremium } = policy;
  const [term, premiums] = paysPremium ? [termMonths / 12, `${premium},0`] : ["", `0,${premium}`];
  return `${id},${product},${sex},${issueDate},${issueAge},${term},${benefit},${premiums}`;
}

/** Books a policy's cash flows month by month, and returns its exit if it has one. */
function simulateYear(
  random: Random,
  policy: SimulatedPolicy,
  cash: Record<PolicyItem, number>,
  shape: Shape,
): { month: number; cause: ExitCause } | undefined {
  const { benefit, premium, paysPremium, duration, rates } = policy;
  const { type, commission, expenses, surrender_value } = PRODUCTS.opening[policy.product];
  const { onDeath, monthly, atMaturity } = benefitsOf({ type });
  for (let month = Math.max(1, 1 - duration); month <= MONTHS; month++) {
    const m = duration + month - 1;
    const paid = paysPremium ? premium / 12 : m === 0 ? premium : 0;
    cash.premiums += paid;
    cash.commission += paid * inPolicyYear(commission, Math.floor(m / 12));
    cash.expenses +=
      EXPERIENCE.expenses *
      (expenses.maintenance / 12 + paid * expenses.premium + (m === 0 ? expenses.acquisition : 0));

    if (random.uniform() < EXPERIENCE.mortality * rates.q[m]!) {
      cash.death_claims += benefit * onDeath;
      return { month, cause: "death" };
    }
    cash.annuities += benefit * monthly;
    if (m + 1 === policy.termMonths) {
      cash.maturities += benefit * atMaturity;
      return { month, cause: "maturity" };
    }
    if (random.uniform() < shape.lapses * rates.w[m]!) {
      cash.surrenders += benefit * surrender_value * rates.reserve.opening[m + 1]!;
      return { month, cause: "lapse" };
    }
  }
  return undefined;
}

function addOpening(
  totals: Totals,
  { product, benefit, premium, paysPremium, duration, rates }: SimulatedPolicy,
): void {
  const { type, required_capital: factors } = PRODUCTS.opening[product];
  const reserve = benefit * rates.reserve.opening[duration]!;
  const atRisk = benefitsOf({ type }).onDeath * Math.max(0, benefit - reserve);
  totals.reserve.opening += reserve;
  totals.openingCapital +=
    factors.reserve * reserve + factors.sum_at_risk * atRisk + factors.premium * (paysPremium ? premium : 0);
}

export function emptyTotals(): Totals {
  const cash = recordOf(["existing", "new"], () => recordOf(POLICY_ITEMS, () => 0));
  return {
    cash,
    reserve: { opening: 0, closing: 0 },
    exits: { death: 0, lapse: 0, maturity: 0 },
    openingCapital: 0,
    sold: 0,
    altered: 0,
  };
}

/** Yields each policy's lines, and adds its cash flows and reserves to `totals`. */
export function* simulate(
  segment: SegmentName,
  openingPolicies: number,
  shape: Shape,
  totals: Totals,
): Generator<PolicyLines> {
  const { prefix, products } = SEGMENTS[segment];
  const random = new Random(`${segment} 2026`);
  totals.sold = Math.round(shape.newShare * openingPolicies);

  for (let number = 1; number <= openingPolicies + totals.sold; number++) {
    const isNew = number > openingPolicies;
    let policy = randomPolicy(
      random,
      prefix + String(number).padStart(7, "0"),
      random.pick(products),
      isNew,
      shape,
    );
    const lines: PolicyLines = {};
    if (!isNew) {
      lines.opening = policyLine(policy);
      addOpening(totals, policy);
    }

    const exit = simulateYear(random, policy, totals.cash[isNew ? "new" : "existing"], shape);
    if (exit) {
      if (!isNew) totals.exits[exit.cause]++;
      lines.exit = `${segment},${policy.id},${endOfMonth(exit.month)},${exit.cause}`;
    } else {
      if (!isNew && policy.paysPremium && random.between(1, ALTERED_ONE_IN) === 1) {
        const benefit = 1000 * Math.round((0.75 * policy.benefit) / 1000);
        policy = { ...policy, benefit, premium: policy.rates.premium(benefit) };
        totals.altered++;
      }
      lines.closing = policyLine(policy);
      totals.reserve.closing += policy.benefit * policy.rates.reserve.closing[policy.duration + MONTHS]!;
    }
    yield lines;
  }
}

const BLOCK = Buffer.alloc(1 << 16);

/** Seeded random numbers that are the same on every machine: a cipher's key stream. */
export class Random {
  readonly #stream;
  #bytes = Buffer.alloc(0);
  #used = 0;

  constructor(seed: string) {
    this.#stream = createCipheriv(
      "aes-256-ctr",
      createHash("sha256").update(seed).digest(),
      Buffer.alloc(16),
    );
  }

  /** A number from 0 up to, but not including, 1. */
  uniform(): number {
    if (this.#used === this.#bytes.length) [this.#bytes, this.#used] = [this.#stream.update(BLOCK), 0];
    this.#used += 4;
    return this.#bytes.readUInt32LE(this.#used - 4) / 2 ** 32;
  }

  /** A whole number in a range that includes both its ends. */
  between(least: number, most: number): number {
    return least + Math.floor(this.uniform() * (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)]!;
  }
}
