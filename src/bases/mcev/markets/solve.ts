// Finds the size or the timing of a market move at which some difference is nil.
import { TIMINGS } from "./path.js";

const [MOST_ROUNDS, PRECISION] = [40, 1e-11];

/** The Illinois method, since each try rolls every account. The differences at the two ends have opposite signs. */
export function rootBetween(differenceAt: (x: number) => number, from: number, to: number): number {
  let [a, b, atA, atB] = [from, to, differenceAt(from), differenceAt(to)];
  for (let round = 0; round < MOST_ROUNDS && atB !== 0 && Math.abs(b - a) > PRECISION; round++) {
    const x = b - (atB * (b - a)) / (atB - atA);
    if (Math.abs(x - b) < PRECISION) return x;
    const atX = differenceAt(x);
    if (atX * atB < 0) [a, atA] = [b, atB];
    else atA /= 2;
    [b, atB] = [x, atX];
  }
  return b;
}

/** Whether a difference depends on the timing at all. */
export function dependsOnTiming(differenceAt: (timing: number) => number, tolerance: number): boolean {
  const differences = TIMINGS.map(differenceAt);
  return Math.max(...differences) - Math.min(...differences) > 2 * tolerance;
}

/** The timing nearest the usual one at which a difference is nil, if there is any. */
export function timingFor(
  differenceAt: (timing: number) => number,
  tolerance: number,
  usual: number,
): number | undefined {
  const timings = TIMINGS.flatMap((timing, index) => {
    const [here, next] = [differenceAt(timing), TIMINGS[index + 1]];
    if (Math.abs(here) <= tolerance) return [timing];
    if (next === undefined) return [];
    const there = differenceAt(next);
    return Math.abs(there) <= tolerance || here * there > 0 ? [] : [rootBetween(differenceAt, timing, next)];
  });
  return timings.sort((a, b) => Math.abs(a - usual) - Math.abs(b - usual))[0];
}
