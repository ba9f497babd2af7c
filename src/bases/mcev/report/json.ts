// The JSON that users' scripts read. Keys may be added, and none may change.
import type { Check, Status, Warning } from "../../../core/checks.js";
import type { LoadRecord, Origin, Reloaded, Signature, Version } from "../../../core/provenance.js";
import { entry, keysOf, recordOf } from "../../../core/records.js";
import type { Supersession } from "../../../core/supersession.js";
import { type CheckKind, kindOf } from "../../../movement/check-kinds.js";
import { type Close, type CloseSegment, RATE_NAMES, type RateName } from "../../../movement/close.js";
import { rateInWords } from "../../../movement/currency.js";
import { type FiguresText, figuresAsText } from "../../../movement/figures.js";
import {
  GROUP_LINES,
  GROUP_PARTS,
  type GroupColumn,
  type GroupLine,
  type GroupLines,
  type GroupMovement,
} from "../../../movement/group.js";
import { returnOnOpening, totalExchangeVariance } from "../../../movement/lines.js";
import type { Breakdown, Lines, SegmentMovement, StepMovement } from "../../../movement/result.js";
import type { CountItem, ExceptionKind, RollForward } from "../../../movement/roll-forward.js";
import { LINES, type LineId, type MovementLine } from "../../../movement/template.js";
import { type ExhibitsJson, exhibitsJson } from "../../../report/exhibits.js";
import type { Movement } from "../../../report/movement.js";

/** Amounts as text with two decimals, since a JSON number cannot hold every cent. A reported segment has only some. */
export type FiguresJson = FiguresText;

export interface StepJson extends FiguresJson {
  id: string;
  line: MovementLine;
  label: string;
  commentary?: string;
  shapley?: FiguresJson;
  /** Of MCEV, over all the orders. */
  shapley_range?: { min: string; max: string };
}

export type LinesJson = Record<LineId, FiguresJson>;

interface TemplateJson {
  lines: LinesJson;
  /** Decimals, not annualised. Null unless the opening MCEV is positive. */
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
  /** By dimension, for a modelled segment. */
  by?: Record<string, BreakdownJson>;
  /** In the close's currency, for a segment in another. */
  converted?: {
    currency: string;
    rates: Record<RateName, string>;
    lines: LinesJson;
    exchange_variance: FiguresJson;
  };
}

export interface MovementJson extends Supersession {
  close: string;
  version: number;
  status: Status;
  currency: string;
  period: { from: string; to: string };
  total: TemplateJson & { exchange_variance: FiguresJson };
  segments: Record<string, SegmentJson>;
  group?: GroupJson;
  exhibits: ExhibitsJson;
  /** By currency, for each but the close's own: the close's currency for one unit, and that rate said both ways. */
  exchange_rates: Record<string, Record<RateName, { rate: string; in_words: string }>>;
  checks: (Check & { kind: CheckKind })[];
  warnings: Warning[];
  provenance: {
    product_version: string;
    method_version: number;
    /** Null for a result of mcev 0.1.0. */
    node_version: string | null;
    result_hash: string;
    close: Origin;
    opening?: Origin;
    closing?: Origin;
    reloaded?: readonly Reloaded[];
    signatures: Signature[];
    reason?: string;
  };
}

/** `stored` is false where that version was there already. */
type LoadedVersion = Version & LoadRecord & { stored: boolean };

export interface LoadJson {
  runs: LoadedVersion[];
  close?: LoadedVersion;
}

export const linesJson = (lines: Lines): LinesJson => recordOf(LINES, (line) => figuresAsText(lines[line]));

function templateJson(lines: Lines): TemplateJson {
  return {
    lines: linesJson(lines),
    return_on_opening: {
      operating: returnOnOpening(lines, "operating_earnings")?.toDecimalPlaces(6).toFixed(6) ?? null,
      total: returnOnOpening(lines, "total_earnings")?.toDecimalPlaces(6).toFixed(6) ?? null,
    },
  };
}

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
    line,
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

function groupJson(group: GroupMovement): GroupJson {
  const amounts = (lines: GroupLines): GroupColumnJson["lines"] =>
    recordOf(GROUP_LINES, (line) => lines[line].toFixed(2));
  const column = ({ lines, exchangeVariance }: GroupColumn): GroupColumnJson => ({
    lines: amounts(lines),
    exchange_variance: exchangeVariance.toFixed(2),
  });
  const businesses = group.businesses.map(
    (one) =>
      [one.name, { currency: one.currency, lines: amounts(one.local), converted: column(one) }] as const,
  );
  return {
    ...recordOf(GROUP_PARTS, (part) => column(group[part])),
    businesses: Object.fromEntries(businesses),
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

export function movementJson({ close, result, provenance }: Movement): MovementJson {
  const { productVersion, resultHash, opening, closing, signatures, reason, reloaded } = provenance;
  return {
    close: close.name,
    version: provenance.close.version,
    status: result.status,
    ...provenance.supersession,
    currency: close.currency,
    period: { ...close.period },
    total: {
      ...templateJson(result.total),
      exchange_variance: figuresAsText(totalExchangeVariance(result.segments)),
    },
    segments: Object.fromEntries(
      result.segments.map((segment, index) => [
        segment.name,
        segmentJson(segment, close.segments[index]!.kind, close),
      ]),
    ),
    ...(result.group && { group: groupJson(result.group) }),
    exhibits: exhibitsJson(result.exhibits),
    exchange_rates: Object.fromEntries(
      [...close.fx].map(([other, rates]) => [
        other,
        recordOf(RATE_NAMES, (name) => ({
          rate: rates[name].toFixed(),
          in_words: rateInWords(other, close.currency, rates[name]),
        })),
      ]),
    ),
    checks: result.checks.map((check) => ({ ...check, kind: kindOf(check) })),
    warnings: [...result.warnings],
    provenance: {
      product_version: productVersion,
      method_version: provenance.methodVersion,
      node_version: provenance.nodeVersion ?? null,
      result_hash: resultHash,
      close: provenance.close,
      ...(opening && closing && { opening, closing }),
      ...(reloaded?.length && { reloaded }),
      signatures: [...signatures],
      ...(reason && { reason }),
    },
  };
}

type Saved = Version & LoadRecord & { isNew: boolean };

export function loadJson({ runs, close }: { runs: readonly Saved[]; close?: Saved }): LoadJson {
  const loaded = ({ name, version, hash, isNew, tables, warnings }: Saved): LoadedVersion => ({
    name,
    version,
    hash,
    stored: isNew,
    tables,
    warnings,
  });
  return { runs: runs.map(loaded), ...(close && { close: loaded(close) }) };
}
