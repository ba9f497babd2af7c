// What a segment with account products shows beside its movement.
import { formatPercent, toCents } from "../../../core/money.js";
import { entry } from "../../../core/records.js";
import { type RowDraft, amountExhibit, amountRow, exhibitOf } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import { columnsLabelled } from "../../../movement/template.js";
import { hasAccounts } from "../../../valuation/policies/book.js";
import { accountTotal } from "../../../valuation/products/payouts.js";
import { hasSeparateAccount, isIndexLinked } from "../../../valuation/products/registry.js";
import { standardError } from "../../../valuation/scenarios/market.js";
import { TIMING, expectedEquityGrowth } from "../markets/path.js";
import type { ValuedBridge } from "../segments/bridge.js";
import { totalOver } from "../segments/expected.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import type { ModelledBridge } from "../segments/modelled.js";
import { LINES, LINE_WORDING, type LineId, SUBTOTALS, isSubtotal } from "../template.js";

/** Each row is the change in a running total, so the rows cast to the cent. */
export function accountsExhibit({ segment: period }: ModelledBridge): Statement[] {
  const { books, openingProjection, months, bookOf } = period;
  if (!hasAccounts([...books.wholeOpening, ...books.wholeClosing])) return [];
  const { account, accountFlows } = openingProjection;
  const [interest, released] = [
    totalOver(months, accountFlows.interest),
    totalOver(months, accountFlows.released),
  ];
  const totals: [id: string, label: string, total: number][] = [
    ["opening", "Opening account values", accountTotal(books.wholeOpening)],
    ["divested", "Sold as a block", account[0]!],
    ["net_premiums", "Expected premiums, less charges", account[months]! + released - interest],
    ["interest", "Expected growth at the reference rate, and interest credited", account[months]! + released],
    ["released", "Expected deaths, withdrawals, lapses and maturities", accountTotal(period.atReferenceRate)],
    [
      "expected_excess",
      "Expected growth above the reference rate",
      accountTotal(bookOf("expected", "expected")),
    ],
    ["experience", "Deaths and lapses against those expected", accountTotal(bookOf("survivors", "expected"))],
    ["policy_changes", "Changes in policy data", accountTotal(bookOf("carried", "expected"))],
    [
      "fund_performance",
      "Fund performance and interest credited, against expected",
      accountTotal(bookOf("carried", "actual")),
    ],
    [
      "premiums_and_withdrawals",
      "Premiums and withdrawals against those expected",
      accountTotal(bookOf("carried", "paid")),
    ],
    ["account_changes", "Other changes in account values", accountTotal(bookOf("carried", "closing"))],
    ["new_business", "New business", accountTotal(books.closing)],
    ["acquired", "Bought as a block", accountTotal(books.wholeClosing)],
  ];
  const rows = totals.map(([id, label, total], index) =>
    amountRow(id, label, toCents(total).minus(toCents(totals[index - 1]?.[2] ?? 0))),
  );
  return [
    amountExhibit(period, {
      id: "accounts",
      title: "Account values",
      rows: [...rows, { id: "closing", label: "Closing account values", sums: rows.map(({ id }) => id) }],
      note: marketsNote(period),
    }),
  ];
}

const BATCHES = 16;

/** Each batch's TVFOG in one state, or in the change from another. A state that is not simulated has no error. */
function difference(after: ArrayLike<number> = [], before: ArrayLike<number> = []): number[] {
  const length = Math.min(after.length || BATCHES, before.length || BATCHES);
  return Array.from({ length }, (_, batch) => (after[batch] ?? 0) - (before[batch] ?? 0));
}

const added = (all: readonly number[][]): number[] =>
  all.reduce(
    (total, one) => total.slice(0, one.length).map((value, batch) => value + one[batch]!),
    difference(),
  );

/** Each line's TVFOG, as each batch of scenarios alone would give it. */
function lineBatches({ steps, states }: ValuedBridge): (line: LineId) => number[] {
  const of = (line: LineId): number[] => {
    if (line === "opening") return difference(states[0]!.batches);
    if (isSubtotal(line)) return added(SUBTOTALS[line].map(of));
    return added(
      steps.flatMap((step, index) =>
        step.row === line ? [difference(states[index + 1]!.batches, states[index]!.batches)] : [],
      ),
    );
  };
  return of;
}

