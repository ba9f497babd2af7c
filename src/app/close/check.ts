import { planDisclosures } from "../../bases/disclosures.js";
import { bridgeChecks } from "../../bases/mcev/checks/checks.js";
import { commentaryOn } from "../../bases/mcev/checks/review.js";
import { scenarioTests } from "../../bases/mcev/checks/scenario-tests.js";
import {
  accountsExhibit,
  standardErrors,
  totalErrors,
} from "../../bases/mcev/disclosures/account-exhibits.js";
import { distributableEarnings } from "../../bases/mcev/disclosures/earnings.js";
import { groupMovement } from "../../bases/mcev/group.js";
import type { SegmentMovement } from "../../bases/mcev/result.js";
import { breakdownCheck } from "../../bases/mcev/segments/breakdown.js";
import { isValued } from "../../bases/mcev/segments/bridge.js";
import { cashExperience, exitExperience } from "../../bases/mcev/segments/modelled-period.js";
import { mcevResult } from "../../bases/mcev/statements.js";
import { type Lines, MCEV } from "../../bases/mcev/template.js";
import { repeatWarning } from "../../bases/mcev/warnings/new-business-warnings.js";
import {
  bridgeWarnings,
  classificationWarnings,
  dimensionWarnings,
  sameCurveWarnings,
} from "../../bases/mcev/warnings/warnings.js";
import { type Check, type Warning, aboutRun, aboutSegment, statusOf } from "../../core/checks.js";
import { entry } from "../../core/records.js";
import { type Close, SIDES } from "../../movement/close.js";
import { convertTable, exchangeCheck } from "../../movement/currency.js";
import { exchangeWarnings } from "../../movement/exchange-warnings.js";
import { addTables } from "../../movement/figures.js";
import { type Result, contribution, totalMemo, unexplainedOf } from "../../movement/result.js";
import type { Statement } from "../../movement/statement.js";
import { rowIn } from "../../movement/template.js";
import type { StoredClose } from "../../store/closes/read-close.js";
import { accountProducts } from "../../valuation/products/registry.js";
import type { Session } from "../session.js";
import type { CloseInputs } from "./read.js";
import type { Traced } from "./trace.js";

function movementOf(bridge: Traced, { fx }: Close): SegmentMovement {
  const {
    segment: { name, currency },
    lines,
    steps,
    breakdowns,
  } = bridge;
  const [rates, closing] = [fx.get(currency), bridge.closing];
  const period = bridge.kind === "modelled" ? bridge.segment : undefined;
  return {
    name,
    currency,
    lines,
    steps: steps.map((step) => ({
      ...step,
      commentary: commentaryOn(bridge.segment, step),
      drivers: bridge.trace?.drivers.get(step.id),
    })),
    openingReserve: isValued(bridge) ? bridge.openingReserve : undefined,
    exits: period ? exitExperience(period) : [],
    runOff: closing ? distributableEarnings(closing) : [],
    breakdowns,
    cash: period ? cashExperience(period) : [],
    rollForward: period?.rollForward,
    converted:
      rates &&
      (convertTable(MCEV, lines, unexplainedOf(MCEV, bridge), rates) as SegmentMovement["converted"]),
  };
}

function checksOf(bridge: Traced, { name, breakdowns, converted }: SegmentMovement, close: Close): Check[] {
  return aboutSegment(name, [
    ...bridgeChecks(bridge, close.options),
    ...(isValued(bridge) ? breakdowns.map((breakdown) => breakdownCheck(bridge, breakdown)) : []),
    ...(bridge.trace ? [bridge.trace.check] : []),
    ...(converted ? [exchangeCheck(MCEV, converted, close.currency)] : []),
  ]);
}

function runWarnings({ opening, closing }: NonNullable<StoredClose["runs"]>): Warning[] {
  const isFromTable = (currency: string): boolean =>
    closing.origin.sources.some(({ keys }) => keys.includes(`economics.${currency}.curve`));
  return [
    ...dimensionWarnings(opening.run, closing.run),
    ...sameCurveWarnings(opening.run, closing.run, isFromTable),
  ];
}

function warningsOf({ stored, segments }: CloseInputs, bridges: readonly Traced[]): Warning[] {
  const { close, runs, loadWarnings } = stored;
  return [
    ...(runs ? SIDES.flatMap((side) => aboutRun(`the ${side} run`, runs[side].loadWarnings)) : []),
    ...loadWarnings,
    ...bridges.flatMap((bridge, index) => {
      const { repeats } = segments[index]!;
      return aboutSegment(bridge.segment.name, [
        ...(repeats ? [repeatWarning(repeats)] : []),
        ...bridgeWarnings(bridge, close.options),
      ]);
    }),
    ...(runs ? runWarnings(runs) : []),
    ...classificationWarnings(close.options),
    ...exchangeWarnings(close),
  ];
}

/** Tests the scenarios of each currency that an account product uses. */
function testScenarios({ runs }: StoredClose): ReturnType<typeof scenarioTests>[] {
  return (runs ? SIDES : []).flatMap((side) => {
    const { economics, segments } = runs![side].run;
    const used = new Set(
      [...segments.values()]
        .filter((segment) => accountProducts(segment).length)
        .map(({ currency }) => currency),
    );
    return [...used].flatMap((currency) =>
      entry(economics, currency).scenarios ? [scenarioTests(entry(economics, currency), currency, side)] : [],
    );
  });
}

function simulationExhibits({ currency, fx }: Close, bridges: readonly Traced[], total: Lines): Statement[] {
  const valued = bridges.filter(isValued);
  return [
    ...totalErrors(valued, currency, {
      rate: ({ segment }, line) => fx.get(segment.currency)?.[rowIn(MCEV, line).rate!].toNumber() ?? 1,
      tvfog: (line) => ({ tvfog: total[line].tvfog }),
    }),
    ...valued.flatMap(standardErrors),
    ...valued.flatMap((bridge) => (bridge.kind === "modelled" ? accountsExhibit(bridge) : [])),
  ];
}

/** The check stage: converts and adds up the bridges, makes the disclosures, and judges them all. */
export function check(session: Session, inputs: CloseInputs, bridges: readonly Traced[]): Promise<Result> {
  const { stored, runner } = inputs;
  const { close } = stored;
  return session.stage("check", async () => {
    const segments = bridges.map((bridge) => movementOf(bridge, close));
    const total = addTables(MCEV, segments.map(contribution)) as Lines;
    const wider = close.nonCovered.length
      ? groupMovement(close, total, totalMemo({ template: MCEV, segments }, "exchange_variance").mcev!)
      : undefined;
    const tests = testScenarios(stored);
    const disclosed = await runner.run(planDisclosures({ close, bridges, movements: segments, total }));
    const checks = [
      ...bridges.flatMap((bridge, index) => checksOf(bridge, segments[index]!, close)),
      ...tests.flatMap((test) => test.checks),
      ...disclosed.checks,
      ...(wider?.checks ?? []),
    ];
    const tables = {
      template: MCEV,
      status: statusOf(checks),
      total,
      segments,
      group: wider?.group,
      exhibits: [
        ...simulationExhibits(close, bridges, total),
        ...tests.map(({ exhibit }) => exhibit),
        ...disclosed.exhibits,
      ],
      checks,
      warnings: [
        ...warningsOf(inputs, bridges),
        ...tests.flatMap((test) => test.warnings),
        ...disclosed.warnings,
      ],
    };
    return mcevResult(tables, close.currency);
  });
}
