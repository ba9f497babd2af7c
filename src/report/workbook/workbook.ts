// The workbook of a close on any basis. Figures are entered once, beside their steps, and every total is a formula
// that leads back to them.
import type { Worksheet } from "exceljs";
import { groupBy } from "../../core/records.js";
import { SIDES } from "../../movement/close.js";
import { balanceOf, mainFigure } from "../../movement/figures.js";
import { type ResultTables, totalMemo, unexplainedOf } from "../../movement/result.js";
import { MOST_TERMS } from "../excel/cells.js";
import { emptyWorkbook, finishPackage } from "../excel/package.js";
import { SheetNames } from "../excel/sheet-names.js";
import type { Movement } from "../movement.js";
import { type UnitName, unitFor } from "../units.js";
import { writeChartDataSheet } from "./chart-data-sheet.js";
import { writeChecksSheet } from "./checks-sheet.js";
import { writeCurrencySheet } from "./currency-sheet.js";
import { type ExhibitPage, writeExhibitSheet } from "./exhibit-sheets.js";
import { hasParts, writePartsSheet } from "./parts-sheet.js";
import { type Setting, writeProvenanceSheet } from "./provenance-sheet.js";
import type { FigureSources } from "./rows.js";
import { writeSegmentListSheet, writeSegmentsSheet } from "./segments-sheet.js";
import { type BelowSteps, writeStepsSheet } from "./steps-sheet.js";
import { type TemplatePage, writeTemplateSheet } from "./template-sheet.js";

/** A sheet that only one basis has. Its name is kept from segments even where it is not shown. */
export interface OwnSheet {
  readonly name: string;
  readonly after: "Movement" | "Currency" | "the exhibits" | "Checks";
  readonly isShown: boolean;
  write(
    worksheet: Worksheet,
    written: { unit: UnitName; total: FigureSources; segments: readonly FigureSources[] },
  ): void;
}

/** What a basis may add to the workbook. */
export interface WorkbookExtras {
  readonly totalTitle?: string | undefined;
  /** A note beneath the table of the segments with these places in the result. */
  readonly note?: (segments: readonly number[]) => string | undefined;
  readonly belowSteps?: BelowSteps;
  readonly sheets?: readonly OwnSheet[];
  /** The pages of exhibits, by the name of their sheet. */
  readonly pages?: Readonly<Record<string, ExhibitPage>>;
  /** Adds to the settings that Provenance lists. */
  readonly settings?: (common: readonly Setting[]) => Setting[];
}

function segmentPages(
  { close, result, prior }: Movement,
  { note }: WorkbookExtras,
): (index: number, local: FigureSources, other: FigureSources) => TemplatePage {
  const earlier = groupBy(prior?.result.segments ?? [], ({ name }) => name);
  const failed = groupBy(
    result.checks.filter(({ passed }) => !passed),
    ({ segment }) => segment,
  );
  return (index, local, inCloseCurrency) => {
    const segment = result.segments[index]!;
    const { name, currency, lines, converted } = segment;
    const before = earlier.get(name)?.find((one) => one.currency === currency);
    const first = {
      currency,
      lines,
      unexplained: unexplainedOf(result.template, segment),
      parts: [local],
      prior: before?.lines,
    };
    const second = converted && {
      ...converted,
      currency: close.currency,
      parts: [inCloseCurrency],
      prior: prior?.close.currency === close.currency ? before?.converted?.lines : undefined,
    };
    return {
      title: `${result.template.title}: ${name}`,
      tables: second ? [first, second] : [first],
      failedChecks: failed.get(name) ?? [],
      note: note?.([index]),
    };
  };
}

function totalPage(
  { close, prior, result }: Movement,
  extras: WorkbookExtras,
  parts: readonly FigureSources[],
): TemplatePage {
  const table = {
    currency: close.currency,
    lines: result.total,
    prior: prior?.close.currency === close.currency ? prior.result.total : undefined,
    unexplained: totalMemo(result, "unexplained"),
    exchange_variance: result.segments.some(({ converted }) => converted)
      ? totalMemo(result, "exchange_variance")
      : undefined,
    parts,
  };
  return {
    title: extras.totalTitle ?? result.template.title,
    tables: [table],
    failedChecks: result.checks.filter(({ passed }) => !passed),
    note: extras.note?.([...result.segments.keys()]),
  };
}

