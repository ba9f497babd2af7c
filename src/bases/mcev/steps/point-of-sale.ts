// New business valued when it was sold, with all that has happened to it since on other lines.
import { ZERO } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import { type Book, cellsWhere } from "../../../valuation/policies/book.js";
import { atSale, projectSale, saleBasis } from "../../../valuation/policies/sale.js";
import type { Requirement } from "../../../valuation/requirements.js";
import { valueProjection } from "../../../valuation/vif.js";
import { expectedAfter } from "../segments/expected.js";
import { valueRequirement } from "../segments/position.js";
import { STATE_PARTS } from "../segments/state.js";

type Amounts = Record<(typeof STATE_PARTS)[number], number>;

export const SALE_STAGES = ["new_business_at_sale", "new_business_unwind", "new_business_transfers"] as const;
export type SaleStage = (typeof SALE_STAGES)[number];

export type SaleEffects = Record<SaleStage, Amounts>;

/** The policies as they were sold, by the number of months since. */
function byMonthOfSale(book: Book): [months: number, sold: Book][] {
  const durations = [...new Set(book.flatMap(({ duration }) => [...duration]))].sort((a, b) => a - b);
  return durations.map((d) => [d, atSale(cellsWhere(book, (duration) => duration === d))]);
}

const nil = (): Amounts => recordOf(STATE_PARTS, () => 0);

/** What each stage adds to the state, apart from TVFOG. The effects are linear, so they serve for one policy as for all. */
export function saleEffects(book: Book, given: Assumptions): SaleEffects {
  const [effects, assumptions] = [recordOf(SALE_STAGES, nil), saleBasis(given)];
  for (const [d, policies] of byMonthOfSale(book)) {
    const projection = projectSale(policies, assumptions, d);
    const { profit, reserve, requiredCapital, months } = projection;
    // The first month holds the strain, which is taken at once.
    const strain = profit[1]! * stepRates(months.subarray(0, 2), assumptions).discount[1]!;
    const value = valueProjection(projection, assumptions);
    const sold = {
      ...value,
      netWorth: strain,
      pvfp: value.pvfp - strain,
      reserve: reserve[1]!,
      rc: requiredCapital[1]!,
    };
    const { atReferenceRate: end, profits } = expectedAfter(d, ZERO, projection, assumptions);
    const [later, reached] = [profits - profit[1]!, { ...end.valuation, netWorth: end.netWorth.toNumber() }];
    const transfers = {
      ...nil(),
      netWorth: later,
      pvfp: -later,
      reserve: reached.reserve - sold.reserve,
      rc: reached.rc - sold.rc,
    };
    for (const part of STATE_PARTS) {
      effects.new_business_at_sale[part] += sold[part];
      effects.new_business_unwind[part] += reached[part] - transfers[part] - sold[part];
      effects.new_business_transfers[part] += transfers[part];
    }
  }
  return effects;
}

export const saleTimeValue = (book: Book, assumptions: Assumptions): ReturnType<typeof timeValue> =>
  timeValue(atSale(book), saleBasis(assumptions));

/** What `valueAtSale` and `saleTimeValue` require. */
export const saleRequirement = (book: Book, assumptions: Assumptions): Requirement =>
  valueRequirement({ book: atSale(book), assumptions: saleBasis(assumptions) });

/** What `saleEffects` and `saleTimeValue` require. */
export function saleStageRequirements(book: Book, assumptions: Assumptions): Requirement[] {
  const atIssue = saleRequirement(book, assumptions);
  const months = byMonthOfSale(book).map(([, sold]) => ({
    ...atIssue,
    kind: "projection" as const,
    book: sold,
  }));
  return [{ ...atIssue, kind: "time value" }, ...months];
}
