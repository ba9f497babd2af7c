// Smith-Wilson: D(t) = e^(−ωt)·(1 + Σ H(t, u)·ζ(u)) over the given terms u, with ω = ln(1 + UFR).
import type { SmithWilson, SpotRate } from "../run/economics.js";
import { bisect } from "../solvers.js";
import { type Curve, CurveError } from "./curve.js";

const [LEAST_ALPHA, GREATEST_ALPHA] = [0.05, 2];
const ONE_BASIS_POINT = 1e-4;

/** H(t, u) = α·min − e^(−α·max)·sinh(α·min), arranged not to overflow. */
function wilsonKernel(alpha: number, t: number, u: number): number {
  return alpha * Math.min(t, u) + (Math.exp(-alpha * (t + u)) - Math.exp(-alpha * Math.abs(t - u))) / 2;
}

/** Gaussian elimination. The matrix is positive definite, so it needs no pivoting. */
function solve(matrix: number[][], right: readonly number[]): number[] {
  const x = [...right];
  matrix.forEach((pivot, p) => {
    for (let r = p + 1; r < matrix.length; r++) {
      const row = matrix[r]!;
      const factor = row[p]! / pivot[p]!;
      for (let c = p; c < row.length; c++) row[c]! -= factor * pivot[c]!;
      x[r]! -= factor * x[p]!;
    }
  });
  for (let r = x.length - 1; r >= 0; r--) {
    for (let c = r + 1; c < x.length; c++) x[r]! -= matrix[r]![c]! * x[c]!;
    x[r]! /= matrix[r]![r]!;
  }
  return x;
}

/** ζ, such that D passes through every given rate. */
function weights(rates: readonly SpotRate[], omega: number, alpha: number): number[] {
  return solve(
    rates.map(({ term: t }) => rates.map(({ term: u }) => wilsonKernel(alpha, t, u))),
    rates.map(({ term, rate }) => Math.expm1(term * (omega - Math.log1p(rate)))),
  );
}

const level = (rates: readonly SpotRate[], zeta: readonly number[], alpha: number, t: number): number =>
  rates.reduce((total, { term }, j) => total + wilsonKernel(alpha, t, term) * zeta[j]!, 1);

/** EIOPA's rule: the least alpha, to six decimals, that brings the forward intensity within 1 bp of ω. */
export function solvedAlpha(rates: readonly SpotRate[], { ufr, convergence_point }: SmithWilson): number {
  const T = convergence_point ?? Math.max(60, rates.at(-1)!.term + 40);
  const converges = (alpha: number): boolean => {
    const zeta = weights(rates, Math.log1p(ufr), alpha);
    const slope = rates.reduce(
      (total, { term: u }, j) =>
        total + (zeta[j]! * alpha * (Math.exp(-alpha * (T - u)) - Math.exp(-alpha * (T + u)))) / 2,
      0,
    );
    return Math.abs(slope) <= ONE_BASIS_POINT * level(rates, zeta, alpha, T);
  };
  if (converges(LEAST_ALPHA)) return LEAST_ALPHA;
  if (!converges(GREATEST_ALPHA))
    throw new CurveError(`no alpha up to ${GREATEST_ALPHA} reaches the UFR by year ${T}`);
  return Math.ceil(1e6 * bisect(LEAST_ALPHA, GREATEST_ALPHA, converges, 1e-9)) / 1e6;
}

export function smithWilsonCurve(rates: readonly SpotRate[], settings: SmithWilson): Curve {
  const omega = Math.log1p(settings.ufr);
  const alpha = settings.alpha ?? solvedAlpha(rates, settings);
  const zeta = weights(rates, omega, alpha);
  // Every bridge run asks for the same months.
  const logs: number[] = [];
  return (months) =>
    (logs[months] ??= Math.log(level(rates, zeta, alpha, months / 12)) - (omega * months) / 12);
}
