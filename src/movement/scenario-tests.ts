// Whether a run's scenarios are market-consistent: they must give back the prices that they were fitted to.
import type { Economics } from "../model/economics.js";
import { type Exhibit, type RowDraft, columnsLabelled, exhibitOf } from "../model/exhibit.js";
import { formatPercent } from "../model/money.js";
import type { Outcome } from "../model/result.js";
import type { ScenarioSettings } from "../model/scenarios.js";
import { referenceCurve } from "../valuation/reference-curve.js";
import { type Market, marketOf } from "../valuation/scenarios/market.js";
import { type Repriced, reprice } from "../valuation/scenarios/repricing.js";

const STANDARD_ERRORS = 4;

const isMartingale = ({ kind }: Repriced): boolean => kind === "bond" || kind === "equity";

function allowed(test: Repriced, { tolerance }: ScenarioSettings): number {
  // A file's own rounding, or the swaption formula's, which is close and not exact.
  const share = isMartingale(test) ? 0.0005 : test.isQuoted ? tolerance : 0.02;
  return STANDARD_ERRORS * Math.max(test.standardError, test.plainError) + share * test.price;
}

function named({ kind, months, tenor }: Repriced): Pick<RowDraft, "id" | "label"> {
  const years = Number((months / 12).toFixed(2));
  const label = {
    bond: "Zero-coupon bond",
    equity: "Equity",
    equity_option: "Equity put",
    swaption: `Swaption on ${tenor} years`,
  }[kind];
  return {
    id: `${kind}_${months}${tenor ? `_${tenor}` : ""}`,
    label: `${label}, ${years} ${years === 1 ? "year" : "years"}`,
  };
}

function parameters(market: Market, { count, seed }: ScenarioSettings): string {
  if (market.kind === "given") return `${count} scenarios from a file.`;
  const factors = market.rates.factors.map(
    ({ volatility, mean_reversion }) =>
      `σ ${Number(volatility.toFixed(6))} and a ${Number(mean_reversion.toFixed(4))}`,
  );
  const between = factors.length > 1 ? `, correlated at ${Number(market.rates.correlation.toFixed(4))}` : "";
  const equity = [...new Set(market.volatility.map(formatPercent))].join(", then ");
  return `${count} scenarios from seed ${seed}. Rates have ${factors.join("; ")}${between}. Equity's own volatility is ${equity}, and its correlation with the short rate ${market.correlation}.`;
}

/** `run` is what the checks call it, such as "closing". */
export function scenarioTests(
  economics: Economics,
  currency: string,
  run: string,
  id: string = `${run}_scenarios`,
): { exhibit: Exhibit; checks: Outcome[] } {
  const [settings, market] = [economics.scenarios!, marketOf(economics)];
  const tests = reprice(settings, market, referenceCurve(economics, 0));
  const strain = (test: Repriced): number => Math.abs(test.simulated - test.price) / allowed(test, settings);
  const check = (id: string, some: readonly Repriced[]): Outcome[] => {
    if (!some.length) return [];
    const worst = some.reduce((a, b) => (strain(b) <= strain(a) ? a : b));
    const gap = `${named(worst).label}, is out by ${formatPercent(worst.simulated / worst.price - 1)} (${formatPercent(allowed(worst, settings) / worst.price)} allowed)`;
    const failed = some.filter((test) => !(strain(test) <= 1)).length;
    const message = `the ${run} ${currency} scenarios ${failed ? `fail ${failed} of` : "pass all"} ${some.length} ${id} tests. The worst, ${gap}`;
    return [{ id, passed: failed === 0, message }];
  };
  const rows = [...tests]
    .sort((a, b) => a.kind.localeCompare(b.kind))
    .map((test) => ({
      ...named(test),
      figures: {
        years: test.months / 12,
        price: test.price,
        simulated: test.simulated,
        standard_error: test.standardError,
        difference: test.simulated / test.price - 1,
        allowed: allowed(test, settings) / test.price,
      },
      note: strain(test) <= 1 ? undefined : "Failed",
    }));
  const exhibit = exhibitOf({
    id,
    subject: currency,
    title: `Tests of the ${run} scenarios`,
    columns: [
      ...columnsLabelled(
        { years: "Years", price: "Price", simulated: "From the scenarios", standard_error: "Standard error" },
        "number",
      ),
      ...columnsLabelled({ difference: "Difference", allowed: "Allowed" }, "ratio"),
    ],
    rows,
    note: parameters(market, settings),
  });
  return {
    exhibit,
    checks: [
      ...check("martingale", tests.filter(isMartingale)),
      ...check(
        "repricing",
        tests.filter((test) => !isMartingale(test)),
      ),
    ],
  };
}
