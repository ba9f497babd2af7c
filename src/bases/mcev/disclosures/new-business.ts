// New business from the point of sale, by product.
import { ZERO } from "../../../core/money.js";
import { entry, groupBy } from "../../../core/records.js";
import { type Given, type RowDraft, exhibitOf } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import type { TemplateColumn } from "../../../movement/template.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import { type Assumptions, withProducts } from "../../../valuation/assumptions.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import { type Book, totalOf } from "../../../valuation/policies/book.js";
import { atSale, projectSale, saleBasis } from "../../../valuation/policies/sale.js";
import type { ModelledProjection } from "../../../valuation/project.js";
import { standardError } from "../../../valuation/scenarios/market.js";
import { valueProjection } from "../../../valuation/vif.js";
import { figuresOf, stateOf } from "../segments/state.js";
import type { FullFigures } from "../template.js";
import {
  atMonthStarts,
  discounted,
  distributable,
  inRealWorld,
  ratesAtNil,
  realWorldView,
  soleRate,
} from "./real-world.js";

export interface Sale {
  readonly sold: Book;
  readonly assumptions: Assumptions;
  readonly projection: ModelledProjection;
  /** The value of the sale is the VIF of these figures. */
  readonly figures: FullFigures;
  readonly error: number | undefined;
}

export function valueAtSale(book: Book, given: Assumptions): Sale {
  const [sold, assumptions] = [atSale(book), saleBasis(given)];
  const projection = projectSale(sold, assumptions);
  const { total: tvfog, batches } = timeValue(sold, assumptions);
  return {
    sold,
    assumptions,
    projection,
    figures: figuresOf(stateOf(ZERO, { ...valueProjection(projection, assumptions), tvfog })),
    error: batches.length ? standardError(batches) : undefined,
  };
}

/** A column for each product and, where there are several, one for them all. */
export function salesByProduct(book: Book, assumptions: Assumptions): (TemplateColumn & { sale: Sale })[] {
  const products = [...groupBy(book, ({ product }) => product)].map(([name, own]) => ({
    id: name,
    label: name,
    kind: "amount" as const,
    sale: valueAtSale(own, assumptions),
  }));
  // No product's name ends in a space.
  const id = products.some((one) => one.id === "total") ? "total " : "total";
  return products.length > 1
    ? [...products, { id, label: "All", kind: "amount", sale: valueAtSale(book, assumptions) }]
    : products;
}

/** The present value of premiums, before reinsurance. Each premium falls at the start of its month. */
export function premiumValue(
  { sold, assumptions }: Sale,
  discount?: Float64Array,
  isRealWorld: boolean = false,
): number {
  const gross = withProducts(assumptions, (product) => ({ ...product, reinsurance: undefined }));
  const { months, cash } = projectSale(sold, gross, 1, isRealWorld ? realWorldView(assumptions) : undefined);
  return atMonthStarts(discount ?? stepRates(months, assumptions).discount, cash.premiums);
}

/** The years until cumulative earnings are never again below nil. */
function payback(earnings: Float64Array): number | undefined {
  let [cumulative, lastShort] = [0, 0];
  earnings.forEach((amount, t) => (cumulative += amount) < -0.005 && (lastShort = t + 1));
  return lastShort === earnings.length ? undefined : Math.round(lastShort / 0.12) / 100;
}

export const share = (part: number, whole: number): number | undefined =>
  whole > 0 ? part / whole : undefined;

function measures(sale: Sale): { figures: Record<string, Given>; noIrr: string | undefined } {
  const { sold, assumptions, figures, error } = sale;
  const expected = projectSale(sold, assumptions, 1, realWorldView(assumptions));
  const earnings = distributable(inRealWorld(expected, assumptions));
  const { rate, fault } = soleRate(ratesAtNil((at) => discounted(expected.months, earnings, at)));
  const regular = totalOf(
    sold,
    "premium",
    ({ product }) => entry(assumptions.products, product).premiums?.pattern?.find(Boolean) ?? 1,
  );
  const [pvnbp, value] = [premiumValue(sale), figures.vif.toNumber()];
  const ape = regular + totalOf(sold, "single") / 10;
  return {
    noIrr: fault,
    figures: {
      policies: totalOf(sold, "count"),
      pvfp: figures.pvfp,
      tvfog: figures.tvfog.negated(),
      fcrc: figures.fcrc.negated(),
      crnhr: figures.crnhr.negated(),
      standard_error: error,
      pvnbp,
      ape,
      pvnbp_margin: share(value, pvnbp),
      ape_margin: share(value, ape),
      strain: earnings.subarray(0, 13).reduce((a, b) => a + b),
      irr: rate,
      payback: payback(earnings),
    },
  };
}

/** Rows whose figures are looked up, by their ids, in each column's. */
export function acrossColumns(
  rows: readonly RowDraft[],
  columns: readonly { id: string; figures: Record<string, Given> }[],
): RowDraft[] {
  return rows.map((row) => ({
    ...row,
    figures: Object.fromEntries(columns.map(({ id, figures }) => [id, figures[row.id]])),
  }));
}

export const columnsOnly = (columns: readonly TemplateColumn[]): TemplateColumn[] =>
  columns.map(({ id, label, kind }) => ({ id, label, kind }));

export function newBusinessExhibit(
  subject: string,
  currency: string,
  sales: ReturnType<typeof salesByProduct>,
): Statement {
  const columns = sales.map(({ id, label, sale }) => ({ id, label, ...measures(sale) }));
  const noteOn = (
    say: (column: (typeof columns)[number]) => string | undefined | false,
  ): string | undefined =>
    columns.flatMap((column) => (say(column) ? [`${column.label}: ${say(column)}`] : [])).join("; ") ||
    undefined;
  const rows: RowDraft[] = [
    { id: "policies", label: "Policies", kind: "number" },
    { id: "pvfp", label: "PVFP" },
    { id: "tvfog", label: "TVFOG" },
    { id: "fcrc", label: "FCRC" },
    { id: "crnhr", label: "CRNHR" },
    { id: "value", label: "Value of new business", sums: ["pvfp", "tvfog", "fcrc", "crnhr"] },
    ...(sales.some(({ sale }) => sale.error !== undefined)
      ? [{ id: "standard_error", label: "Its standard error" }]
      : []),
    { id: "pvnbp", label: "Present value of new business premiums (PVNBP)" },
    { id: "ape", label: "Annual premium equivalent (APE)" },
    { id: "pvnbp_margin", label: "Margin on PVNBP", kind: "ratio" },
    { id: "ape_margin", label: "Margin on APE", kind: "ratio" },
    { id: "strain", label: "First year's distributable earnings (strain)" },
    { id: "irr", label: "Internal rate of return", kind: "ratio", note: noteOn(({ noIrr }) => noIrr) },
    {
      id: "payback",
      label: "Payback, in years",
      kind: "number",
      note: noteOn(({ figures }) => figures.payback === undefined && "never"),
    },
  ];
  return exhibitOf({
    id: "new_business",
    subject,
    title: "New business at the point of sale",
    currency,
    columns: columnsOnly(sales),
    rows: acrossColumns(rows, columns),
  });
}
