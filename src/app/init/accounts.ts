// The simulated insurer's books. The closing net worth comes from its own ledger, as a real one's would.
import { type Business, type LedgerItem, POLICY_ITEMS, direction } from "../../valuation/run/ledger.js";
import { Decimal, sum, toCents } from "../../core/money.js";
import { FINANCIAL, SEGMENTS, type SegmentName, type Side } from "./insurer.js";
import type { Totals } from "./simulate.js";

interface Entry {
  readonly item: LedgerItem;
  readonly business: Business;
  readonly amount: Decimal;
}

export interface Accounts {
  readonly segment: SegmentName;
  readonly totals: Totals;
  readonly netWorth: Record<Side, Decimal>;
  readonly injection: Decimal;
  readonly dividend: Decimal;
  readonly ledger: readonly Entry[];
}

const CAPITAL_COVER = 1.6;

const roundFigure = (amount: number): Decimal => new Decimal(amount).toSignificantDigits(2).round();
const effect = (entries: readonly Entry[]): Decimal =>
  sum(entries.map(({ item, amount }) => amount.times(direction(item))));

export function keepAccounts(segment: SegmentName, totals: Totals): Accounts {
  const { cash, reserve, openingCapital } = totals;
  const opening = toCents(CAPITAL_COVER * openingCapital);
  const injection = roundFigure(segment === "savings" ? 0.06 * openingCapital : 0);
  const dividend = roundFigure(0.2 * openingCapital);
  const entry = (item: LedgerItem, amount: Decimal | number, business: Business = "existing"): Entry => ({
    item,
    business,
    amount: toCents(amount),
  });

  const trading = (["existing", "new"] as const).flatMap((business) => {
    const flows = POLICY_ITEMS.map((item) => entry(item, cash[business][item], business));
    // The year's cash is invested for half of it, on average.
    const invested = effect(flows)
      .div(2)
      .plus(business === "new" ? 0 : opening.plus(injection).plus(reserve.opening));
    return [...flows, entry("investment_income", invested.times(SEGMENTS[segment].earned), business)];
  });
  const beforeTax = [
    ...trading,
    entry("other_operating", -0.008 * openingCapital),
    // The accounts also hold a small provision for claims not yet reported.
    entry("reserve_change", reserve.closing - reserve.opening + 0.003 * cash.existing.death_claims),
  ];
  const ledger = [...beforeTax, entry("tax", effect(beforeTax).times(1.01 * FINANCIAL.opening.tax))];

  const closing = opening.plus(injection).minus(dividend).plus(effect(ledger));
  return {
    segment,
    totals,
    netWorth: { opening, closing },
    injection,
    dividend,
    ledger: ledger.filter(({ amount }) => !amount.isZero()),
  };
}