const isSimulated = ({ states }: ValuedBridge): boolean => states.some(({ batches }) => batches);

const errorExhibit = (subject: string | undefined, currency: string, rows: readonly RowDraft[]): Statement =>
  exhibitOf({
    id: "standard_errors",
    subject,
    title: "TVFOG and its standard error",
    currency,
    columns: columnsLabelled({ tvfog: "TVFOG", standard_error: "Standard error" }),
    rows,
    note: "Only TVFOG is simulated, so these are also the standard errors of VIF and MCEV. A step's is that of the difference itself, on shared random numbers.",
  });

export function standardErrors(bridge: ValuedBridge): Statement[] {
  const { segment, lines, steps, states } = bridge;
  if (!isSimulated(bridge)) return [];
  const rows = LINES.flatMap((line) => [
    {
      id: line,
      label: LINE_WORDING[line],
      figures: { tvfog: lines[line].tvfog, standard_error: standardError(lineBatches(bridge)(line)) },
    },
    ...steps.flatMap(({ id, label, figures, ...step }, index) => {
      const standard_error = standardError(difference(states[index + 1]!.batches, states[index]!.batches));
      return step.row === line && !figures.tvfog.isZero()
        ? [{ id: `${line}.${id}`, label, figures: { tvfog: figures.tvfog, standard_error } }]
        : [];
    }),
  ]);
  return [errorExhibit(segment.name, segment.currency, rows)];
}

/** Segments may share their random numbers, so their batches are added before the error is taken. */
export function totalErrors(
  bridges: readonly ValuedBridge[],
  currency: string,
  {
    rate,
    tvfog,
  }: { rate: (bridge: ValuedBridge, line: LineId) => number; tvfog: (line: LineId) => RowDraft["figures"] },
): Statement[] {
  const simulated = bridges.filter(isSimulated);
  const rows = LINES.map((line) => {
    const batches = added(
      simulated.map((bridge) => lineBatches(bridge)(line).map((value) => value * rate(bridge, line))),
    );
    return {
      id: line,
      label: LINE_WORDING[line],
      figures: { ...tvfog(line), standard_error: standardError(batches) },
    };
  });
  return simulated.length ? [errorExhibit(undefined, currency, rows)] : [];
}

/** A smaller move in equity is the rounding of its return. */
const LEAST_MOVE = 1e-4;

const inPercent = (share: number, places: number): string => formatPercent(Number(share.toFixed(places + 2)));

function when(timing: number): string {
  if (Math.abs(timing - TIMING.even) < 0.005) return "evenly over the period";
  if (Math.abs(timing - TIMING.atClose) < 0.005) return "at the end of the period";
  if (Math.abs(timing - TIMING.atStart) < 0.005) return "at the start of the period";
  return `so that ${inPercent(timing, 0)} of the move had happened on an average day`;
}

/** Says what was inferred about markets within the period, since no input gives their path. */
function marketsNote({ markets, opening, months, equityReturn }: ModelledPeriod): string | undefined {
  const products = opening.book.map(({ product }) => entry(opening.assumptions.products, product));
  const expected = expectedEquityGrowth(opening.assumptions, months);
  const [planned, actual] = [expected, expected * Math.exp(markets.equity)].map((growth) =>
    inPercent(growth - 1, 1),
  );
  const sentences: string[] = [];
  if (Math.abs(markets.equity) > LEAST_MOVE && products.some(hasSeparateAccount)) {
    const source =
      equityReturn === undefined
        ? "No equity_return is given, and the closing accounts imply that equity"
        : "Equity";
    sentences.push(
      `${source} returned ${actual}, where ${planned} was expected. Equity is taken to have moved ${when(markets.equityTiming)}.`,
    );
  } else if (markets.payments && products.some(isIndexLinked))
    sentences.push("The index credits are taken from the closing accounts.");
  if (markets.rateTiming !== TIMING.atClose)
    sentences.push(`Yields are taken to have moved ${when(markets.rateTiming)}.`);
  return sentences.join(" ") || undefined;
}
