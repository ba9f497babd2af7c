// An MCEV result's tables as statements, and back. The workings behind the steps have small templates of their own.
import { Decimal } from "../../core/money.js";
import { entry, groupBy, keysOf, recordOf } from "../../core/records.js";
import type { RowFigures, TableFigures } from "../../movement/figures.js";
import { type Result, type SegmentTable, movementStatements, tablesIn } from "../../movement/result.js";
import { type Detail, type Statement, entriesOf } from "../../movement/statement.js";
import {
  type Template,
  type TemplateColumn,
  columnsLabelled,
  rowsLabelled,
} from "../../movement/template.js";
import { POLICY_ITEMS, itemWording } from "../../valuation/run/ledger.js";
import { groupFrom, groupStatements } from "./group.js";
import { COUNT_WORDING, EXCEPTION_WORDING } from "./policies/policy-counts.js";
import type { Breakdown, McevTables, SegmentMovement, StepMovement } from "./result.js";
import { type FullFigures, LINES, type Lines, MCEV } from "./template.js";

const workings = (
  id: string,
  title: string,
  rows: Record<string, string>,
  columns: readonly TemplateColumn[],
): Template => ({
  id,
  use: "workings",
  title,
  rows: rowsLabelled(rows),
  columns,
});

const AMOUNT = columnsLabelled({ amount: "Amount" });
const EXPERIENCE = { expected: "Expected", actual: "Actual" };
const CASH_ITEMS = [...POLICY_ITEMS, "investment_income"] as const;

const RESERVE = workings("reserve", "Reserves", { opening: "Opening", change: "Change" }, AMOUNT);
const SHAPLEY = workings(
  "shapley",
  "Steps over all their orders",
  { mean: "Mean", least: "Least", greatest: "Greatest" },
  MCEV.columns,
);
export const DRIVERS = workings(
  "drivers",
  "The parts of each step",
  { policy: "Policy", other_policies: "Other policies", cash: "Cash" },
  MCEV.columns,
);
const CASH = workings(
  "cash_experience",
  "Cash flows",
  recordOf(CASH_ITEMS, itemWording),
  columnsLabelled(EXPERIENCE),
);
const EXITS = workings(
  "exit_experience",
  "Exits",
  { deaths: "Deaths", lapses: "Lapses" },
  columnsLabelled(EXPERIENCE, "number"),
);
const RUN_OFF = workings("run_off", "Distributable earnings", { earnings: "Earnings" }, AMOUNT);
const COUNTS = workings(
  "policy_count",
  "Policies",
  COUNT_WORDING,
  columnsLabelled({ count: "Count" }, "number"),
);
const EXCEPTIONS = workings(
  "exception_count",
  "Exceptions",
  EXCEPTION_WORDING,
  columnsLabelled({ count: "Records" }, "number"),
);

export const WORKINGS = [RESERVE, SHAPLEY, DRIVERS, CASH, EXITS, RUN_OFF, COUNTS, EXCEPTIONS];

function workingsOf(segment: SegmentMovement): Statement[] {
  const { name, currency, steps, openingReserve, cash, exits, runOff, rollForward } = segment;
  const statement = (template: Template, lines: TableFigures, details: Detail[] = []): Statement => ({
    template,
    segment: name,
    currency: template.columns[0]!.kind === "amount" ? currency : undefined,
    lines,
    details: details.filter(({ figures }) => Object.values(figures).some(Boolean)),
  });
  const counts = (all: Readonly<Record<string, Decimal | number>> = {}): TableFigures =>
    recordOf(Object.keys(all), (row) => ({ count: new Decimal(all[row]!) }));
  return [
    statement(
      RESERVE,
      { opening: { amount: openingReserve } },
      steps.map(({ id, reserveChange }) => ({ row: "change", step: id, figures: { amount: reserveChange } })),
    ),
    statement(
      SHAPLEY,
      {},
      steps.flatMap(({ id: step, shapley = {}, shapleyRange }) => [
        { row: "mean", step, figures: shapley },
        { row: "least", step, figures: { mcev: shapleyRange?.min } },
        { row: "greatest", step, figures: { mcev: shapleyRange?.max } },
      ]),
    ),
    statement(
      DRIVERS,
      {},
      steps.flatMap(({ id: step, drivers }) => [
        ...(drivers?.policies ?? []).map(({ id, figures }) => ({
          row: "policy",
          step,
          dimensions: { policy_id: id },
          figures,
        })),
        { row: "other_policies", step, figures: drivers?.others ?? {} },
        { row: "cash", step, figures: drivers?.cash ?? {} },
      ]),
    ),
    statement(CASH, Object.fromEntries(cash.map(({ item, ...figures }) => [item, figures]))),
    statement(EXITS, Object.fromEntries(exits.map(({ cause, ...figures }) => [cause, figures]))),
    statement(
      RUN_OFF,
      {},
      runOff.map((amount, index) => ({
        row: "earnings",
        dimensions: { year: `${index + 1}` },
        figures: { amount },
      })),
    ),
    statement(COUNTS, counts(rollForward?.counts)),
    statement(EXCEPTIONS, counts(rollForward?.exceptionCounts)),
  ].filter((one) => entriesOf(one).length);
}

