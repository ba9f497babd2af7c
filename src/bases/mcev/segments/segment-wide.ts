// What holds for a modelled segment as a whole: the period's markets, and the capital factors that shocks give.
import type { Assumptions } from "../../../valuation/assumptions.js";
import { hasAccounts } from "../../../valuation/policies/book.js";
import { rolledForward } from "../../../valuation/project.js";
import { marketEffects } from "../markets/effects.js";
import { type PeriodMarkets, periodMarkets } from "../markets/fit.js";
import { hasShocks, recalibrator } from "../steps/capital.js";
import type { ModelledInputs } from "./modelled-period.js";
import { type Populations, populationsOf } from "./populations.js";

/** The basis that the opening run expects at the closing date, with the capital factors of each stage. */
export interface ExpectedBases {
  /** With the opening factors. */
  readonly rolled: Assumptions;
  /** With the factors for the expected policies, once all has earned the reference rate and then the expected return. */
  readonly atReferenceRate: Assumptions;
  readonly withExcessReturn: Assumptions;
}

/** What the members of a breakdown take from their segment, so that they add up to it. */
export interface SegmentWide {
  readonly markets: PeriodMarkets;
  /** With the capital factors of the opening policies that were not sold as a block. */
  readonly openingBasis: Assumptions;
  readonly expectedBases: ExpectedBases;
  /** A basis with the capital factors for one of the segment's populations. */
  readonly withCapital: (
    assumptions: Assumptions,
    ...policies: Parameters<Populations["bookOf"]>
  ) => Assumptions;
}

export function segmentWide(
  { opening, closing, books, blocks }: ModelledInputs,
  n: number,
  markets: PeriodMarkets,
  { atReferenceRate, bookOf }: Populations,
): SegmentWide {
  const recalibrate = recalibrator();
  const hasSale = blocks.some(({ event }) => event === "divested");
  const openingBasis = hasSale ? recalibrate(opening.assumptions, books.opening) : opening.assumptions;
  const later = rolledForward(openingBasis, n);
  // A product that is only in the closing run has its closing definition throughout.
  const rolled = { ...later, products: new Map([...closing.assumptions.products, ...later.products]) };
  const withCapital: SegmentWide["withCapital"] = (assumptions, ...policies) =>
    recalibrate(assumptions, bookOf(...policies));
  return {
    markets,
    openingBasis,
    expectedBases: {
      rolled,
      atReferenceRate: recalibrate(rolled, atReferenceRate),
      withExcessReturn: withCapital(rolled, "expected", "expected"),
    },
    withCapital,
  };
}

/** Worked out for a breakdown only where the members depend on their segment. */
export function sharedWithMembers(segment: ModelledInputs, n: number): SegmentWide | undefined {
  if (
    !hasAccounts(segment.books.opening) &&
    ![segment.opening, segment.closing].some(({ assumptions }) => hasShocks(assumptions))
  )
    return undefined;
  const markets = periodMarkets(segment, n);
  return segmentWide(segment, n, markets, populationsOf(segment, marketEffects(segment, markets, n), n));
}
