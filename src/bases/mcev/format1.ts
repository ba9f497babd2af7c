// A result as format 1 hashed it. Signed closes depend on every key written here, so none may change.
import { recordOf } from "../../core/records.js";
import type { RowFigures, TableFigures } from "../../movement/figures.js";
import type { Result } from "../../movement/result.js";
import type { Statement } from "../../movement/statement.js";
import { type GroupMovement, businessAmount } from "./group.js";
import type { SegmentMovement, StepMovement } from "./result.js";
import { mcevTables } from "./statements.js";

const figures = ({ fs, rc, vif, mcev, pvfp, tvfog, fcrc, crnhr }: RowFigures): unknown => ({
  fs,
  rc,
  vif,
  mcev,
  pvfp,
  tvfog,
  fcrc,
  crnhr,
});

const LINE_KEYS = (
  "opening opening_adjustments adjusted_opening new_business expected_reference expected_excess transfers experience " +
  "assumption_changes other_operating operating_earnings economic other_non_operating total_earnings closing_adjustments closing"
).split(" ");

const GROUP_KEYS = (
  "opening opening_adjustments adjusted_opening operating_earnings non_operating_earnings total_earnings " +
  "other_movements unexplained closing_adjustments closing"
).split(" ");

const lines = (table: TableFigures): unknown => recordOf(LINE_KEYS, (line) => figures(table[line]!));

function step({
  id,
  row,
  label,
  reserveChange,
  commentary,
  shapley,
  shapleyRange,
  drivers,
  ...rest
}: StepMovement): unknown {
  return {
    ...{ id, line: row, label, figures: figures(rest.figures), reserveChange, commentary },
    shapley: shapley && figures(shapley),
    shapleyRange: shapleyRange && { min: shapleyRange.min, max: shapleyRange.max },
    drivers: drivers && {
      policies: drivers.policies.map((policy) => ({ id: policy.id, figures: figures(policy.figures) })),
      others: figures(drivers.others),
      cash: figures(drivers.cash),
    },
  };
}

function segment({
  name,
  currency,
  openingReserve,
  runOff,
  rollForward,
  converted,
  ...rest
}: SegmentMovement): unknown {
  return {
    ...{ name, currency, openingReserve, runOff, lines: lines(rest.lines), steps: rest.steps.map(step) },
    cash: rest.cash.map(({ item, expected, actual }) => ({ item, expected, actual })),
    exits: rest.exits.map(({ cause, expected, actual }) => ({ cause, expected, actual })),
    rollForward: rollForward && {
      counts: rollForward.counts,
      exceptionCounts: rollForward.exceptionCounts,
      exceptions: rollForward.exceptions.map(({ policyId, kind, detail }) => ({ policyId, kind, detail })),
    },
    breakdowns: rest.breakdowns.map(({ dimension, members, unallocated }) => ({
      dimension,
      members: members.map((member) => ({ name: member.name, lines: lines(member.lines) })),
      unallocated: lines(unallocated),
    })),
    converted: converted && {
      lines: lines(converted.lines),
      exchange_variance: figures(converted.exchange_variance),
      cents_lost: figures(converted.cents_lost),
      unexplained: figures(converted.unexplained),
    },
  };
}

function group({ lines: table, businesses }: GroupMovement): unknown {
  const column = (amount: (row: string) => unknown): object => ({
    lines: recordOf(GROUP_KEYS, amount),
    exchangeVariance: amount("exchange_variance"),
  });
  return {
    ...recordOf(["covered", "non_covered", "total"], (part) => column((row) => table[row]![part])),
    businesses: businesses.map((one) => ({
      name: one.name,
      currency: one.currency,
      local: recordOf(GROUP_KEYS, (row) => one.lines[row]!.amount),
      ...column((row) => businessAmount(one, row)),
    })),
  };
}

function exhibit({
  template: { id, title, note, columns, rows },
  segment: subject,
  currency,
  lines: table,
}: Statement): unknown {
  return {
    ...{ id, subject, title, currency, note },
    columns: columns.map(({ id, label, kind }) => ({ id, label, kind })),
    rows: rows.map(({ id, label, kind, sums, note }) => ({
      id,
      label,
      kind,
      sums,
      note,
      figures: table[id],
    })),
  };
}

export function format1Result(result: Result): unknown {
  const tables = mcevTables(result);
  return {
    status: tables.status,
    total: lines(tables.total),
    segments: tables.segments.map(segment),
    group: tables.group && group(tables.group),
    exhibits: tables.exhibits.map(exhibit),
    checks: tables.checks.map(({ id, segment, passed, message }) => ({ id, segment, passed, message })),
    warnings: tables.warnings.map(({ id, segment, message }) => ({ id, segment, message })),
  };
}
