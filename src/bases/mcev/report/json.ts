// The JSON that users' scripts read. Keys may be added, and none may change.
import type { Decimal } from "../../../core/money.js";
import { entry, keysOf, recordOf } from "../../../core/records.js";
import type { Close, CloseSegment } from "../../../movement/close.js";
import { figuresAsText } from "../../../movement/figures.js";
import { totalMemo } from "../../../movement/result.js";
import { RATE_NAMES, type RateName } from "../../../movement/template.js";
import { type CloseJson, closeJson, returnsJson, tableJson } from "../../../report/json.js";
import { GROUP_LINES, GROUP_PARTS, type GroupLine, type GroupMovement, businessAmount } from "../group.js";
import type { CountItem, ExceptionKind, RollForward } from "../policies/policy-counts.js";
import type { Breakdown, McevMovement, SegmentMovement, StepMovement } from "../result.js";
import {
  type Column,
  type Figures,
  type LineId,
  type Lines,
  MCEV,
  type MovementLine,
  movementLine,
} from "../template.js";

/** Amounts as text with two decimals, since a JSON number cannot hold every cent. A reported segment has only some. */
export type FiguresJson = Partial<Record<Column, string>> & { mcev: string };

export interface StepJson extends FiguresJson {
  id: string;
  line: MovementLine;
  label: string;
  commentary?: string;
  shapley?: FiguresJson;
  /** The step's least and greatest MCEV over all the orders. */
  shapley_range?: { min: string; max: string };
}

export type LinesJson = Record<LineId, FiguresJson>;

interface TemplateJson {
  lines: LinesJson;
  /** Returns as decimals, not annualised. They are null unless the opening MCEV is positive. */
  return_on_opening: Record<"operating" | "total", string | null>;
}

interface RollForwardJson {
  counts: Record<CountItem, string>;
  exception_counts: Record<ExceptionKind, number>;
  exceptions: { policy_id: string; kind: ExceptionKind; detail: string }[];
}

interface BreakdownJson {
  members: Record<string, { lines: LinesJson }>;
  unallocated: { lines: LinesJson };
}

interface GroupColumnJson {
  lines: Record<GroupLine, string>;
  exchange_variance: string;
}

interface GroupJson extends Record<(typeof GROUP_PARTS)[number], GroupColumnJson> {
  /** Each non-covered business in its own currency, and in the close's. */
  businesses: Record<
    string,
    { currency: string; lines: GroupColumnJson["lines"]; converted: GroupColumnJson }
  >;
}

interface SegmentJson extends TemplateJson {
  kind: CloseSegment["kind"];
  currency: string;
  steps: StepJson[];
  cash_flows: { item: string; expected: string; actual: string }[];
  roll_forward?: RollForwardJson;
  /** The breakdowns by dimension, for a segment valued from policies. */
  by?: Record<string, BreakdownJson>;
  /** A foreign segment in the close's currency. */
  converted?: {
    currency: string;
    rates: Record<RateName, string>;
    lines: LinesJson;
    exchange_variance: FiguresJson;
  };
}

export interface MovementJson extends CloseJson {
  total: TemplateJson & { exchange_variance: FiguresJson };
  segments: Record<string, SegmentJson>;
  group?: GroupJson;
}

const linesJson = (lines: Lines): LinesJson => tableJson(MCEV, lines) as LinesJson;

const templateJson = (lines: Lines): TemplateJson => ({
  lines: linesJson(lines),
  return_on_opening: returnsJson(MCEV, lines),
});

function stepJson({
  id,
  row: line,
  label,
  figures,
  commentary,
  shapley,
  shapleyRange: range,
}: StepMovement): StepJson {
  return {
    id,
    line: movementLine(line),
    label,
    ...figuresAsText(figures),
    ...(commentary && { commentary }),
    ...(shapley && { shapley: figuresAsText(shapley) }),
    ...(range && { shapley_range: { min: range.min.toFixed(2), max: range.max.toFixed(2) } }),
  };
}

function rollForwardJson({ counts, exceptionCounts, exceptions }: RollForward): RollForwardJson {
  return {
    counts: recordOf(keysOf(counts), (item) => counts[item].toFixed()),
    exception_counts: exceptionCounts,
    exceptions: exceptions.map(({ policyId, kind, detail }) => ({ policy_id: policyId, kind, detail })),
  };
}

function breakdownJson({ members, unallocated }: Breakdown): BreakdownJson {
  return {
    members: Object.fromEntries(members.map(({ name, lines }) => [name, { lines: linesJson(lines) }])),
    unallocated: { lines: linesJson(unallocated) },
  };
}

function groupJson({ lines, businesses }: GroupMovement): GroupJson {
  const column = (amount: (row: string) => Decimal): GroupColumnJson => ({
    lines: recordOf(GROUP_LINES, (line) => amount(line).toFixed(2)),
    exchange_variance: amount("exchange_variance").toFixed(2),
  });
  const own = businesses.map((one) => {
    const local = recordOf(GROUP_LINES, (line) => one.lines[line]!.amount!.toFixed(2));
    return [
      one.name,
      { currency: one.currency, lines: local, converted: column((row) => businessAmount(one, row)) },
    ] as const;
  });
  return {
    ...recordOf(GROUP_PARTS, (part) => column((row) => lines[row]![part]!)),
    businesses: Object.fromEntries(own),
  };
}

function segmentJson(segment: SegmentMovement, kind: CloseSegment["kind"], close: Close): SegmentJson {
  const { currency, lines, steps, cash, rollForward, breakdowns, converted } = segment;
  return {
    kind,
    currency,
    ...templateJson(lines),
    steps: steps.map(stepJson),
    cash_flows: cash.map(({ item, expected, actual }) => ({
      item,
      expected: expected.toFixed(2),
      actual: actual.toFixed(2),
    })),
    ...(rollForward && { roll_forward: rollForwardJson(rollForward) }),
    ...(kind === "modelled" && {
      by: Object.fromEntries(breakdowns.map((one) => [one.dimension, breakdownJson(one)])),
    }),
    ...(converted && {
      converted: {
        currency: close.currency,
        rates: recordOf(RATE_NAMES, (rate) => entry(close.fx, currency)[rate].toFixed()),
        lines: linesJson(converted.lines),
        exchange_variance: figuresAsText(converted.exchange_variance),
      },
    }),
  };
}

export function mcevJson(movement: McevMovement): MovementJson {
  const { close, result } = movement;
  const segments = result.segments.map(
    (one, index) => [one.name, segmentJson(one, close.segments[index]!.kind, close)] as const,
  );
  return closeJson(movement, {
    total: {
      ...templateJson(result.total),
      exchange_variance: figuresAsText(totalMemo(result, "exchange_variance") as Figures),
    },
    segments: Object.fromEntries(segments),
    ...(result.group && { group: groupJson(result.group) }),
  });
}
