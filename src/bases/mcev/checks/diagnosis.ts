// Why a segment has an unexplained amount. For a segment valued from policies, that is the amount by which the
// ledger misses the closing net worth, so its size often points at the cause.
import { Decimal, ZERO, formatAmount, sum } from "../../../core/money.js";
import { keysOf } from "../../../core/records.js";
import { type CloseSegment, listsOf } from "../../../movement/close.js";
import { type LedgerItem, booked, direction, hasItem, itemWording } from "../../../valuation/run/ledger.js";
import { type Projection, VECTORS } from "../../../valuation/run/projection.js";
import { valueProjection } from "../../../valuation/vif.js";
import { type ModelledPeriod, cashExperience, claimsByExits } from "../segments/modelled-period.js";
import type { ModelledBridge } from "../segments/modelled.js";
import { projectionOfPosition } from "../segments/position.js";
import type { ProjectedBridge, ProjectedPeriod } from "../segments/projected.js";
import { figuresOf, stateOf } from "../segments/state.js";
import { stepOf } from "../steps/common-steps.js";
import { adopted } from "../steps/moves.js";
import { ADOPTABLE_STEPS } from "../steps/steps.js";
import type { CashExperience } from "../result.js";

interface LedgerGap {
  readonly bridge: ModelledBridge;
  readonly cash: readonly CashExperience[];
  /** The closing net worth less the one that the ledger reaches. */
  readonly gap: Decimal;
}

type Diagnosis = (evidence: LedgerGap) => string | undefined;

const emptyLedger: Diagnosis = ({ bridge }) =>
  bridge.segment.ledger.length ? undefined : "It has no rows for this segment";

/** Both net worths and the modelled reserve are rounded, so an exact match can be a cent or two out. */
const closes = (amount: Decimal, gap: Decimal): boolean =>
  !amount.isZero() && amount.minus(gap).abs().lte(0.025);

/** The one amount, among those given and the segment's adjustments, that a slip in would account for the gap. */
function oneAmountCause(
  segment: CloseSegment,
  given: readonly { effect: Decimal; wording: string }[],
  gap: Decimal,
): string | undefined {
  const amounts = [
    ...given,
    ...listsOf(segment).capitalFlows.map(({ label, amount }) => ({
      effect: amount,
      wording: `the capital flow "${label}" (${formatAmount(amount)})`,
    })),
    ...listsOf(segment).blocks.map(({ id, assets }) => ({
      effect: assets,
      wording: `the assets of the block ${id} (${formatAmount(assets)})`,
    })),
  ];
  const faults: [times: number, wording: (amount: string) => string][] = [
    [-1, (amount) => `That is exactly ${amount}, which may be counted twice or not belong here`],
    [-2, (amount) => `That is twice ${amount}, which probably has the wrong sign`],
    [999, (amount) => `That is 999 times ${amount}, which is probably in thousands`],
  ];
  for (const [times, wording] of faults) {
    const found = amounts.findLast(({ effect }) => closes(effect.times(times), gap));
    if (found) return wording(found.wording);
  }
  return undefined;
}

const oneAmount: Diagnosis = ({ bridge: { segment }, gap }) => {
  const rows = segment.ledger.map(({ row, item, amount }) => ({
    effect: amount.times(direction(item)),
    wording: `ledger row ${row} (${itemWording(item)} of ${formatAmount(amount)})`,
  }));
  return oneAmountCause(segment, rows, gap);
};

const reversedSigns: Diagnosis = ({ bridge: { segment }, cash }) => {
  const reversed = cash.filter(
    ({ item }) => item !== "investment_income" && booked(segment.ledger, item).lt(0),
  );
  if (!reversed.length) return undefined;
  const items = reversed.map(({ item }) => itemWording(item)).join(", ");
  return `It has negative ${items}. Each item is positive in its usual direction, paid as well as received`;
};

const claimsAgainstExits: Diagnosis = ({ bridge: { segment }, gap }) => {
  const inLedger = (item: LedgerItem): Decimal => booked(segment.ledger, item, "existing");
  const found = claimsByExits(segment).find(([item, implied]) => closes(inLedger(item).minus(implied), gap));
  if (!found) return undefined;
  const [item, implied] = found;
  const has = inLedger(item).isZero()
    ? `no ${itemWording(item)}`
    : `${itemWording(item)} of ${formatAmount(inLedger(item))}`;
  return `It has ${has}, and the exits imply ${formatAmount(implied)}, which accounts for the whole difference`;
};

const policyData: Diagnosis = ({ bridge, gap }) => {
  const { reserveChange = ZERO } = stepOf(bridge, "policy_changes");
  if (hasItem(bridge.segment.ledger, "reserve_change") || !resembles(reserveChange, gap, 0.2))
    return undefined;
  return (
    `Changes in policy data moved the modelled reserve by ${formatAmount(reserveChange)}, which is much the ` +
    "same amount. The closing extract or the exits are probably incomplete: see the exceptions"
  );
};

