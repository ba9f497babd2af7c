// What a close works out, on any basis: as statements for storing and comparing, and as tables for reading.
import type { Check, Status, Warning } from "../core/checks.js";
import { groupBy, recordOf } from "../core/records.js";
import { CONVERSION_ITEMS, type Conversion } from "./currency.js";
import { type RowFigures, type TableFigures, addFigures, balanceOf, nilLike } from "./figures.js";
import type { Detail, Statement, StatementStep } from "./statement.js";
import { type Template, hasMemo } from "./template.js";

interface Verdict {
  readonly status: Status;
  readonly checks: readonly Check[];
  readonly warnings: readonly Warning[];
}

export interface Result extends Verdict {
  /** The first is the movement's total. */
  readonly statements: readonly Statement[];
  /** The policies that did not roll forward as they should. */
  readonly exceptions: readonly Readonly<Record<"segment" | "policyId" | "kind" | "detail", string>>[];
}

/** A segment's movement in its own currency and, if that is foreign, in the close's. */
export interface SegmentTable {
  readonly name: string;
  readonly currency: string;
  readonly lines: TableFigures;
  readonly steps: readonly StatementStep[];
  readonly converted?: Conversion | undefined;
}

export interface ResultTables extends Verdict {
  readonly template: Template;
  readonly total: TableFigures;
  readonly segments: readonly SegmentTable[];
  readonly exhibits: readonly Statement[];
}

export function tablesIn({ statements, status, checks, warnings }: Result): ResultTables {
  const { template, lines: total } = statements[0]!;
  const own = statements.slice(1).filter((one) => one.template.id === template.id);
  const segments = [...groupBy(own, ({ segment }) => segment!)].map(([name, both]): SegmentTable => {
    const { currency, lines, steps = [] } = both.find(({ isConverted }) => !isConverted)!;
    const other = both.find(({ isConverted }) => isConverted)?.lines;
    const converted = other && {
      lines: other,
      ...recordOf(CONVERSION_ITEMS, (item) => other[item] ?? nilLike(balanceOf(template, other, "opening"))),
    };
    return { name, currency: currency!, lines, steps, converted };
  });
  const exhibits = statements.filter((one) => one.template.use === "exhibit");
  return { status, checks, warnings, template, total, segments, exhibits };
}

/** The movement's own statements: the total, and then each segment's. */
export function movementStatements(
  { template, total, segments }: Pick<ResultTables, "template" | "total" | "segments">,
  currency: string,
  detailsOf: (segment: number) => Detail[] = () => [],
): Statement[] {
  const own = segments.flatMap(({ name: segment, converted, ...table }, index): Statement[] => {
    const local = {
      template,
      segment,
      currency: table.currency,
      lines: table.lines,
      steps: table.steps,
      details: detailsOf(index),
    };
    if (!converted) return [local];
    const { lines, ...memos } = converted;
    const shown = Object.fromEntries(Object.entries(memos).filter(([id]) => hasMemo(template, id)));
    return [local, { template, segment, currency, isConverted: true, lines: { ...lines, ...shown } }];
  });
  return [{ template, currency, lines: total }, ...own];
}

/** A segment's table in the close's currency. */
export const contribution = ({ lines, converted }: SegmentTable): TableFigures => converted?.lines ?? lines;

/** The step `unexplained`, which is nil on a basis that has no such step. */
export function unexplainedOf(
  template: Template,
  { lines, steps }: Pick<SegmentTable, "lines" | "steps">,
): RowFigures {
  return (
    steps.find(({ id }) => id === "unexplained")?.figures ?? nilLike(balanceOf(template, lines, "opening"))
  );
}

/** A memo of some segments together, in the close's currency. */
export function totalMemo(
  { template, segments }: Pick<ResultTables, "template" | "segments">,
  memo: "unexplained" | "exchange_variance",
): RowFigures {
  const local = (segment: SegmentTable): RowFigures =>
    memo === "unexplained" ? unexplainedOf(template, segment) : nilLike(unexplainedOf(template, segment));
  return addFigures(segments.map((segment) => segment.converted?.[memo] ?? local(segment)));
}
