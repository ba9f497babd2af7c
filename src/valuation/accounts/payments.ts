// Deaths and lapses change how many policies remain, and not what happens to the account of one that does. Valuations
// that differ only in those rates, such as the shocks for capital, can therefore share one roll of the account.
import type { Costs, ProductPath, Rules } from "./rules.js";

/** What one policy that is in force brings in and is paid in a month. Each month's amounts lie together, in this order. */
export const PAYMENT = {
  margin: 0,
  fundGain: 1,
  onDeath: 2,
  lifetime: 3,
  partial: 4,
  onLapse: 5,
  /** The reserve at the month's end or, in the last month, the maturity benefit. */
  held: 6,
  /** The factor on the lapse rate, which is negative where the policy is forfeit. */
  lapseFactor: 7,
} as const;
export const PAYMENT_WIDTH = 8;

/**
 * The present value of profits before tax, from the payments that `rollForward` wrote for other death and lapse rates.
 * The sums are those of `rollForward` in the same order, and a test holds the two to the last bit.
 */
export function valueOfPayments(
  payments: Float64Array,
  openingReserve: number,
  { years, instalments }: Rules,
  rateGap: number,
  d: number,
  q: Float64Array,
  { economy, gapPower }: ProductPath,
  costs: Costs,
): number {
  const { cash, deflator } = economy;
  const N = instalments.length;
  const expense = +costs.expense,
    perGap = rateGap / 12;
  let reserve = +openingReserve,
    inForce = 1,
    value = 0;
  for (let m = d | 0, t = 1, end = Math.min(N, d + economy.months) | 0; m < end;) {
    const k = (m / 12) | 0;
    const lapse = +years[k]!.lapse;
    for (const stop = Math.min(12 * k + 12, end); m < stop; m++, t++) {
      const at = PAYMENT_WIDTH * t;
      const factor = payments[at + PAYMENT.lapseFactor]!;
      const base = lapse + perGap * gapPower[t]!;
      const deaths = inForce * q[m]!;
      const alive = inForce - deaths;
      const lapses = factor < 0 ? alive : alive * ((base > 1 ? 1 : base) * factor);
      const assets = reserve + inForce * payments[at + PAYMENT.margin]!;
      const earned = assets * (cash[t]! - expense) + inForce * payments[at + PAYMENT.fundGain]!;
      const surrenders = alive * payments[at + PAYMENT.partial]! + lapses * payments[at + PAYMENT.onLapse]!;
      inForce = alive - lapses;
      reserve = inForce * payments[at + PAYMENT.held]!;
      const afterClaims =
        earned - deaths * payments[at + PAYMENT.onDeath]! - alive * payments[at + PAYMENT.lifetime]!;
      value += (afterClaims - surrenders - reserve) * deflator[t]!;
    }
  }
  return value;
}
