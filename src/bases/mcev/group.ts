// Group MCEV: covered business at MCEV, with all other business at its IFRS net assets.
import type { Check, Outcome } from "../../core/checks.js";
import { type Decimal, ZERO, formatAmount, sum } from "../../core/money.js";
import { groupBy } from "../../core/records.js";
import type { Close, NonCovered } from "../../movement/close.js";
import { convertTable, exchangeCheck, exchangeMemos } from "../../movement/currency.js";
import { type RowFigures, type TableFigures, castColumns, castRows } from "../../movement/figures.js";
import type { Statement } from "../../movement/statement.js";
import { type Template, type TemplateRow, columnsLabelled } from "../../movement/template.js";
import type { LineId, Lines } from "./template.js";

/** `unexplained` is added to the CFO Forum's lines, so that none of them hides it. */
// prettier-ignore
const ROWS = [
  { id: "opening", role: "opening", rate: "opening", label: "Opening Group MCEV" },
  { id: "opening_adjustments", role: "adjustment", rate: "opening", label: "Opening adjustments" },
  { id: "adjusted_opening", role: "subtotal", rate: "opening", label: "Adjusted opening Group MCEV", sums: ["opening", "opening_adjustments"] },
  { id: "operating_earnings", role: "variance", rate: "average", label: "Operating MCEV earnings" },
  { id: "non_operating_earnings", role: "variance", rate: "average", label: "Non-operating MCEV earnings" },
  { id: "total_earnings", role: "subtotal", rate: "average", label: "Total MCEV earnings", sums: ["operating_earnings", "non_operating_earnings"] },
  { id: "other_movements", role: "variance", rate: "average", label: "Other movements in IFRS net equity" },
  { id: "unexplained", role: "variance", rate: "average", label: "Unexplained in non-covered business" },
  { id: "closing_adjustments", role: "adjustment", rate: "closing", label: "Closing adjustments" },
  { id: "closing", role: "closing", rate: "closing", label: "Closing Group MCEV",
    sums: ["adjusted_opening", "total_earnings", "other_movements", "unexplained", "closing_adjustments"] },
] as const satisfies readonly TemplateRow[];

export type GroupLine = (typeof ROWS)[number]["id"];
export const GROUP_LINES: readonly GroupLine[] = ROWS.map(({ id }) => id);
export const GROUP_PARTS = ["covered", "non_covered", "total"] as const;

export const GROUP_MCEV: Template = {
  id: "group_mcev",
  use: "workings",
  title: "Analysis of movement in Group MCEV",
  main: "total",
  columns: [
    ...columnsLabelled({ covered: "Covered business, MCEV", non_covered: "Non-covered business, IFRS" }),
    { id: "total", kind: "amount", label: "Group MCEV", sums: ["covered", "non_covered"] },
  ],
  rows: [...ROWS, ...exchangeMemos("closing_adjustments")],
};

export const NON_COVERED: Template = {
  id: "non_covered",
  use: "workings",
  title: "Non-covered business, at IFRS net assets",
  columns: columnsLabelled({ amount: "Amount" }),
  rows: GROUP_MCEV.rows.map((row) => ({
    ...row,
    label: row.label.replace("Group MCEV", "net assets").replace("MCEV ", ""),
  })),
};

/** The lines of covered business that make up each of the group's. */
export const COVERED_LINES: Readonly<Partial<Record<string, readonly LineId[]>>> = {
  opening: ["opening"],
  opening_adjustments: ["opening_adjustments"],
  operating_earnings: ["operating_earnings"],
  non_operating_earnings: ["economic", "other_non_operating"],
  closing_adjustments: ["closing_adjustments"],
};

export interface BusinessMovement {
  readonly name: string;
  readonly currency: string;
  readonly lines: TableFigures;
  /** A foreign business in the close's currency, with its `exchange_variance`. */
  readonly converted?: TableFigures | undefined;
}

export interface GroupMovement {
  /** The group's rows, with its `exchange_variance`. */
  readonly lines: TableFigures;
  readonly businesses: readonly BusinessMovement[];
}

/** One row of a business in the close's currency. A business in that currency has no exchange variance. */
export const businessAmount = ({ lines, converted }: BusinessMovement, row: string): Decimal =>
  (converted ?? lines)[row]?.amount ?? ZERO;

function bridgeBusiness(
  { name, currency, tolerance, stated }: NonCovered,
  close: Close,
): BusinessMovement & { outcomes: Outcome[] } {
  const given: RowFigures = stated;
  const cast = (rest: Decimal): TableFigures =>
    castRows(NON_COVERED, ({ id }) => ({ amount: given[id] ?? rest }));
  const unexplained = stated.closing.minus(cast(ZERO).closing!.amount!);
  const [lines, rates] = [cast(unexplained), close.fx.get(currency)];
  const conversion = rates && convertTable(NON_COVERED, lines, { amount: unexplained }, rates);
  const casts: Outcome = {
    id: "non_covered",
    passed: unexplained.abs().lte(tolerance),
    message: `unexplained, the closing net assets less the opening ones and the movements, is ${formatAmount(unexplained)} ${currency} (tolerance ${formatAmount(tolerance)})`,
  };
  return {
    name,
    currency,
    lines,
    converted: conversion && { ...conversion.lines, exchange_variance: conversion.exchange_variance },
    outcomes: [casts, ...(conversion ? [exchangeCheck(NON_COVERED, conversion, close.currency)] : [])],
  };
}

export function groupMovement(
  close: Close,
  total: Lines,
  exchangeVariance: Decimal,
): { group: GroupMovement; checks: Check[] } {
  const businesses = close.nonCovered.map((business) => bridgeBusiness(business, close));
  const across = (row: string, covered: Decimal): RowFigures =>
    castColumns(GROUP_MCEV, { covered, non_covered: sum(businesses.map((one) => businessAmount(one, row))) });
  const lines = castRows(GROUP_MCEV, ({ id }) =>
    across(id, sum((COVERED_LINES[id] ?? []).map((line) => total[line].mcev))),
  );
  return {
    group: {
      lines: { ...lines, exchange_variance: across("exchange_variance", exchangeVariance) },
      businesses,
    },
    checks: businesses.flatMap(({ name, outcomes }) =>
      outcomes.map((one) => ({ ...one, message: `${name}: ${one.message}` })),
    ),
  };
}

export function groupStatements({ lines, businesses }: GroupMovement, closeCurrency: string): Statement[] {
  const own = businesses.flatMap(({ name: segment, currency, lines, converted }): Statement[] => [
    { template: NON_COVERED, segment, currency, lines },
    ...(converted
      ? [{ template: NON_COVERED, segment, currency: closeCurrency, isConverted: true, lines: converted }]
      : []),
  ]);
  return [{ template: GROUP_MCEV, currency: closeCurrency, lines }, ...own];
}

export function groupFrom(statements: readonly Statement[]): GroupMovement | undefined {
  const lines = statements.find(({ template }) => template.id === GROUP_MCEV.id)?.lines;
  const own = statements.filter(({ template }) => template.id === NON_COVERED.id);
  const businesses = [...groupBy(own, ({ segment }) => segment!)].map(([name, [local, other]]) => ({
    name,
    currency: local!.currency!,
    lines: local!.lines,
    converted: other?.lines,
  }));
  return lines && { lines, businesses };
}
