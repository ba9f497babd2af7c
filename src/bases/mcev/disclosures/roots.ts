import { formatPercent } from "../../../core/money.js";
import { bisect } from "../../../valuation/solvers.js";

const [LOWEST, HIGHEST, STEPS] = [-0.5, 10, 600];

/** Every yearly rate from −50% to 1,000% at which a value passes through nil. */
export function ratesAtNil(valueAt: (rate: number) => number): number[] {
  const rateAt = (step: number): number =>
    (1 + LOWEST) * ((1 + HIGHEST) / (1 + LOWEST)) ** (step / STEPS) - 1;
  const signs = Array.from({ length: STEPS + 1 }, (_, step) => valueAt(rateAt(step)) > 0);
  return signs.flatMap((isAbove, step) =>
    step && isAbove !== signs[step - 1]
      ? [bisect(rateAt(step - 1), rateAt(step), (rate) => valueAt(rate) > 0 === isAbove, 1e-13)]
      : [],
  );
}

/** The rate where there is just one, and otherwise what to say instead. */
export function soleRate(rates: readonly number[]): { rate?: number; fault?: string } {
  if (rates.length === 1) return { rate: rates[0]! };
  return {
    fault: rates.length ? `there is more than one (${rates.map(formatPercent).join(", ")})` : "there is none",
  };
}

/** Σ amount·(1 + rate)^(−month/12) */
export function discounted(months: Int32Array, amounts: Float64Array, rate: number): number {
  const monthly = (1 + rate) ** (-1 / 12);
  let value = 0;
  for (let k = months.length - 1; k > 0; k--) {
    const step = months[k]! - months[k - 1]!;
    value = (value + amounts[k]!) * (step === 1 ? monthly : monthly ** step);
  }
  return value + amounts[0]!;
}
