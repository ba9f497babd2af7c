// Group MCEV: covered business at MCEV, with all other business at its IFRS net assets.
import type { Decimal } from "../core/money.js";

/** The group's analysis of earnings. `unexplained` is added to the CFO Forum's lines, so that none hides it. */
export const GROUP_LINE_WORDING = {
  opening: "Opening Group MCEV",
  opening_adjustments: "Opening adjustments",
  adjusted_opening: "Adjusted opening Group MCEV",
  operating_earnings: "Operating MCEV earnings",
  non_operating_earnings: "Non-operating MCEV earnings",
  total_earnings: "Total MCEV earnings",
  other_movements: "Other movements in IFRS net equity",
  unexplained: "Unexplained in non-covered business",
  closing_adjustments: "Closing adjustments",
  closing: "Closing Group MCEV",
} as const;

export type GroupLine = keyof typeof GROUP_LINE_WORDING;
export const GROUP_LINES = Object.keys(GROUP_LINE_WORDING) as readonly GroupLine[];

export const GROUP_SUBTOTALS: Readonly<Partial<Record<GroupLine, readonly GroupLine[]>>> = {
  adjusted_opening: ["opening", "opening_adjustments"],
  total_earnings: ["operating_earnings", "non_operating_earnings"],
  closing: ["adjusted_opening", "total_earnings", "other_movements", "unexplained", "closing_adjustments"],
};

/** What the user states of a non-covered business. */
export const STATED_LINES = [
  "opening",
  "opening_adjustments",
  "operating_earnings",
  "non_operating_earnings",
  "other_movements",
  "closing_adjustments",
  "closing",
] as const satisfies readonly GroupLine[];

export interface NonCovered {
  readonly name: string;
  readonly currency: string;
  readonly tolerance: Decimal;
  readonly stated: Readonly<Record<(typeof STATED_LINES)[number], Decimal>>;
}

export type GroupLines = Readonly<Record<GroupLine, Decimal>>;

/** A column of the group's analysis, in the close's currency. */
export interface GroupColumn {
  readonly lines: GroupLines;
  /** Within the closing adjustments. */
  readonly exchangeVariance: Decimal;
}

export interface NonCoveredMovement extends GroupColumn {
  readonly name: string;
  readonly currency: string;
  /** In its own currency. */
  readonly local: GroupLines;
}

export const GROUP_PARTS = ["covered", "non_covered", "total"] as const;

export interface GroupMovement extends Readonly<Record<(typeof GROUP_PARTS)[number], GroupColumn>> {
  readonly businesses: readonly NonCoveredMovement[];
}