/** The pages that have any exhibit, under their sheets' names. */
function exhibitPages(
  { exhibits }: ResultTables,
  laidOut: Readonly<Record<string, ExhibitPage>>,
  names: SheetNames,
): [string, ExhibitPage][] {
  const titles = new Map(exhibits.map(({ template: { id, title } }) => [id, title]));
  const others = [...titles].filter(
    ([id]) => !Object.values(laidOut).some((page) => page.exhibits.includes(id)),
  );
  return [
    ...Object.entries(laidOut).filter(
      ([, page]) => !page.isHidden && page.exhibits.some((id) => titles.has(id)),
    ),
    ...others.map(([id, title]): [string, ExhibitPage] => [names.take(title), { title, exhibits: [id] }]),
  ];
}

const COMMON_SHEETS = ["Movement", "Segments", "Steps", "Currency", "Checks", "Provenance", "Chart data"];

export async function movementWorkbook(
  movement: Movement,
  extras: WorkbookExtras,
  units?: UnitName,
): Promise<Uint8Array> {
  const { template, total, segments } = movement.result;
  const { sheets = [], pages = {} } = extras;
  const balances = SIDES.map((end) =>
    mainFigure(template, balanceOf(template, total, end))
      .abs()
      .toNumber(),
  );
  const unit = units ?? unitFor(Math.max(...balances));
  const apart = template.columns.filter(({ partsApart }) => partsApart);
  const names = new SheetNames([
    ...COMMON_SHEETS,
    ...apart.map(({ label }) => label),
    ...sheets.map(({ name }) => name),
    ...Object.keys(pages),
  ]);

  // The sheets are added in the order in which they are read, and then written in the order of their formulas.
  const workbook = emptyWorkbook(template.title, movement.close.period.to);
  const add = (name: string): Worksheet => workbook.addWorksheet(name);
  const addOwn = (after: OwnSheet["after"]): [OwnSheet, Worksheet][] =>
    sheets.filter((own) => own.isShown && own.after === after).map((own) => [own, add(own.name)]);
  const [totalSheet, own] = [add("Movement"), addOwn("Movement")];
  const overview = segments.length > 1 && add("Segments");
  const segmentSheets = segments.map(({ name }) => add(names.take(name)));
  const steps = add("Steps");
  const parts = apart
    .filter((column) => segments.some((segment) => hasParts(template, column, segment)))
    .map((column) => writePartsSheet(add(column.label), movement, unit, column));
  const local = writeStepsSheet(steps, movement, parts, extras.belowSteps);
  const converted = segments.some((one) => one.converted)
    ? writeCurrencySheet(add("Currency"), movement, local)
    : local;
  own.push(...addOwn("Currency"));
  const exhibitCharts = exhibitPages(movement.result, pages, names).flatMap(([name, page]) =>
    writeExhibitSheet(add(name), movement, unit, page),
  );
  own.push(...addOwn("the exhibits"));
  writeChecksSheet(add("Checks"), movement);
  own.push(...addOwn("Checks"));
  writeProvenanceSheet(add("Provenance"), movement, extras.settings);

  const pageOf = segmentPages(movement, extras);
  const bySegment = segmentSheets.map((sheet, index) =>
    writeTemplateSheet(sheet, movement, unit, pageOf(index, local[index]!, converted[index]!)),
  );
  const addends = bySegment.map(({ inCloseCurrency }) => inCloseCurrency);
  const listed = overview &&
    segments.length > MOST_TERMS && [
      writeSegmentListSheet(overview, movement, unit, { pages: addends, workings: converted }),
    ];
  if (overview && !listed) writeSegmentsSheet(overview, movement, unit, addends);
  for (const sheet of parts) sheet.writeTotal(listed || converted);
  const written = [
    writeTemplateSheet(totalSheet, movement, unit, totalPage(movement, extras, listed || addends)),
    ...bySegment,
  ];
  for (const [sheet, worksheet] of own)
    sheet.write(worksheet, { unit, total: written[0]!.sources, segments: local });

  const charts = writeChartDataSheet(add("Chart data"), movement, unit, written);
  return finishPackage(workbook, [
    ...exhibitCharts,
    ...written.map(({ worksheet, chartArea }, index) => ({
      sheetId: worksheet.id,
      area: chartArea,
      chart: charts[index]!,
    })),
  ]);
}
