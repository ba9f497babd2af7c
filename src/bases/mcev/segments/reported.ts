// A reported segment: each printed row is a step, and what they fail to reach is unexplained.
import type { Outcome } from "../../../core/checks.js";
import { Decimal, ZERO, formatAmount, sum } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import type { ReportedRow, ReportedSettings } from "../../../movement/close.js";
import { subtractFigures } from "../../../movement/figures.js";
import type { StepMovement } from "../result.js";
import { type StepHeading, UNEXPLAINED } from "../steps/common-steps.js";
import {
  COLUMN_WORDING,
  type Column,
  type Figures,
  type LineId,
  type Lines,
  TEMPLATE_COLUMNS,
  VALUE_PARTS,
  columnsOf,
  isMovement,
  isSubtotal,
  linesOf,
} from "../template.js";

export interface ReportedBridge {
  readonly kind: "reported";
  readonly segment: ReportedSettings;
  readonly lines: Lines;
  readonly steps: readonly StepMovement[];
  /** A reported segment is in neither run. */
  readonly opening?: never;
  readonly closing?: never;
}

const givenParts = ({ rows }: ReportedSettings): Column[] =>
  VALUE_PARTS.filter((part) => rows.some(({ printed }) => printed[part]));

/** MCEV is FS + RC + VIF where the table has all three, and else the printed total. */
function figuresOfRow(segment: ReportedSettings, { printed }: ReportedRow): Figures {
  const parts = givenParts(segment);
  const figures = recordOf(parts, (part) => printed[part] ?? ZERO);
  return {
    ...figures,
    mcev: parts.length === VALUE_PARTS.length ? sum(Object.values(figures)) : (printed.mcev ?? ZERO),
  };
}

export function reportedSteps(segment: ReportedSettings): (StepHeading & StepMovement)[] {
  const formula = "The row as it was reported, times the table's unit.";
  return segment.rows.flatMap((row) =>
    isMovement(row.line)
      ? [{ id: row.id, row: row.line, label: row.label, formula, figures: figuresOfRow(segment, row) }]
      : [],
  );
}

export function bridgeReported(segment: ReportedSettings): ReportedBridge {
  const { rows, commentary } = segment;
  const stated = (line: "opening" | "closing"): Figures =>
    figuresOfRow(
      segment,
      rows.find((row) => row.line === line)!,
    );
  const movements = reportedSteps(segment);
  const unexplained = subtractFigures(stated("closing"), linesOf(stated("opening"), movements).closing);
  const steps = [...movements, { ...UNEXPLAINED, figures: unexplained }].map(
    ({ id, row, label, figures }) => ({ id, row, label, figures, commentary: commentary.get(id) }),
  );
  return { kind: "reported", segment, lines: linesOf(stated("opening"), steps), steps };
}

interface Difference {
  readonly row: ReportedRow;
  readonly column: Column;
  readonly printed: Decimal;
  readonly cast: Decimal;
}

const sizeOf = ({ printed, cast }: Difference): Decimal => printed.minus(cast).abs();

/** The power of ten that the table is rounded to, which is then the least that it can be out by. */
function roundingOf({ rows }: ReportedSettings): number {
  const amounts = rows.flatMap(({ printed }) => Object.values(printed));
  let unit = 1;
  while (unit < 1e12 && amounts.every((amount) => amount!.mod(10 * unit).isZero())) unit *= 10;
  return unit;
}

function limitWording(segment: ReportedSettings, size: Decimal): string {
  const unit = roundingOf(segment);
  const mayBeRounding = size.gt(segment.tolerance) && size.lte(3 * unit) && segment.tolerance.lt(unit);
  const advice = mayBeRounding
    ? `; the table seems rounded to ${formatAmount(unit)}, so set a tolerance for it`
    : "";
  return `tolerance ${formatAmount(segment.tolerance)}${advice}`;
}

/** One failure for each row that is out, or one pass for them all. */
function castingChecks(
  segment: ReportedSettings,
  id: string,
  of: string,
  differences: readonly Difference[],
): Outcome[] {
  const rows = [...new Set(differences.map(({ row }) => row))];
  const failures = rows.flatMap((row) => {
    const out = differences.filter((one) => one.row === row && sizeOf(one).gt(segment.tolerance));
    if (!out.length) return [];
    const figures = out.map(
      ({ column, printed, cast }) =>
        `${COLUMN_WORDING[column]} of ${formatAmount(printed)} where ${of} come to ${formatAmount(cast)}`,
    );
    const limit = limitWording(segment, Decimal.max(...out.map(sizeOf)));
    return [
      {
        id,
        passed: false,
        message: `"${row.label}" (row ${row.row}) prints ${figures.join(", and ")} ${segment.currency} (${limit})`,
      },
    ];
  });
  if (failures.length || !rows.length) return failures;
  const largest = Decimal.max(...differences.map(sizeOf));
  return [
    {
      id,
      passed: true,
      message: `the ${rows.length} printed ${id.replace("_", " ")}s differ from ${of} by at most ${formatAmount(largest)} ${segment.currency} (${limitWording(segment, largest)})`,
    },
  ];
}

function rowTotals(segment: ReportedSettings): Difference[] {
  if (givenParts(segment).length < VALUE_PARTS.length) return [];
  return segment.rows.flatMap((row) => {
    // A subtotal may be printed in the total column alone.
    const isPartial =
      isSubtotal(row.line) && row.line !== "closing" && VALUE_PARTS.some((part) => !row.printed[part]);
    return row.printed.mcev && !isPartial
      ? [{ row, column: "mcev" as const, printed: row.printed.mcev, cast: figuresOfRow(segment, row).mcev }]
      : [];
  });
}

function subtotals({ segment, lines, steps }: ReportedBridge): Difference[] {
  const cast = linesOf(
    lines.opening,
    steps.filter(({ id }) => id !== UNEXPLAINED.id),
  );
  return segment.rows
    .filter(({ line }) => isSubtotal(line) && line !== "closing")
    .flatMap((row) =>
      TEMPLATE_COLUMNS.flatMap((column) =>
        row.printed[column]
          ? [{ row, column, printed: row.printed[column], cast: cast[row.line as LineId][column]! }]
          : [],
      ),
    );
}

function unexplainedCheck({ segment, steps }: ReportedBridge): Outcome {
  const { figures } = steps.at(-1)!;
  const largest = Decimal.max(...columnsOf(figures).map((column) => figures[column]!.abs()));
  const amounts = columnsOf(figures).map(
    (column) => `${COLUMN_WORDING[column]} ${formatAmount(figures[column]!)}`,
  );
  const closing = segment.rows.find(({ line }) => line === "closing")!;
  return {
    id: "unexplained",
    passed: largest.lte(segment.tolerance),
    message: `unexplained, "${closing.label}" (row ${closing.row}) less the opening value and the movements, is ${amounts.join(", ")} ${segment.currency} (${limitWording(segment, largest)})`,
  };
}

export function reportedChecks(bridge: ReportedBridge): Outcome[] {
  const { segment } = bridge;
  return [
    unexplainedCheck(bridge),
    ...castingChecks(segment, "row_total", "the parts", rowTotals(segment)),
    ...castingChecks(segment, "subtotal", "the rows", subtotals(bridge)),
  ];
}
