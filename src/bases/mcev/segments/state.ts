import { Decimal, ZERO, toCents } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import type { Valuation } from "../../../valuation/vif.js";
import type { FullFigures } from "../template.js";

export const VALUED = ["reserve", "rc", "pvfp", "tvfog", "fcrc", "crnhr"] as const;
export const STATE_PARTS = ["netWorth", ...VALUED] as const;

/** Where a segment stands, unrounded. A step's figures are the difference of two states. */
export interface State extends Readonly<Record<(typeof STATE_PARTS)[number], Decimal>> {
  /** TVFOG by batch of scenarios, where it is simulated. */
  readonly batches?: Float64Array | undefined;
}

export const EMPTY_STATE: State = recordOf(STATE_PARTS, () => ZERO);

export function stateOf(netWorth: Decimal, valuation: Valuation): State {
  return {
    netWorth,
    batches: valuation.batches,
    ...recordOf(VALUED, (part) => new Decimal(valuation[part])),
  };
}

export function plusNetWorth(state: State, amount: Decimal): State {
  return { ...state, netWorth: state.netWorth.plus(amount) };
}

export function plusCrnhr(state: State, amount: number): State {
  return amount ? { ...state, crnhr: state.crnhr.plus(amount) } : state;
}

export function addStates(a: State, b: State): State {
  const batches = (a.batches ?? b.batches)?.map(
    (_, batch) => (a.batches?.[batch] ?? 0) + (b.batches?.[batch] ?? 0),
  );
  return { batches, ...recordOf(STATE_PARTS, (part) => a[part].plus(b[part])) };
}

/**
 * The one place where a state is rounded. FS, VIF and MCEV follow from the rounded parts, so every line and
 * column casts exactly.
 */
export function figuresOf(state: State): FullFigures {
  const parts = recordOf(["netWorth", "rc", "pvfp", "tvfog", "fcrc", "crnhr"], (part) =>
    toCents(state[part]),
  );
  const { netWorth, rc, pvfp, tvfog, fcrc, crnhr } = parts;
  const vif = pvfp.minus(tvfog).minus(fcrc).minus(crnhr);
  return { fs: netWorth.minus(rc), rc, vif, mcev: netWorth.plus(vif), pvfp, tvfog, fcrc, crnhr };
}
