import type { Figures } from "../model/figures.js";
import { Decimal, ZERO, toCents } from "../model/money.js";
import { recordOf } from "../model/records.js";
import type { Valuation } from "../valuation/vif.js";

const VALUED = ["reserve", "rc", "pvfp", "tvfog", "fcrc", "crnhr"] as const;

/** Where a segment stands, unrounded. A step's figures are the difference of two states. */
export type State = Readonly<Record<"netWorth" | (typeof VALUED)[number], Decimal>>;

export const EMPTY_STATE: State = recordOf(["netWorth", ...VALUED], () => ZERO);

export function stateOf(netWorth: Decimal, valuation: Valuation): State {
  return { netWorth, ...recordOf(VALUED, (part) => new Decimal(valuation[part])) };
}

/**
 * The one place where a state is rounded. FS, VIF and MCEV follow from the rounded parts, so every line and
 * column casts exactly.
 */
export function figuresOf(state: State): Figures {
  const parts = recordOf(["netWorth", "rc", "pvfp", "tvfog", "fcrc", "crnhr"], (part) =>
    toCents(state[part]),
  );
  const { netWorth, rc, pvfp, tvfog, fcrc, crnhr } = parts;
  const vif = pvfp.minus(tvfog).minus(fcrc).minus(crnhr);
  return { fs: netWorth.minus(rc), rc, vif, mcev: netWorth.plus(vif), pvfp, tvfog, fcrc, crnhr };
}
