import type { Workbook, Worksheet } from "exceljs";
import { groupBy, keysOf } from "../../../../core/records.js";
import { listsOf } from "../../../../movement/close.js";
import { isVifPart } from "../../../../movement/figures.js";
import { totalExchangeVariance, totalUnexplained, unexplainedOf } from "../../../../movement/lines.js";
import { MOST_TERMS } from "../../../../report/excel/cells.js";
import { emptyWorkbook, finishPackage } from "../../../../report/excel/package.js";
import { SheetNames } from "../../../../report/excel/sheet-names.js";
import type { Movement } from "../../../../report/movement.js";
import { type UnitName, unitFor } from "../../../../report/units.js";
import { writeChartDataSheet } from "../../../../report/workbook/chart-data-sheet.js";
import { writeChecksSheet } from "../../../../report/workbook/checks-sheet.js";
import { type Figured, writeCurrencySheet } from "../../../../report/workbook/currency-sheet.js";
import { EXHIBIT_SHEETS, writeExhibitSheets } from "../../../../report/workbook/exhibit-sheets.js";
import { writeProvenanceSheet } from "../../../../report/workbook/provenance-sheet.js";
import { writeSegmentListSheet } from "../../../../report/workbook/segment-list-sheet.js";
import { writeSegmentsSheet } from "../../../../report/workbook/segments-sheet.js";
import { writeStepsSheet } from "../../../../report/workbook/steps-sheet.js";
import { type Template, writeTemplateSheet } from "../../../../report/workbook/template-sheet.js";
import { writeAssumptionsSheet } from "./assumptions-sheet.js";
import { shownBreakdowns, writeBreakdownSheet } from "./breakdown-sheet.js";
import { writeCashSheet } from "./cash-sheet.js";
import { writeGroupSheet } from "./group-sheet.js";
import { writePoliciesSheet } from "./policies-sheet.js";
import { hasVifParts, writeVifSheet } from "./vif-sheet.js";

/** The sheets in order, each with whether this close has anything to put on it. */
function contents({ close, runs, result: { segments, group } }: Movement) {
  return {
    before: { Movement: true, Group: Boolean(group), Segments: segments.length > 1 },
    after: {
      Steps: true,
      VIF: segments.some(hasVifParts),
      Currency: segments.some(({ converted }) => converted),
      Breakdown: segments.some((segment) => shownBreakdowns(segment).length),
      "Cash flows":
        segments.some(({ cash }) => cash.length) ||
        close.segments.some((segment) => listsOf(segment).capitalFlows.length),
    },
    last: {
      Assumptions: Boolean(runs),
      Checks: true,
      Policies: segments.some(({ rollForward }) => rollForward),
      Provenance: true,
      "Chart data": true,
    },
  };
}

function addSheets<Name extends string>(
  workbook: Workbook,
  wanted: Record<Name, boolean>,
): Partial<Record<Name, Worksheet>> {
  return Object.fromEntries(
    keysOf(wanted).flatMap((name) => (wanted[name] ? [[name, workbook.addWorksheet(name)]] : [])),
  ) as Partial<Record<Name, Worksheet>>;
}

function segmentTemplates({
  close,
  result,
  prior,
}: Movement): (index: number, local: Figured, inCloseCurrency: Figured) => Template {
  const earlier = groupBy(prior?.result.segments ?? [], ({ name }) => name);
  const failed = groupBy(
    result.checks.filter(({ passed }) => !passed),
    ({ segment }) => segment,
  );
  return (index, local, inCloseCurrency) => {
    const segment = result.segments[index]!;
    const { name, currency, lines, converted } = segment;
    const before = earlier.get(name)?.find((one) => one.currency === currency);
    const second = converted && {
      ...converted,
      prior: prior?.close.currency === close.currency ? before?.converted?.lines : undefined,
      currency: close.currency,
      exchangeVariance: converted.exchange_variance,
      parts: [inCloseCurrency],
    };
    return {
      title: `Analysis of movement in MCEV: ${name}`,
      statements: [
        { currency, lines, unexplained: unexplainedOf(segment), parts: [local], prior: before?.lines },
        ...(second ? [second] : []),
      ],
      failedChecks: failed.get(name) ?? [],
      isModelled: Boolean(segment.rollForward),
    };
  };
}

