/** The CFO Forum's analysis of earnings, in its order and wording. */
export const LINE_WORDING = {
  opening: "Opening MCEV",
  opening_adjustments: "Opening adjustments",
  adjusted_opening: "Adjusted opening MCEV",
  new_business: "New business value",
  expected_reference: "Expected existing business contribution (reference rate)",
  expected_excess: "Expected existing business contribution (in excess of reference rate)",
  transfers: "Transfers from VIF and required capital to free surplus",
  experience: "Experience variances",
  assumption_changes: "Assumption changes",
  other_operating: "Other operating variance",
  operating_earnings: "Operating MCEV earnings",
  economic: "Economic variances",
  other_non_operating: "Other non-operating variance",
  total_earnings: "Total MCEV earnings",
  closing_adjustments: "Closing adjustments",
  closing: "Closing MCEV",
} as const;

export type LineId = keyof typeof LINE_WORDING;
export const LINES = Object.keys(LINE_WORDING) as readonly LineId[];

/** Each subtotal and the lines above it that it adds. */
export const SUBTOTALS = {
  adjusted_opening: ["opening", "opening_adjustments"],
  operating_earnings: [
    "new_business",
    "expected_reference",
    "expected_excess",
    "transfers",
    "experience",
    "assumption_changes",
    "other_operating",
  ],
  total_earnings: ["operating_earnings", "economic", "other_non_operating"],
  closing: ["adjusted_opening", "total_earnings", "closing_adjustments"],
} as const satisfies Partial<Record<LineId, readonly LineId[]>>;

export type SubtotalLine = keyof typeof SUBTOTALS;

/** A line that is the sum of steps. */
export type MovementLine = Exclude<LineId, SubtotalLine | "opening">;

export function isSubtotal(line: LineId): line is SubtotalLine {
  return line in SUBTOTALS;
}

export function isMovement(line: LineId): line is MovementLine {
  return line !== "opening" && !isSubtotal(line);
}

export const MOVEMENT_LINES: readonly MovementLine[] = LINES.filter(isMovement);

/** The earnings that the opening run did not expect. A large step on one of these needs commentary. */
export const VARIANCE_LINES: readonly MovementLine[] = [
  "new_business",
  "experience",
  "assumption_changes",
  "other_operating",
  "economic",
  "other_non_operating",
];
