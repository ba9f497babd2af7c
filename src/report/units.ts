/** How a template shows amounts. A cell always holds the full amount: only its format scales it. */
export const UNITS = {
  cents: { size: 1, decimals: 2, suffix: "" },
  units: { size: 1, decimals: 0, suffix: "" },
  thousands: { size: 1e3, decimals: 0, suffix: " thousands" },
  millions: { size: 1e6, decimals: 1, suffix: " millions" },
} as const;

export type UnitName = keyof typeof UNITS;

/** The largest unit that still shows five figures of the largest amount. */
export function unitFor(largest: number): UnitName {
  if (largest >= 1e10) return "millions";
  return largest >= 1e7 ? "thousands" : "units";
}
