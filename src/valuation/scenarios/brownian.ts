// Brownian motion by a bridge whose skeleton is fixed: ten years, twenty and so on, then whole years between them,
// then months. A month has the same random number whatever the horizon, so bridge runs share their paths.
import { normalQuantile } from "./normal.js";
import { Sobol } from "./sobol.js";

/** The streams of random numbers: equity's own shock, and those of the two rate factors. */
const STREAMS = 3;

const ANCHORS = [0, 120, 240, 480, 960, 1920];

interface Knot {
  readonly month: number;
  readonly left: number;
  /** An anchor is only a step on from the one before, so its `right` is the same as its `left`. */
  readonly right: number;
  readonly weight: number;
  /** The standard deviation, in years^½. */
  readonly deviation: number;
}

function between(left: number, right: number): Knot[] {
  const step = right - left > 12 ? 12 : 1;
  const month = left + step * Math.floor((right - left) / step / 2);
  if (month === left) return [];
  const weight = (month - left) / (right - left);
  return [
    { month, left, right, weight, deviation: Math.sqrt((weight * (right - month)) / 12) },
    ...between(left, month),
    ...between(month, right),
  ];
}

/** The knots, each after those that it depends on. */
const KNOTS = ANCHORS.slice(1).flatMap((month, index): Knot[] => {
  const left = ANCHORS[index]!;
  return [
    { month, left, right: left, weight: 0, deviation: Math.sqrt((month - left) / 12) },
    ...between(left, month),
  ];
});

/** The best dimensions go to the knots with most variance, discounted for their distance. */
const importance = ({ month, deviation }: Knot): number => deviation * Math.exp(-month / 240);
const RANKS = new Map(
  [...KNOTS].sort((a, b) => importance(b) - importance(a)).map(({ month }, rank) => [month, rank]),
);

/** One stream's paths, in one batch of scenarios. */
export class Brownian {
  /** The current path, by month. */
  readonly path = new Float64Array(ANCHORS.at(-1)! + 1);
  readonly #knots: readonly Knot[];
  readonly #points: Sobol;
  readonly #uniforms: Float64Array;

  constructor(seed: number, batch: number, stream: number, months: number) {
    this.#knots = KNOTS.filter(({ left }) => left < months);
    this.#points = new Sobol(
      seed,
      batch,
      this.#knots.map(({ month }) => STREAMS * RANKS.get(month)! + stream),
    );
    this.#uniforms = new Float64Array(this.#knots.length);
  }

  next(): void {
    const [path, uniforms, knots] = [this.path, this.#uniforms, this.#knots];
    this.#points.next(uniforms);
    for (let place = 0; place < knots.length; place++) {
      const { month, left, right, weight, deviation } = knots[place]!;
      path[month] =
        path[left]! + weight * (path[right]! - path[left]!) + deviation * normalQuantile(uniforms[place]!);
    }
  }
}
