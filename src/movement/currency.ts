// A table in the close's currency. Each row converts at the rate that its template states. The exchange variance is
// computed from the rates, and is not what is left over.
import type { Outcome } from "../core/checks.js";
import { Decimal, ZERO, formatAmount, toCents } from "../core/money.js";
import {
  type RowFigures,
  type TableFigures,
  addFigures,
  balanceOf,
  castColumns,
  castRows,
  figuresLike,
  mainFigure,
  nilLike,
  subtractFigures,
} from "./figures.js";
import {
  type RateName,
  type Template,
  type TemplateRow,
  balanceRow,
  columnIn,
  rowIn,
  withoutMainLabel,
} from "./template.js";

/** The close's currency for one unit of another. */
export type ExchangeRates = Readonly<Record<RateName, Decimal>>;

/** The memos of a converted table. The variance is within one of its rows, and holds the cents lost. */
export const CONVERSION_ITEMS = ["exchange_variance", "cents_lost", "unexplained"] as const;

export interface Conversion<
  Shape extends RowFigures = RowFigures,
  Table = TableFigures<Shape>,
> extends Readonly<Record<(typeof CONVERSION_ITEMS)[number], Shape>> {
  readonly lines: Table;
}

/** The memo rows that a template needs in order to be converted, given the row that takes the variance. */
export const exchangeMemos = (within: string): TemplateRow[] => [
  { id: "exchange_variance", label: "Foreign exchange variance", role: "memo", within },
  { id: "cents_lost", label: "Cents lost in converting", role: "memo", within },
];

/** "Unexplained, included in other operating variance" */
export function memoLabel(template: Template, id: string): string {
  const { label, within } = rowIn(template, id);
  return `${label}, included in ${rowIn(template, within!).label.toLowerCase()}`;
}

/** "1 USD = 0.88 EUR, and 1 EUR = 1.1364 USD". Said both ways, a rate that is upside down is plain to a reader. */
export function rateInWords(from: string, to: string, rate: Decimal): string {
  return `1 ${from} = ${rate.toFixed()} ${to}, and 1 ${to} = ${new Decimal(1).div(rate).toSignificantDigits(5).toFixed()} ${from}`;
}

/** Sums follow from their converted parts, so that the converted row still casts. */
function atRate<Shape extends RowFigures>(template: Template, figures: Shape, rate: Decimal): Shape {
  const each = figuresLike([figures], (column) => {
    const { convertsWith } = columnIn(template, column);
    const other = (convertsWith && figures[convertsWith]) || ZERO;
    return toCents(figures[column]!.plus(other).times(rate)).minus(toCents(other.times(rate)));
  });
  return castColumns(template, each);
}

/** The fewest rows that hold all of the closing value that converts at one rate. */
export function rowsAtRate(template: Template, rate: RateName): TemplateRow[] {
  const within = (row: TemplateRow): TemplateRow[] =>
    row.rate && row.role !== "closing" ? [row] : row.sums!.flatMap((part) => within(rowIn(template, part)));
  return within(balanceRow(template, "closing")).filter((row) => row.rate === rate);
}

/** The exchange variance on what converts at the opening rate, and on what converts at the average rate. */
export function exchangeVariances<Shape extends RowFigures>(
  template: Template,
  lines: TableFigures<Shape>,
  rates: ExchangeRates,
): { rate: RateName; rows: TemplateRow[]; label: string; figures: Shape }[] {
  return (["opening", "average"] as const).map((rate) => {
    const rows = rowsAtRate(template, rate);
    const held = addFigures([
      nilLike(balanceOf(template, lines, "opening")),
      ...rows.map(({ id }) => lines[id]!),
    ]);
    const what = rows.length === 1 ? withoutMainLabel(template, rows[0]!.label) : `Rows at the ${rate} rate`;
    const figures = atRate(template, held, rates.closing.minus(rates[rate]));
    return { rate, rows, label: `${what} × (closing − ${rate} rate)`, figures };
  });
}

export function convertTable<Shape extends RowFigures>(
  template: Template,
  lines: TableFigures<Shape>,
  unexplained: Shape,
  rates: ExchangeRates,
): Conversion<Shape> {
  const atItsRate = ({ id, rate }: TemplateRow): Shape => atRate(template, lines[id]!, rates[rate!]);
  const computed = addFigures(exchangeVariances(template, lines, rates).map(({ figures }) => figures));
  const reached = addFigures([balanceOf(template, castRows(template, atItsRate), "closing"), computed]);
  const cents_lost = subtractFigures(atItsRate(balanceRow(template, "closing")), reached);
  const exchange_variance = addFigures([computed, cents_lost]);
  const { within } = rowIn(template, "exchange_variance");
  return {
    lines: castRows(template, (row) =>
      addFigures([atItsRate(row), ...(row.id === within ? [exchange_variance] : [])]),
    ),
    exchange_variance,
    cents_lost,
    unexplained: atRate(template, unexplained, rates.average),
  };
}

/** Half a cent on each of six amounts, in each of fifteen conversions. */
const MOST_LOST = new Decimal("0.45");

export function exchangeCheck(
  template: Template,
  { exchange_variance, cents_lost }: Conversion,
  currency: string,
): Outcome {
  const lost = Decimal.max(...Object.values(cents_lost).map((amount) => amount!.abs()));
  return {
    id: "exchange_variance",
    passed: lost.lte(MOST_LOST),
    message:
      `the exchange variance is ${formatAmount(mainFigure(template, exchange_variance))} ${currency}. As computed from the rates, it reaches ` +
      `the converted closing value within ${formatAmount(lost)} (${formatAmount(MOST_LOST)} allowed for rounding)`,
  };
}