function totalTemplate(
  { close, prior, result: { total, segments, checks, group } }: Movement,
  parts: readonly Figured[],
): Template {
  const exchangeVariance = segments.some(({ converted }) => converted)
    ? totalExchangeVariance(segments)
    : undefined;
  return {
    title: `Analysis of movement in MCEV${group ? " of covered business" : ""}`,
    statements: [
      {
        currency: close.currency,
        lines: total,
        prior: prior?.close.currency === close.currency ? prior.result.total : undefined,
        unexplained: totalUnexplained(segments),
        exchangeVariance,
        parts,
      },
    ],
    failedChecks: checks.filter(({ passed }) => !passed),
    isModelled: segments.some(({ rollForward }) => rollForward),
  };
}

/** Figures are entered once, on the Steps and VIF sheets. Every total is a formula that leads back to them. */
export async function movementWorkbook(movement: Movement, units?: UnitName): Promise<Uint8Array> {
  const { total, segments, group } = movement.result;
  const unit =
    units ?? unitFor(Math.max(...[total.opening, total.closing].map(({ mcev }) => mcev.abs().toNumber())));

  const workbook = emptyWorkbook("Analysis of movement in MCEV", movement.close.period.to);
  const { before, after, last } = contents(movement);
  const front = addSheets(workbook, before);
  const names = new SheetNames([...keysOf({ ...before, ...after, ...last }), ...EXHIBIT_SHEETS]);
  const segmentSheets = segments.map(({ name }) => workbook.addWorksheet(names.take(name)));
  const detail = addSheets(workbook, after);
  const exhibitCharts = writeExhibitSheets((name) => workbook.addWorksheet(name), movement, unit);
  const sheets = { ...detail, ...addSheets(workbook, last) };

  const vif = sheets.VIF && writeVifSheet(sheets.VIF, movement, unit);
  const local = writeStepsSheet(sheets.Steps!, movement, vif?.blocks ?? []).map((steps, index): Figured => {
    const blockOf = (column: Parameters<Figured["line"]>[1]): typeof steps =>
      isVifPart(column) ? vif!.blocks[index]! : steps;
    return {
      line: (line, column) => blockOf(column).line(line, column),
      unexplained: (column) => blockOf(column).step("unexplained", column),
    };
  });
  const converted = sheets.Currency ? writeCurrencySheet(sheets.Currency, movement, local) : local;

  const templateOf = segmentTemplates(movement);
  const bySegment = segmentSheets.map((sheet, index) =>
    writeTemplateSheet(sheet, movement, unit, templateOf(index, local[index]!, converted[index]!)),
  );
  const parts = bySegment.map(({ inCloseCurrency }) => inCloseCurrency);
  const listed =
    segments.length > MOST_TERMS
      ? [writeSegmentListSheet(front.Segments!, movement, unit, { templates: parts, workings: converted })]
      : undefined;
  vif?.writeTotal(listed ?? converted);
  const covered = writeTemplateSheet(
    front.Movement!,
    movement,
    unit,
    totalTemplate(movement, listed ?? parts),
  );

  if (front.Group && group) writeGroupSheet(front.Group, movement, unit, group, covered);
  if (front.Segments && !listed) writeSegmentsSheet(front.Segments, movement, unit, parts);
  if (sheets.Breakdown) writeBreakdownSheet(sheets.Breakdown, movement, unit, local);
  if (sheets["Cash flows"]) writeCashSheet(sheets["Cash flows"], movement);
  if (sheets.Assumptions && movement.runs) writeAssumptionsSheet(sheets.Assumptions, movement, movement.runs);
  if (sheets.Policies) writePoliciesSheet(sheets.Policies, movement);
  writeChecksSheet(sheets.Checks!, movement);
  writeProvenanceSheet(sheets.Provenance!, movement);

  const templates = [covered, ...bySegment];
  const charts = writeChartDataSheet(sheets["Chart data"]!, movement, unit, templates);
  return finishPackage(workbook, [
    ...exhibitCharts,
    ...templates.map(({ worksheet, chartArea }, index) => ({
      sheetId: worksheet.id,
      area: chartArea,
      chart: charts[index]!,
    })),
  ]);
}
