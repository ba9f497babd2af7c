const density = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

/** Φ(x) = ½ + φ(x)·(x + x³/3 + x⁵/(3·5) + …), to about 1e-15. */
export function normalCdf(x: number): number {
  if (Math.abs(x) > 8) return Number(x > 0);
  let [sum, term] = [x, x];
  for (let odd = 3; Math.abs(term) > 1e-17 * Math.abs(sum); odd += 2) sum += term *= (x * x) / odd;
  return 0.5 + density(x) * sum;
}

/** Evaluates a polynomial by Horner's rule, with the coefficient of the highest power first. */
function polynomial(coefficients: readonly number[], x: number): number {
  let value = coefficients[0]!;
  for (let at = 1; at < coefficients.length; at++) value = value * x + coefficients[at]!;
  return value;
}

const TAIL_ABOVE = [
  -7.784894002430293e-3, -0.3223964580411365, -2.400758277161838, -2.549732539343734, 4.374664141464968,
  2.938163982698783,
];
const TAIL_BELOW = [7.784695709041462e-3, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1];
const CENTRE_ABOVE = [
  -39.69683028665376, 220.9460984245205, -275.9285104469687, 138.357751867269, -30.66479806614716,
  2.506628277459239,
];
const CENTRE_BELOW = [
  -54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1,
];

/** Φ⁻¹(p), by Acklam's rational approximation, with a relative error of about 1e-9. */
export function normalQuantile(p: number): number {
  const tail = Math.min(p, 1 - p);
  if (tail < 0.02425) {
    const q = Math.sqrt(-2 * Math.log(tail));
    const value = polynomial(TAIL_ABOVE, q) / polynomial(TAIL_BELOW, q);
    return p < 0.5 ? value : -value;
  }
  const q = p - 0.5;
  return (q * polynomial(CENTRE_ABOVE, q * q)) / polynomial(CENTRE_BELOW, q * q);
}

/** Black's undiscounted call, where `deviation` is the volatility times the root of the term. */
export function blackCall(forward: number, strike: number, deviation: number): number {
  if (deviation === 0) return Math.max(0, forward - strike);
  const d = Math.log(forward / strike) / deviation + deviation / 2;
  return forward * normalCdf(d) - strike * normalCdf(d - deviation);
}
