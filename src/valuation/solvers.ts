// Numerical searches. Each takes fixed steps, so that it ends at the same point on every machine.
/** The least value from `low` to `high` that passes a test which all greater ones pass too. */
export function bisect(
  low: number,
  high: number,
  passes: (value: number) => boolean,
  precision: number,
): number {
  while (high - low > precision) {
    const middle = (low + high) / 2;
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

const STEPS = 3000;

/** Nelder and Mead's simplex search, for a fixed number of steps so that it always ends at the same point. */
export function minimise(
  cost: (point: readonly number[]) => number,
  start: readonly number[],
): readonly number[] {
  const at = (point: readonly number[]) => ({ point, cost: cost(point) });
  const corners = start.map((_, axis) => start.with(axis, start[axis]! + 0.5));
  let simplex = [start, ...corners].map(at);
  for (let step = 0; start.length && step < STEPS; step++) {
    simplex.sort((a, b) => a.cost - b.cost);
    const [best, worst, others] = [simplex[0]!, simplex.at(-1)!, simplex.slice(0, -1)];
    if (worst.cost - best.cost < 1e-22) break;
    const centre = start.map(
      (_, axis) => others.reduce((sum, { point }) => sum + point[axis]!, 0) / others.length,
    );
    const along = (distance: number): typeof best =>
      at(centre.map((value, axis) => value + distance * (value - worst.point[axis]!)));
    const reflected = along(1);
    const further =
      reflected.cost < best.cost ? along(2) : reflected.cost < others.at(-1)!.cost ? reflected : along(-0.5);
    const chosen = further.cost < reflected.cost ? further : reflected;
    simplex =
      chosen.cost < worst.cost
        ? [...others, chosen]
        : simplex.map(({ point }) => at(point.map((value, axis) => (value + best.point[axis]!) / 2)));
  }
  return simplex.reduce((a, b) => (b.cost < a.cost ? b : a)).point;
}
