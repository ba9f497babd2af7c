// New business valued when it was sold, with all that has happened to it since on other lines.
import { Decimal, ZERO, toCents } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { type Book, cellsWhere } from "../../../valuation/policies/book.js";
import { stepRates } from "../../../valuation/curves/rates.js";
import { atSale, projectSale, saleBasis } from "../../../valuation/policies/sale.js";
import { valueProjection } from "../../../valuation/vif.js";
import { crnhrChange } from "./capital.js";
import { expectedAfter } from "../segments/expected.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import type { BridgePosition } from "./moves.js";
import { STATE_PARTS, type State, addStates, plusCrnhr } from "../segments/state.js";

export type Amounts = Record<(typeof STATE_PARTS)[number], number>;

export const SALE_STAGES = ["new_business_at_sale", "new_business_unwind", "new_business_transfers"] as const;
export type SaleStage = (typeof SALE_STAGES)[number];

const nil = (): Amounts => recordOf(STATE_PARTS, () => 0);

/** What each stage adds to the state, apart from TVFOG. It is linear, so it serves for one policy as for all. */
export function saleEffects(book: Book, given: Assumptions): Record<SaleStage, Amounts> {
  const [effects, assumptions] = [recordOf(SALE_STAGES, nil), saleBasis(given)];
  for (const d of [...new Set(book.flatMap(({ duration }) => [...duration]))].sort((a, b) => a - b)) {
    const projection = projectSale(atSale(cellsWhere(book, (duration) => duration === d)), assumptions, d);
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
    const { plain, profits, valuation } = expectedAfter(d, ZERO, projection, assumptions);
    const [later, reached] = [profits - profit[1]!, { ...valuation, netWorth: plain.toNumber() }];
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

export function takeSaleStage(
  stage: SaleStage,
  at: BridgePosition,
  { newPolicies, withCapital }: ModelledPeriod,
): BridgePosition {
  // What the new policies do to the capital factors of the others is part of their value at the sale.
  const assumptions = at.sale ? at.assumptions : withCapital(at.assumptions, "closing", at.funds);
  const sale = at.sale ?? { before: at.state, effects: saleEffects(newPolicies, assumptions) };
  const effect = sale.effects[stage];
  let change: State = recordOf(STATE_PARTS, (part) => new Decimal(effect[part]));
  // In whole cents, so that they sum to nil.
  if (stage === "new_business_transfers")
    change = { ...change, netWorth: toCents(change.netWorth), pvfp: toCents(change.pvfp) };
  if (stage === "new_business_at_sale") {
    const { total, batches } = saleTimeValue(newPolicies, assumptions);
    change = { ...change, tvfog: new Decimal(total), batches: batches.length ? batches : undefined };
  }
  const state = plusCrnhr(addStates(at.state, change), crnhrChange(at.book, at.assumptions, assumptions));
  return { ...at, sale, assumptions, state };
}
