// The method written out a second time, one policy at a time and with no thought for speed. It shares no
// code with src/, and makes closes whose right answer is known.
export const tableRate = (sex, age, duration) =>
  Number((Math.min(0.9, (sex === "M" ? 3e-5 : 2e-5) * 1.1 ** age) * (duration === 1 ? 0.7 : 1)).toFixed(8));
const LAST_AGE = 110;

export const MORTALITY_CSV = [
  "sex,age,duration,q",
  ...["M", "F"].flatMap((sex) =>
    Array.from({ length: LAST_AGE - 19 }, (_, i) =>
      [1, 2].map((d) => `${sex},${20 + i},${d},${tableRate(sex, 20 + i, d)}`),
    ).flat(),
  ),
].join("\n");

const monthly = (rate) => 1 - (1 - rate) ** (1 / 12);
const entry = (list, k) => list[Math.min(k, list.length - 1)];
export const termMonths = (policy) => 12 * (policy.term ?? 121 - policy.age);

function deathRate(policy, factor, m) {
  const k = Math.floor(m / 12);
  if (policy.age + k > LAST_AGE) return 1;
  return monthly(Math.min(1, factor * tableRate(policy.sex, policy.age + k, Math.min(k + 1, 2))));
}

function reserves(policy, { type, reserve }) {
  const N = termMonths(policy);
  const v = (1 + reserve.interest) ** (-1 / 12);
  const [B, a] = [{ [N]: type === "endowment" ? 1 : 0 }, { [N]: 0 }];
  for (let m = N - 1; m >= 0; m--) {
    const q = deathRate(policy, reserve.factor, m);
    B[m] = type === "annuity" ? v * (1 - q) * (1 / 12 + B[m + 1]) : v * (q + (1 - q) * B[m + 1]);
    a[m] = 1 + v * (1 - q) * a[m + 1];
  }
  const net = policy.premium > 0 ? B[0] / a[0] : 0;
  return (m) => Math.max(0, B[m] - net * a[m]);
}

export function discount({ curve, liquidity_premium }, months) {
  const points = [
    [0, 0],
    ...curve.map(([term, rate]) => [term, -term * Math.log(1 + rate + liquidity_premium)]),
  ];
  const next = points.findIndex(([term], index) => index > 0 && term >= months / 12);
  const [[t0, y0], [t1, y1]] = next < 0 ? points.slice(-2) : points.slice(next - 1, next + 1);
  return Math.exp(y0 + ((y1 - y0) * (months / 12 - t0)) / (t1 - t0));
}

/** Each month of one policy's projection, with its stocks at the start of the month. */
export function months(policy, basis) {
  const product = basis.products[policy.product];
  const [V, N, isAnnuity] = [reserves(policy, product), termMonths(policy), product.type === "annuity"];
  const rows = [];
  for (let t = 1, l = policy.count; policy.duration + t - 1 < N; t++) {
    const m = policy.duration + t - 1;
    const k = Math.floor(m / 12);
    const capital = (factors) =>
      factors.reserve * l * policy.benefit * V(m) +
      factors.sum_at_risk * (isAnnuity ? 0 : l * policy.benefit * Math.max(0, 1 - V(m))) +
      factors.premium * l * policy.premium;
    const premiums = (l * policy.premium) / 12;
    const deaths = l * deathRate(policy, product.mortality.factor, m);
    const lapses = (l - deaths) * monthly(entry(product.lapse, k));
    const left = l - deaths - lapses;
    rows.push({
      deaths,
      lapses,
      left: m + 1 === N ? 0 : left,
      reserve: l * policy.benefit * V(m),
      endReserve: m + 1 === N ? 0 : left * policy.benefit * V(m + 1),
      rc: capital(product.required_capital),
      nhc: capital(product.non_hedgeable_capital),
      premiums,
      commission: premiums * entry(product.commission, k),
      expenses:
        ((l * product.expenses.maintenance) / 12) * (1 + basis.inflation) ** ((t - 1) / 12) +
        premiums * product.expenses.premium,
      death_claims: isAnnuity ? 0 : deaths * policy.benefit,
      annuities: isAnnuity ? ((l - deaths) * policy.benefit) / 12 : 0,
      surrenders: lapses * product.surrender_value * V(m + 1) * policy.benefit,
      maturities: m + 1 === N && product.type === "endowment" ? left * policy.benefit : 0,
    });
    l = left;
  }
  return rows;
}

export const startCash = (row) => row.premiums - row.commission - row.expenses;
export const outgo = (row) => row.death_claims + row.annuities + row.surrenders + row.maturities;

export function valueOf(policies, basis) {
  const value = { rc: 0, pvfp: 0, fcrc: 0, crnhr: 0 };
  for (const policy of policies) {
    months(policy, basis).forEach((row, index) => {
      const D = discount(basis, index + 1);
      const f = discount(basis, index) / D - 1;
      const earned = f - basis.investment_expense / 12;
      if (index === 0) value.rc += row.rc;
      value.pvfp +=
        ((row.reserve + startCash(row)) * (1 + earned) - outgo(row) - row.endReserve) *
        (1 - basis.tax_rate) *
        D;
      value.fcrc += row.rc * (f - earned * (1 - basis.tax_rate)) * D;
      value.crnhr += ((row.nhc * basis.cost_of_capital) / 12) * D;
    });
  }
  return value;
}
