import type { CloseOptions } from "../../../movement/close.js";
import { POLICY_ITEMS, booked, direction } from "../../../valuation/run/ledger.js";
import { sum } from "../../../core/money.js";
import { type ModelledPeriod, costOfCover } from "../segments/modelled-period.js";
import { type BridgePosition, revalue } from "./moves.js";
import { type SaleStage, takeSaleStage } from "./point-of-sale.js";
import type { Cash, OwnStep } from "./steps.js";

export const NEW_BUSINESS_CASH: Cash = {
  items: [...POLICY_ITEMS, "investment_income" as const].filter((item) => item !== "death_claims"),
  business: "new",
};

export function addNewBusiness(at: BridgePosition, period: ModelledPeriod): BridgePosition {
  const cash = sum(
    NEW_BUSINESS_CASH.items.map((item) => booked(period.ledger, item, "new").times(direction(item))),
  );
  return revalue(at, period, { population: "closing", cash: cash.minus(costOfCover(period)) });
}

export const isFromSale = (_: ModelledPeriod, { new_business }: CloseOptions): boolean =>
  new_business === "point_of_sale";

const stage = (id: SaleStage): Pick<OwnStep, "id" | "arises" | "apply"> => ({
  id,
  arises: isFromSale,
  apply: (at, period) => takeSaleStage(id, at, period),
});

/** In place of `new_business`. Together they come to what that step would on the opening basis. */
export const SALE_STEPS: readonly OwnStep[] = [
  {
    ...stage("new_business_at_sale"),
    row: "new_business",
    label: "New business, at the point of sale",
    formula:
      "The value of the new policies on the day that each was sold, with the first month's strain taken from free surplus.",
  },
  {
    ...stage("new_business_unwind"),
    row: "expected_reference",
    label: "Unwind on new business since its sale",
    formula: "The new policies' value is rolled at the reference rate from each sale to the closing date.",
  },
  {
    ...stage("new_business_transfers"),
    row: "transfers",
    label: "Expected profits of new business since its sale",
    formula:
      "The profits and capital that the new policies were expected to release after their first month move to free surplus.",
  },
  {
    id: "new_business_variance",
    row: "experience",
    label: "New business against what was expected at its sale",
    formula:
      "The new policies as the closing run has them, with the ledger's new-business cash, less what was expected of them.",
    cash: NEW_BUSINESS_CASH,
    arises: isFromSale,
    apply: (at, period) => addNewBusiness({ ...at, state: at.sale!.before }, period),
  },
];
