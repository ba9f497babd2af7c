import type { DisclosureInputs } from "./run/disclosure-inputs.js";
import { Decimal } from "../core/money.js";

/** CAPM's cost of equity, risk-free + β·premium, weighted with the cost of debt. */
export function costOfCapital({
  risk_free,
  beta,
  equity_premium,
  debt_share,
  cost_of_debt,
}: NonNullable<DisclosureInputs["discount_formula"]>): number {
  const equity = new Decimal(equity_premium).times(beta).plus(risk_free);
  return equity.plus(new Decimal(cost_of_debt).minus(equity).times(debt_share)).toNumber();
}
