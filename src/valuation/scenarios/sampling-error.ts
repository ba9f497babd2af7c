// How far a mean over the scenarios may be from the true one by chance.
import { bisect } from "../solvers.js";
import { standardError } from "./market.js";
import { normalCdf } from "./normal.js";

export interface Estimate {
  readonly simulated: number;
  /** The standard error from the spread of the batches. */
  readonly standardError: number;
  /** What the standard error would be if every scenario were drawn independently. */
  readonly plainError: number;
  /** The error that chance exceeds about as rarely as a normal variable exceeds four standard deviations. */
  readonly margin: number;
}

/** P(|T| ≤ t) for Student's t, by the finite series for whole degrees of freedom. */
function studentCoverage(t: number, freedom: number): number {
  const angle = Math.atan(t / Math.sqrt(freedom));
  const [cosine, isOdd] = [Math.cos(angle), freedom % 2 === 1];
  let [sum, term] = [0, isOdd ? cosine : 1];
  for (let power = Number(isOdd); power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** Beyond this many degrees of freedom, Student's multiple changes by less than half of one per cent. */
const MOST_FREEDOM = 1000;

/** The number of estimated standard errors within which a mean falls with the given probability. */
export function studentMultiple(coverage: number, freedom: number): number {
  const capped = Math.min(freedom, MOST_FREEDOM);
  return bisect(0, 1e6, (t) => studentCoverage(t, capped) >= coverage, 1e-6);
}

const COVERAGE = 2 * normalCdf(4) - 1;

/** How a payoff is spread. An option at the money pays nothing about half of the time. */
export type Distribution = "normal" | "lognormal" | "option";

/** Among fewer scenarios than this, an option may pay nothing in all of them by chance. */
const FEWEST_FOR_OPTIONS = 16;

/** A file whose index falls to almost nil in one scenario would otherwise pass whatever its mean. */
const MOST_WIDENING = 10;

const variance = (sum: number, squares: number, count: number): number =>
  Math.max(0, squares - (sum * sum) / count) / (count - 1);

export class PayoffStatistics {
  /** The sums of the gaps between payoff and price, by batch. */
  readonly #sums: Float64Array;
  #squares = 0;
  #largest = 0;
  readonly #logs = { sum: 0, squares: 0 };

  /** `bounds` says where each batch starts, and where the last one ends. */
  constructor(
    private readonly price: number,
    private readonly distribution: Distribution,
    private readonly bounds: readonly number[],
  ) {
    this.#sums = new Float64Array(bounds.length - 1);
  }

  add(batch: number, payoff: number): void {
    const gap = payoff - this.price;
    this.#sums[batch]! += gap;
    this.#squares += gap * gap;
    this.#largest = Math.max(this.#largest, Math.abs(gap));
    if (this.distribution !== "lognormal") return;
    const log = Math.log(payoff / this.price);
    this.#logs.sum += log;
    this.#logs.squares += log * log;
  }

  /**
   * A skewed payoff owes much of its mean to rare scenarios, and a sample that lacks them has a low mean and a low
   * spread together. The spread of the logarithms does not suffer so, and says how many times wider the true one is.
   */
  #widening(count: number, plainError: number): number {
    const logVariance = variance(this.#logs.sum, this.#logs.squares, count);
    const lognormalError = this.price * Math.sqrt(Math.expm1(logVariance) / count);
    return plainError ? Math.min(MOST_WIDENING, Math.max(1, lognormalError / plainError)) : 1;
  }

  /** Sobol points err mostly in the tail, so the margin allows for two more scenarios like the most extreme one. */
  #missedTail(count: number): number {
    const extremes = (2 * this.#largest) / count;
    return this.distribution === "option" && count < FEWEST_FOR_OPTIONS ? this.price : extremes;
  }

  estimate(): Estimate {
    const [bounds, count, sum] = [this.bounds, this.bounds.at(-1)!, this.#sums.reduce((a, b) => a + b)];
    const ofBatches = standardError(this.#sums.map((own, k) => own / (bounds[k + 1]! - bounds[k]!)));
    const plainError = Math.sqrt(variance(sum, this.#squares, count) / count);
    // The batches show the gain from Sobol points. The scenarios one by one have more degrees of freedom.
    const spread = Math.min(
      studentMultiple(COVERAGE, this.#sums.length - 1) * ofBatches,
      studentMultiple(COVERAGE, count - 1) * plainError,
    );
    return {
      simulated: this.price + sum / count,
      standardError: ofBatches,
      plainError,
      margin: spread * this.#widening(count, plainError) + this.#missedTail(count),
    };
  }
}
