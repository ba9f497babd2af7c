// A path laid over a curve: what cash and equity earn, and what bonds yield.
import type { Curve } from "../curves/curve.js";
import type { Path } from "./paths.js";

/** A departure from risk-neutral returns. */
export interface View {
  /** What equity earns above cash in a year. */
  readonly equity_premium?: number;
  /** How far below the forward rates interest settles, as it does over about ten years. */
  readonly term_premium?: number;
  /** Equity's whole growth in each month, where that is known. */
  readonly equity_growth?: number;
}

const SETTLING_YEARS = 10;

/** Entry t of a growth is for the month that ends at t. */
export class Economy {
  readonly deflator: Float64Array;
  readonly cash: Float64Array;
  readonly equity: Float64Array;
  readonly #logs: Float64Array;
  readonly #shortfall: Float64Array;
  #path: Path | undefined;

  constructor(
    curve: Curve,
    readonly months: number,
    private readonly term: number,
    readonly view: View = {},
  ) {
    [this.deflator, this.cash, this.equity] = [1, 1, 1].map((start) =>
      new Float64Array(months + 1).fill(start),
    ) as [Float64Array, Float64Array, Float64Array];
    this.#logs = Float64Array.from({ length: months + 12 * term + 1 }, (_, t) => curve(t));
    this.#shortfall = this.cash.map(
      (_, t) => -(view.term_premium ?? 0) * Math.expm1(-t / 12 / SETTLING_YEARS),
    );
  }

  follow(path: Path): this {
    const { deflator, cash, equity, view } = this;
    const [logs, premium] = [this.#logs, (view.equity_premium ?? 0) / 12];
    for (let t = 1; t <= this.months; t++) {
      const earned = Math.exp(
        logs[t - 1]! - logs[t]! + path.deflator[t - 1]! - path.deflator[t]! - this.#shortfall[t]! / 12,
      );
      cash[t] = earned;
      deflator[t] = deflator[t - 1]! / earned;
      equity[t] = view.equity_growth ?? (earned + premium) * Math.exp(path.equity[t]! - path.equity[t - 1]!);
    }
    this.#path = path;
    return this;
  }

  get isCentral(): boolean {
    return this.#path!.isCentral;
  }

  /** Annual effective, for a term no longer than the one that it was made with. */
  yieldAt(t: number, term: number = this.term): number {
    const forward = (this.#logs[t]! - this.#logs[t + 12 * term]!) / term;
    return Math.expm1(forward + this.#path!.yieldAt(t, term) - this.#shortfall[t]!);
  }
}
