// The group's analysis of earnings: the covered total, and each other business at its IFRS net assets.
import type { Check, Outcome } from "../../core/checks.js";
import { type Decimal, ZERO, formatAmount, sum, toCents } from "../../core/money.js";
import { recordOf } from "../../core/records.js";
import type { Close } from "../../movement/close.js";
import { exchangeCheck, exchangeVariances, rateFor } from "../../movement/currency.js";
import {
  GROUP_LINES,
  GROUP_SUBTOTALS,
  type GroupColumn,
  type GroupLine,
  type GroupLines,
  type GroupMovement,
  type NonCovered,
  type NonCoveredMovement,
} from "../../movement/group.js";
import type { Lines } from "../../movement/result.js";

function cast(entered: (line: GroupLine) => Decimal): GroupLines {
  const amount = (line: GroupLine): Decimal =>
    GROUP_SUBTOTALS[line] ? sum(GROUP_SUBTOTALS[line].map(amount)) : entered(line);
  return recordOf(GROUP_LINES, amount);
}

function localLines({ stated }: NonCovered): GroupLines {
  const given: Partial<GroupLines> = stated;
  const unexplained = stated.closing.minus(cast((line) => given[line] ?? ZERO).closing);
  return cast((line) => given[line] ?? unexplained);
}

function bridgeBusiness(
  business: NonCovered,
  close: Close,
): { movement: NonCoveredMovement; outcomes: Outcome[] } {
  const { name, currency, tolerance } = business;
  const local = localLines(business);
  const casts: Outcome = {
    id: "non_covered",
    passed: local.unexplained.abs().lte(tolerance),
    message: `unexplained, the closing net assets less the opening ones and the movements, is ${formatAmount(local.unexplained)} ${currency} (tolerance ${formatAmount(tolerance)})`,
  };
  const rates = close.fx.get(currency);
  if (!rates)
    return { movement: { name, currency, local, lines: local, exchangeVariance: ZERO }, outcomes: [casts] };

  const atItsRate = (line: GroupLine): Decimal => toCents(local[line].times(rates[rateFor(line)]));
  const atAverage = sum([local.total_earnings, local.other_movements, local.unexplained]);
  const computed = sum(
    exchangeVariances({ mcev: local.adjusted_opening }, { mcev: atAverage }, rates).map(({ mcev }) => mcev),
  );
  const lost = atItsRate("closing").minus(cast(atItsRate).closing).minus(computed);
  const exchangeVariance = computed.plus(lost);
  const lines = cast((line) => atItsRate(line).plus(line === "closing_adjustments" ? exchangeVariance : 0));
  const converts = exchangeCheck(
    { exchange_variance: { mcev: exchangeVariance }, cents_lost: { mcev: lost } },
    close.currency,
  );
  return { movement: { name, currency, local, lines, exchangeVariance }, outcomes: [casts, converts] };
}

/** The template's lines that make up each of the group's. */
export const COVERED_LINES: Readonly<Partial<Record<GroupLine, readonly (keyof Lines)[]>>> = {
  opening: ["opening"],
  opening_adjustments: ["opening_adjustments"],
  operating_earnings: ["operating_earnings"],
  non_operating_earnings: ["economic", "other_non_operating"],
  closing_adjustments: ["closing_adjustments"],
};

const added = (columns: readonly GroupColumn[]): GroupColumn => ({
  lines: cast((line) => sum(columns.map(({ lines }) => lines[line]))),
  exchangeVariance: sum(columns.map(({ exchangeVariance }) => exchangeVariance)),
});

export function groupMovement(
  close: Close,
  total: Lines,
  exchangeVariance: Decimal,
): { group: GroupMovement; checks: Check[] } {
  const bridged = close.nonCovered.map((business) => bridgeBusiness(business, close));
  const businesses = bridged.map(({ movement }) => movement);
  const covered = {
    lines: cast((line) => sum((COVERED_LINES[line] ?? []).map((part) => total[part].mcev))),
    exchangeVariance,
  };
  return {
    group: { covered, non_covered: added(businesses), total: added([covered, ...businesses]), businesses },
    checks: bridged.flatMap(({ movement, outcomes }) =>
      outcomes.map((outcome) => ({ ...outcome, message: `${movement.name}: ${outcome.message}` })),
    ),
  };
}
