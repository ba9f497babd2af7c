/** The least value from `low` to `high` that passes a test which all greater ones pass too. */
export function leastPassing(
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
