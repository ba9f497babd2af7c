import type { Worksheet } from "exceljs";
import { longDate } from "../../core/calendar.js";
import type { Check } from "../../core/checks.js";
import { formatAmount } from "../../core/money.js";
import { versionedName } from "../../core/provenance.js";
import { COLUMN_WORDING, type Figures, TEMPLATE_COLUMNS } from "../../movement/figures.js";
import { returnOnOpening } from "../../movement/lines.js";
import type { ClosedPeriod } from "../../movement/periods/closed-period.js";
import type { Lines } from "../../movement/result.js";
import { type Cell, address, amountCell, inCents, percentCell, right } from "../excel/cells.js";
import type { PlacedChart } from "../excel/package.js";
import { Sheet } from "../excel/sheet.js";
import type { Movement } from "../movement.js";
import { UNITS, type UnitName } from "../units.js";
import { EXCHANGE_VARIANCE, type Figured, UNEXPLAINED } from "./currency-sheet.js";
import { type Block, type Grid, ROUNDING_NOTE, type Source, figureCells, writeLines } from "./lines.js";

const CHART_ROWS = 22;
const MOST_CHECKS_SHOWN = 4;

/** The sixteen lines in one currency, and the cells that they add up. */
export interface Statement {
  readonly currency: string;
  readonly lines: Lines;
  readonly unexplained: Figures;
  readonly exchangeVariance?: Figures | undefined;
  readonly parts: readonly Figured[];
  /** The comparative. */
  readonly prior?: Lines | undefined;
}

/** The total, or one segment. A foreign segment has a second statement, in the close's currency. */
export interface Template {
  readonly title: string;
  readonly statements: readonly Statement[];
  readonly failedChecks: readonly Check[];
  /** Whether it covers a segment whose new business the product values. */
  readonly isModelled: boolean;
}

/** With its first statement, which is the one that its chart shows. */
export interface WrittenTemplate extends Template, Statement {
  readonly figured: Figured;
  /** Its last statement's. */
  readonly inCloseCurrency: Figured;
  readonly worksheet: Worksheet;
  readonly chartArea: PlacedChart["area"];
}

function returnCell(
  { columns, first }: Grid,
  lines: Lines,
  block: Block,
  line: "operating_earnings" | "total_earnings",
): Cell {
  const [earnings, opening] = [line, "opening" as const].map((id) =>
    address(first + columns.length - 1, block.row(id)),
  );
  return {
    ...percentCell(0, 1),
    value: returnOnOpening(lines, line)?.toNumber() ?? "n/a",
    formula: `IF(${opening}>0,${earnings}/${opening},"n/a")`,
    align: "right",
  };
}

function writeStatement(
  grid: Grid,
  { lines, unexplained, exchangeVariance, parts, prior }: Statement,
): Figured {
  const { sheet, unit, columns, first } = grid;
  const total = (cellOf: (part: Figured) => string | undefined): string | undefined => {
    const cells = parts.flatMap((part) => cellOf(part) ?? []);
    return cells.length > 1 ? inCents(cells.join("+")) : cells[0];
  };
  const memo = (label: string, figures: Figures, key: "unexplained" | "exchangeVariance"): Source => {
    const row = sheet.add(
      [label, ...figureCells(grid, figures, (column) => total((part) => part[key]?.(column)))],
      "ruled",
    );
    return (column) => sheet.reference(first + columns.indexOf(column), row);
  };

  const block = writeLines(grid, {
    lines,
    source: (line) => (column) => total((part) => part.line(line, column)),
    beside: prior && ((line) => [{ ...amountCell(prior[line].mcev, unit), look: "muted" }]),
  });
  sheet.skip();
  const figured = {
    line: block.line,
    unexplained: memo(UNEXPLAINED, unexplained, "unexplained"),
    ...(exchangeVariance && {
      exchangeVariance: memo(EXCHANGE_VARIANCE, exchangeVariance, "exchangeVariance"),
    }),
  };
  const blanks = columns.slice(1).map(() => "");
  sheet.add(
    ["Operating return on opening MCEV", ...blanks, returnCell(grid, lines, block, "operating_earnings")],
    "ruled",
  );
  sheet.add(
    ["Total return on opening MCEV", ...blanks, returnCell(grid, lines, block, "total_earnings")],
    "ruled",
  );
  return figured;
}

function writeFailedChecks(sheet: Sheet, failed: readonly Check[]): void {
  if (!failed.length) return;
  sheet.skip();
  for (const { message } of failed.slice(0, MOST_CHECKS_SHOWN)) sheet.paragraph(message, "bad");
  if (failed.length > MOST_CHECKS_SHOWN)
    sheet.paragraph(`And ${failed.length - MOST_CHECKS_SHOWN} more, on the Checks sheet.`, "bad");
}

function priorNote(prior: ClosedPeriod, { lines, prior: before, currency }: Statement): string {
  const { from, to } = prior.close.period;
  const gap = lines.opening.mcev.minus(before!.closing.mcev);
  return [
    `The prior period is ${versionedName(prior)}, ${longDate(from)} to ${longDate(to)}.`,
    ...(prior.result.status === "reconciled" ? [] : ["It did not pass its own checks."]),
    ...(gap.isZero()
      ? []
      : [`This opening differs from its closing by ${formatAmount(gap)} ${currency}: see mcev reconcile.`]),
  ].join(" ");
}

export function writeTemplateSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  template: Template,
): WrittenTemplate {
  const { title, statements, failedChecks, isModelled } = template;
  const columns = TEMPLATE_COLUMNS.filter((column) => statements[0]!.lines.opening[column]);
  const prior = statements[0]!.prior && movement.prior;
  const headings = [
    ...columns.map((column) => COLUMN_WORDING[column]),
    ...(prior ? ["Prior period\nMCEV"] : []),
  ];
  const sheet = new Sheet(worksheet, movement, {
    title,
    unit,
    currency: statements.map(({ currency }) => currency).join(", then "),
    widths: [62 + 15 * (TEMPLATE_COLUMNS.length - columns.length), ...headings.map(() => 15)],
    headings: ["", ...headings.map(right)],
    orientation: "portrait",
  });
  const grid: Grid = { sheet, unit, columns, first: 2 };
  const written = statements.map((statement) => {
    if (statements.length > 1) sheet.section(`In ${statement.currency}${UNITS[unit].suffix}`);
    return writeStatement(grid, statement);
  });
  writeFailedChecks(sheet, failedChecks);

  sheet.skip();
  const { new_business: when } = movement.close.options;
  const basis = `Modelled new business is valued at ${when === "point_of_sale" ? "the point of sale, on the opening" : `the closing date on the ${when}`} basis. `;
  sheet.paragraph(`${isModelled ? basis : ""}Returns are for the period, and are not annualised.`);
  if (prior) sheet.paragraph(priorNote(prior, statements[0]!));
  if (columns.length < TEMPLATE_COLUMNS.length)
    sheet.paragraph("The other columns are not shown, as a reported table does not give them.");
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
  sheet.skip();

  const chartArea = { top: sheet.next - 1, bottom: sheet.next - 1 + CHART_ROWS, right: sheet.columns };
  worksheet.pageSetup.fitToHeight = 1;
  return {
    ...template,
    ...statements[0]!,
    figured: written[0]!,
    inCloseCurrency: written.at(-1)!,
    worksheet,
    chartArea,
  };
}
