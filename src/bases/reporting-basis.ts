// A reporting basis is one folder beside this file, and one line of the registry.
import type { z } from "zod";
import { type Outcome, aboutSegment, statusOf } from "../core/checks.js";
import { type Decimal, toCents } from "../core/money.js";
import type { BasisSegment, Close } from "../movement/close.js";
import { type ExchangeRates, convertTable, exchangeCheck } from "../movement/currency.js";
import { exchangeWarnings } from "../movement/exchange-warnings.js";
import {
  type RowFigures,
  addTables,
  castColumns,
  castSteps,
  figuresLike,
  subtractFigures,
} from "../movement/figures.js";
import {
  type Result,
  type SegmentTable,
  contribution,
  movementStatements,
  unexplainedOf,
} from "../movement/result.js";
import type { Statement } from "../movement/statement.js";
import { type Step, runSteps } from "../movement/step.js";
import type { Template } from "../movement/template.js";
import { type CloseJson, standardJson } from "../report/json.js";
import type { Movement } from "../report/movement.js";
import type { SegmentExtras } from "../report/walkthrough/segment.js";
import type { StepExtras, StepSource } from "../report/walkthrough/step.js";
import type { WalkthroughExtras } from "../report/walkthrough/walkthrough.js";
import type { WorkbookExtras } from "../report/workbook/workbook.js";

/** What a basis may add to the reports that every close has. */
export interface BasisReports {
  readonly json: CloseJson;
  readonly walkthrough: WalkthroughExtras;
  /** Loaded late, since exceljs is slow to load. */
  readonly workbook: () => Promise<WorkbookExtras>;
}

/** How a basis takes one segment from its opening to its closing figures, given that segment's keys in close.yaml. */
export interface SegmentRules<
  Keys extends z.ZodRawShape = z.ZodRawShape,
  State = unknown,
  Settings = z.output<z.ZodObject<Keys>>,
> {
  /** Each key must give an amount, or plain data made of text, numbers and amounts. */
  readonly keys: Keys;
  opening(settings: Settings): State;
  readonly steps: readonly Step<State, Settings>[];
  /** A state under the template's columns, unrounded. A column that is a sum is left out. */
  figuresOf(state: State): RowFigures;
  checks(table: SegmentTable, settings: Settings, tolerance: Decimal): Outcome[];
  exhibits?(table: SegmentTable, settings: Settings): Statement[];
}

export interface ReportingBasis {
  /** The value of `basis` in close.yaml. */
  readonly id: string;
  readonly template: Template;
  /** MCEV has none, since it values whole runs. The stages of app/close take it through its steps. */
  readonly rules?: SegmentRules;
  reports?(movement: Movement, result: Result): Promise<BasisReports>;
  /** Leaves out of a stored and a re-performed result what another release may give differently with no fault. */
  comparable?(results: readonly [Result, Result], mayRound: boolean): [Result, Result];
}

/** Checks that the rules' keys, states and steps fit one another, so that the engine need not know their types. */
export const segmentRules = <Keys extends z.ZodRawShape, State>(
  rules: SegmentRules<Keys, State>,
): SegmentRules => rules as unknown as SegmentRules;

function segmentTable(
  template: Template,
  rules: SegmentRules,
  segment: BasisSegment,
  rates: ExchangeRates | undefined,
): SegmentTable {
  const { name, currency, settings, commentary } = segment;
  // Each state is rounded once, and a step is the difference of two, so every table casts to the cent.
  const states = runSteps(rules.steps, rules.opening(settings), settings).map((state) => {
    const figures = rules.figuresOf(state);
    return castColumns(
      template,
      figuresLike([figures], (column) => toCents(figures[column]!)),
    );
  });
  const steps = rules.steps.map(({ id, row, label }, index) => ({
    ...{ id, row, label, commentary: commentary.get(id) },
    figures: subtractFigures(states[index + 1]!, states[index]!),
  }));
  const lines = castSteps(template, states[0]!, steps);
  return {
    name,
    currency,
    lines,
    steps,
    converted: rates && convertTable(template, lines, unexplainedOf(template, { lines, steps }), rates),
  };
}

/** Works out a close on a basis that has rules for a segment. */
export function resultByRules(template: Template, rules: SegmentRules, close: Close): Result {
  const given = close.basis!.segments;
  const segments = given.map((segment) =>
    segmentTable(template, rules, segment, close.fx.get(segment.currency)),
  );
  const checks = segments.flatMap((table, index) =>
    aboutSegment(table.name, [
      ...rules.checks(table, given[index]!.settings, given[index]!.tolerance),
      ...(table.converted ? [exchangeCheck(template, table.converted, close.currency)] : []),
    ]),
  );
  const statements = [
    ...movementStatements(
      { template, segments, total: addTables(template, segments.map(contribution)) },
      close.currency,
    ),
    ...segments.flatMap((table, index) => rules.exhibits?.(table, given[index]!.settings) ?? []),
  ];
  return { status: statusOf(checks), statements, checks, warnings: exchangeWarnings(close), exceptions: [] };
}

export function standardReports(movement: Movement, rules: SegmentRules | undefined): BasisReports {
  const sources = movement.provenance.close.sources.map((source): StepSource => ({ ...source, of: "close" }));
  const segment = (index: number): SegmentExtras => {
    const { currency, steps } = movement.result.segments[index]!;
    const step = (place: number): StepExtras => ({
      formula: rules?.steps.find(({ id }) => id === steps[place]!.id)?.formula,
      sources,
    });
    return { description: `In ${currency}.`, opening: "From the segment's keys in the close.", step };
  };
  return { json: standardJson(movement), walkthrough: { segment }, workbook: () => Promise.resolve({}) };
}