/** The items that the ledger lacks and that would move net worth towards the closing one. */
const missingItems: Diagnosis = ({ bridge, cash, gap }) => {
  const { segment, lines } = bridge;
  const missing = cash
    .filter(({ actual }) => actual.isZero())
    .map(({ item, expected }) => ({ item, expected, effect: expected.times(direction(item)) }))
    .filter(({ effect }) => effect.times(gap).gt(0))
    .map(({ item, expected, effect }) => ({
      effect,
      wording: `no ${itemWording(item)}, and ${formatAmount(expected)} ${item.endsWith("s") ? "were" : "was"} expected`,
    }));

  const tax = stepOf(bridge, "tax_paid").figures.fs;
  if (!hasItem(segment.ledger, "tax") && tax.times(gap).lt(0)) {
    missing.push({ effect: tax.negated(), wording: `no tax, and the tax rate implies ${formatAmount(tax)}` });
  }
  if (segment.newPolicies.length && booked(segment.ledger, "premiums", "new").isZero() && gap.gt(0)) {
    const strain = formatAmount(lines.new_business.fs);
    missing.push({
      effect: gap,
      wording: `no new-business premiums, though new policies moved free surplus by ${strain}`,
    });
  }
  // A small item that happens to be nil does not explain a large gap, nor a large one a small gap.
  const alone = missing.filter(({ effect }) => resembles(effect, gap, 0.9));
  const together = resembles(sum(missing.map(({ effect }) => effect)), gap, 0.9) ? missing : [];
  const likely = alone.length ? alone : together;
  return likely.length ? `It has ${likely.map(({ wording }) => wording).join("; and ")}` : undefined;
};

const largeVariance: Diagnosis = ({ cash, gap }) => {
  const match = cash.find(({ item, actual, expected }) =>
    resembles(expected.minus(actual).times(direction(item)), gap, 0.2),
  );
  return (
    match &&
    `It has ${itemWording(match.item)} of ${formatAmount(match.actual)} where ${formatAmount(match.expected)} ` +
      "was expected, a difference of about that size"
  );
};

function generalAdvice(segment: ModelledPeriod, gap: Decimal): string {
  const suspects = [
    gap.lt(0) ? "a dividend that is not under capital_flows" : "an injection that is not under capital_flows",
    gap.lt(0) ? "outgo that is not in the ledger" : "income that is not in the ledger",
    ...(hasItem(segment.ledger, "reserve_change")
      ? []
      : ["booked reserves that differ from the modelled ones (give reserve_change in the ledger)"]),
    "a wrong net_worth in either run",
  ];
  return `No one item accounts for it. Look for ${suspects.slice(0, -1).join(", ")}, or ${suspects.at(-1)}`;
}

/** Whether two amounts have one sign and differ by no more than a share of the larger. */
function resembles(a: Decimal, b: Decimal, share: number): boolean {
  return a.minus(b).abs().lte(Decimal.max(a.abs(), b.abs()).times(share));
}

/** What most likely made the ledger miss the closing net worth by `gap`. The most specific cause is tried first. */
export function likelyCause(bridge: ModelledBridge, gap: Decimal): string {
  const cash = cashExperience(bridge.segment);
  const diagnoses = [
    emptyLedger,
    oneAmount,
    reversedSigns,
    claimsAgainstExits,
    missingItems,
    policyData,
    largeVariance,
  ];
  for (const diagnose of diagnoses) {
    const cause = diagnose({ bridge, cash, gap });
    if (cause) return cause;
  }
  return generalAdvice(bridge.segment, gap);
}

function firstDifference(reached: Projection, closing: Projection): string | undefined {
  if (reached.months.join() !== closing.months.join())
    return "are on another grid of months than the closing projection";
  for (const [k, month] of reached.months.entries()) {
    for (const column of keysOf(VECTORS)) {
      const [a, b] = [reached[VECTORS[column]][k]!, closing[VECTORS[column]][k]!];
      if (Math.abs(a - b) > 0.005)
        return `have ${column} of ${formatAmount(a)} at month ${month}, and the closing projection ${formatAmount(b)}`;
    }
  }
  return undefined;
}

/** Why the user's runs miss the closing required capital or VIF: assumptions that no run adopts, or other vectors. */
export function valuationCause({ segment: period, positions }: ProjectedBridge): string {
  const end = positions.at(-1)!;
  const closing = projectionOfPosition(period.closing);
  const vifOn = (assumptions: typeof end.assumptions): Decimal =>
    figuresOf(stateOf(ZERO, valueProjection(closing, assumptions))).vif;
  const missed = ADOPTABLE_STEPS.filter(
    ({ adopts }) =>
      !vifOn(adopted(end.assumptions, period.closing.assumptions, adopts)).eq(vifOn(end.assumptions)),
  );
  const difference = firstDifference(end.projection, closing);
  const last = period.bridge.findLast(({ projection }) => projection);
  const causes = [
    ...(missed.length
      ? [`No bridge run adopts ${missed.map(({ id }) => id).join(" or ")}, which the closing run changes`]
      : []),
    ...(difference
      ? [
          `The ${last ? `vectors of ${last.id}` : "expected vectors, which no bridge run replaces,"} ${difference}`,
        ]
      : []),
  ];
  return (
    causes.join(". ") || "The last run's vectors differ from the closing projection by less than a cent each"
  );
}

/** Why the user's runs miss the closing net worth by `gap`. */
export function netWorthCause(period: ProjectedPeriod, gap: Decimal): string {
  const changes = period.bridge.map(({ id, netWorthChange }) => ({
    effect: netWorthChange,
    wording: `the net_worth_change of ${id} (${formatAmount(netWorthChange)})`,
  }));
  return (
    oneAmountCause(period, changes, gap) ??
    "Each net_worth_change is net of tax, and on top of the expected profits and interest. Look too for a missing capital flow"
  );
}