const breakdownDetails = ({ breakdowns }: SegmentMovement): Detail[] =>
  breakdowns.flatMap(({ dimension, members, unallocated }) =>
    [...members, { name: null, lines: unallocated }].flatMap(({ name, lines }) =>
      LINES.map((row) => ({ row, dimensions: { [dimension]: name }, figures: lines[row] })),
    ),
  );

export function mcevResult(tables: McevTables, currency: string): Result {
  const { status, checks, warnings, segments, group, exhibits } = tables;
  const statements = [
    ...movementStatements(tables, currency, (index) => breakdownDetails(segments[index]!)),
    ...segments.flatMap(workingsOf),
    ...(group ? groupStatements(group, currency) : []),
    ...exhibits,
  ];
  const exceptions = segments.flatMap(({ name, rollForward }) =>
    (rollForward?.exceptions ?? []).map((one) => ({ segment: name, ...one })),
  );
  return { status, checks, warnings, statements, exceptions };
}

function breakdownsFrom(details: readonly Detail[]): Breakdown[] {
  const linesFrom = (own: readonly Detail[]): Lines<FullFigures> =>
    Object.fromEntries(own.map(({ row, figures }) => [row, figures])) as Lines<FullFigures>;
  return [...groupBy(details, ({ dimensions }) => Object.keys(dimensions!)[0]!)].map(([dimension, own]) => {
    const byMember = groupBy(own, ({ dimensions }) => dimensions![dimension] ?? null);
    const members = [...byMember].flatMap(([name, rows]) =>
      name === null ? [] : { name, lines: linesFrom(rows) },
    );
    return { dimension, members, unallocated: linesFrom(entry(byMember, null)) };
  });
}

function segmentFrom(
  table: SegmentTable,
  own: readonly Statement[],
  exceptions: Result["exceptions"],
): SegmentMovement {
  const of = ({ id }: Template): Statement | undefined =>
    own.find(({ template, isConverted }) => template.id === id && !isConverted);
  const details = groupBy(
    [RESERVE, SHAPLEY, DRIVERS].flatMap((template) => of(template)?.details ?? []),
    ({ step }) => step,
  );
  const steps = table.steps.map((step): StepMovement => {
    const rows = groupBy(details.get(step.id) ?? [], ({ row }) => row);
    const at = (row: string): RowFigures | undefined => rows.get(row)?.[0]?.figures;
    const policies = (rows.get("policy") ?? []).map(({ dimensions, figures }) => ({
      id: dimensions!.policy_id!,
      figures,
    }));
    return {
      ...step,
      reserveChange: at("change")?.amount,
      shapley: at("mean"),
      shapleyRange: at("mean") && { min: at("least")!.mcev, max: at("greatest")!.mcev },
      drivers: at("cash") && { policies, others: at("other_policies"), cash: at("cash") },
    } as StepMovement;
  });
  const experience = (template: Template, key: "item" | "cause"): unknown[] =>
    Object.entries(of(template)?.lines ?? {}).map(([row, figures]) => ({ [key]: row, ...figures }));
  const count = (template: Template, row: string): Decimal => of(template)!.lines[row]!.count!;
  return {
    ...table,
    steps,
    openingReserve: of(RESERVE)?.lines.opening?.amount,
    cash: experience(CASH, "item"),
    exits: experience(EXITS, "cause"),
    runOff: (of(RUN_OFF)?.details ?? []).map(({ figures }) => figures.amount!),
    rollForward: of(COUNTS) && {
      counts: recordOf(keysOf(COUNT_WORDING), (item) => count(COUNTS, item)),
      exceptionCounts: recordOf(keysOf(EXCEPTION_WORDING), (kind) => count(EXCEPTIONS, kind).toNumber()),
      exceptions: exceptions.map(({ policyId, kind, detail }) => ({ policyId, kind, detail })),
    },
    breakdowns: breakdownsFrom(of(MCEV)?.details ?? []),
  } as unknown as SegmentMovement;
}

export function mcevTables(result: Result): McevTables {
  const tables = tablesIn(result);
  const statements = groupBy(result.statements, ({ segment }) => segment);
  const exceptions = groupBy(result.exceptions, ({ segment }) => segment);
  return {
    ...tables,
    total: tables.total as Lines,
    segments: tables.segments.map((table) =>
      segmentFrom(table, entry(statements, table.name), exceptions.get(table.name) ?? []),
    ),
    group: groupFrom(result.statements),
  };
}
