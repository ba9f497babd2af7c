// The JSON that users' scripts read. Keys may be added, and none may change.
import { type Column, type Figures, figuresAsText } from "../model/figures.js";
import type { Origin, Version } from "../model/provenance.js";
import { entry, keysOf, recordOf } from "../model/records.js";
import type { Check, Lines, SegmentMovement, Status, Step, Warning } from "../model/result.js";
import type { CountItem, ExceptionKind, RollForward } from "../model/roll-forward.js";
import type { Run } from "../model/run.js";
import { LINES, type LineId, type MovementLine } from "../model/template.js";
import { returnOnOpening } from "../movement/lines.js";
import type { Movement } from "./movement.js";

/** Amounts as text with two decimals, since a JSON number cannot hold every cent. */
export type FiguresJson = Record<Column, string>;

export interface StepJson extends FiguresJson {
  id: string;
  line: MovementLine;
  label: string;
  commentary?: string;
  shapley?: FiguresJson;
}

interface TemplateJson {
  lines: Record<LineId, FiguresJson>;
  /** Decimals, not annualised. Null unless the opening MCEV is positive. */
  return_on_opening: Record<"operating" | "total", string | null>;
}

interface RollForwardJson {
  counts: Record<CountItem, string>;
  exception_counts: Record<ExceptionKind, number>;
  exceptions: { policy_id: string; kind: ExceptionKind; detail: string }[];
}

interface SegmentJson extends TemplateJson {
  currency: string;
  steps: StepJson[];
  cash_flows: { item: string; expected: string; actual: string }[];
  roll_forward?: RollForwardJson;
}

export interface MovementJson {
  close: string;
  version: number;
  status: Status;
  currency: string;
  period: { from: string; to: string };
  total: TemplateJson;
  segments: Record<string, SegmentJson>;
  checks: Check[];
  warnings: Warning[];
  provenance: {
    product_version: string;
    result_hash: string;
    close: Origin;
    opening: Origin;
    closing: Origin;
  };
}

export interface ValueJson {
  run: string;
  date: string;
  segments: Record<string, FiguresJson & { currency: string }>;
  warnings: Warning[];
}

/** `stored` is false where that version was there already. */
type LoadedVersion = Version & { stored: boolean };

export interface LoadJson {
  runs: LoadedVersion[];
  close?: LoadedVersion;
}

function templateJson(lines: Lines): TemplateJson {
  return {
    lines: recordOf(LINES, (line) => figuresAsText(lines[line])),
    return_on_opening: {
      operating: returnOnOpening(lines, "operating_earnings")?.toDecimalPlaces(6).toFixed(6) ?? null,
      total: returnOnOpening(lines, "total_earnings")?.toDecimalPlaces(6).toFixed(6) ?? null,
    },
  };
}

function stepJson({ id, line, label, figures, commentary, shapley }: Step): StepJson {
  return {
    id,
    line,
    label,
    ...figuresAsText(figures),
    ...(commentary && { commentary }),
    ...(shapley && { shapley: figuresAsText(shapley) }),
  };
}

function rollForwardJson({ counts, exceptionCounts, exceptions }: RollForward): RollForwardJson {
  return {
    counts: recordOf(keysOf(counts), (item) => counts[item].toFixed()),
    exception_counts: exceptionCounts,
    exceptions: exceptions.map(({ policyId, kind, detail }) => ({ policy_id: policyId, kind, detail })),
  };
}

function segmentJson({ currency, lines, steps, cash, rollForward }: SegmentMovement): SegmentJson {
  return {
    currency,
    ...templateJson(lines),
    steps: steps.map(stepJson),
    cash_flows: cash.map(({ item, expected, actual }) => ({
      item,
      expected: expected.toFixed(2),
      actual: actual.toFixed(2),
    })),
    ...(rollForward && { roll_forward: rollForwardJson(rollForward) }),
  };
}

export function movementJson({ close, opening, closing, result, provenance }: Movement): MovementJson {
  const { productVersion, resultHash, ...origins } = provenance;
  return {
    close: close.name,
    version: provenance.close.version,
    status: result.status,
    currency: close.currency,
    period: { from: opening.date, to: closing.date },
    total: templateJson(result.total),
    segments: Object.fromEntries(result.segments.map((segment) => [segment.name, segmentJson(segment)])),
    checks: [...result.checks],
    warnings: [...result.warnings],
    provenance: { product_version: productVersion, result_hash: resultHash, ...origins },
  };
}

export function valueJson(
  run: Run,
  segments: readonly { name: string; figures: Figures; warnings: Warning[] }[],
): ValueJson {
  const entries = segments.map(
    ({ name, figures }) =>
      [name, { ...figuresAsText(figures), currency: entry(run.segments, name).currency }] as const,
  );
  return {
    run: run.name,
    date: run.date,
    segments: Object.fromEntries(entries),
    warnings: segments.flatMap(({ warnings }) => warnings),
  };
}

type Saved = Version & { isNew: boolean };

export function loadJson({ runs, close }: { runs: readonly Saved[]; close?: Saved }): LoadJson {
  const loaded = ({ name, version, hash, isNew }: Saved): LoadedVersion => ({
    name,
    version,
    hash,
    stored: isNew,
  });
  return { runs: runs.map(loaded), ...(close && { close: loaded(close) }) };
}
