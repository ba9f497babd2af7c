// The period's earnings before tax, the return on MCEV by exact dates, and when future earnings arrive.
import { type Period, daysBetween } from "../../../core/calendar.js";
import { Decimal, ZERO, formatPercent, sum, toCents } from "../../../core/money.js";
import { type Close, type CloseSegment, listsOf } from "../../../movement/close.js";
import { type RowDraft, amountExhibit, amountRow, exhibitOf } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import { columnsLabelled } from "../../../movement/template.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import { project } from "../../../valuation/project.js";
import type { SegmentMovement } from "../result.js";
import type { SegmentPosition } from "../segments/position.js";
import { ownStep } from "../steps/steps.js";
import { LINES, LINE_WORDING, type Lines, SUBTOTALS, isSubtotal } from "../template.js";

const EARNINGS = LINES.slice(LINES.indexOf("new_business"), LINES.indexOf("total_earnings") + 1);

export function grossEarnings({ name, currency, lines, steps }: SegmentMovement, taxRate: number): Statement {
  const rows = EARNINGS.map((line) => {
    if (isSubtotal(line)) return { id: line, label: LINE_WORDING[line], sums: SUBTOTALS[line] };
    const taxed = sum(
      steps
        .filter((step) => step.row === line && !ownStep(step.id)?.isTax)
        .map(({ figures }) => figures.mcev),
    );
    const gross = toCents(taxed.div(new Decimal(1).minus(taxRate)));
    return {
      id: line,
      label: LINE_WORDING[line],
      figures: { gross, tax: lines[line].mcev.minus(gross), net: lines[line].mcev },
    };
  });
  return exhibitOf({
    id: "gross_earnings",
    subject: name,
    title: "MCEV earnings before tax",
    currency,
    columns: columnsLabelled({ gross: "Before tax", tax: "Tax", net: "After tax" }),
    rows,
    note: `Grossed up at the opening tax rate, ${formatPercent(taxRate)}.`,
  });
}

/** What the capital flows add to the adjusted opening value, once each counts for just the days that it was there. */
function timeWeighting(segment: CloseSegment, { from, to }: Period): Decimal {
  const { capitalFlows } = listsOf(segment);
  return sum(
    capitalFlows.map(({ amount, date, timing }) =>
      amount
        .times(daysBetween(date, to))
        .div(daysBetween(from, to))
        .minus(timing === "opening" ? amount : 0),
    ),
  );
}

/** Returns by the modified Dietz method. With no subject they are the total's, with flows at the average exchange rate. */
export function exactReturns(
  { period, fx, ...close }: Close,
  subject: SegmentMovement | undefined,
  lines: Lines,
): Statement {
  const own = close.segments.filter(({ name }) => name === (subject?.name ?? name));
  const weighting = sum(
    own.map((segment) =>
      timeWeighting(segment, period).times((!subject && fx.get(segment.currency)?.average) || 1),
    ),
  );
  const capital = lines.adjusted_opening.mcev.plus(weighting);
  const on = (earnings: Decimal): Decimal | undefined => (capital.gt(0) ? earnings.div(capital) : undefined);
  const total = on(lines.total_earnings.mcev);
  const annual = total?.gt(-1)
    ? total
        .plus(1)
        .pow(new Decimal(365).div(daysBetween(period.from, period.to)))
        .minus(1)
    : undefined;
  const ratio = (...row: Parameters<typeof amountRow>): RowDraft => ({ ...amountRow(...row), kind: "ratio" });
  return exhibitOf({
    id: "returns",
    subject: subject?.name,
    title: "Return on MCEV, with capital flows at their dates",
    currency: subject?.currency ?? close.currency,
    columns: columnsLabelled({ amount: "" }),
    rows: [
      {
        ...amountRow("capital", "MCEV employed, weighted by time", capital),
        note: capital.gt(0) ? undefined : "It is not positive, so there is no return",
      },
      ratio("operating", "Operating return", on(lines.operating_earnings.mcev)),
      ratio("total", "Total return", total),
      ratio("annualised", "Total return, annualised", annual?.lt(1e6) ? annual : undefined),
    ],
  });
}

const [BAND_YEARS, BANDS] = [5, 8];

export function earningsBands(segment: SegmentMovement): Statement {
  const rows = Array.from({ length: BANDS + 1 }, (_, band) => {
    const [from, to] = [band * BAND_YEARS, band < BANDS ? (band + 1) * BAND_YEARS : undefined];
    return amountRow(
      `years_${from + 1}_${to ?? "on"}`,
      to ? `Years ${from + 1} to ${to}` : `Year ${from + 1} on`,
      sum([ZERO, ...segment.runOff.slice(from, to)]),
    );
  });
  return amountExhibit(segment, {
    id: "distributable_earnings",
    title: "Undiscounted distributable earnings",
    rows: [...rows, { id: "total", label: "All years", sums: rows.map(({ id }) => id) }],
  });
}

/** profit(b) + RC(a)·(1 + i) − RC(b), undiscounted, for each year from the first to the last that has any. */
export function distributableEarnings(position: SegmentPosition): Decimal[] {
  const { months, profit, requiredCapital } =
    position.projection ?? project(position.book, position.assumptions);
  const { netReturn } = stepRates(months, position.assumptions);
  const years = new Float64Array(Math.ceil(months.at(-1)! / 12));
  for (let k = 1; k < months.length; k++) {
    years[Math.ceil(months[k]! / 12) - 1]! +=
      profit[k]! + requiredCapital[k - 1]! * (1 + netReturn[k]!) - requiredCapital[k]!;
  }
  const amounts = [...years].map(toCents);
  return amounts.slice(0, amounts.findLastIndex((amount) => !amount.isZero()) + 1);
}
