// Figures that were typed in thousands or millions. Each block is compared with what the segment is known to be worth.
import { type Warning, aboutSegment } from "../../../core/checks.js";
import { formatAmount } from "../../../core/money.js";
import type { Close } from "../../../movement/close.js";
import type { DisclosureInputs, Labelled, Solvency2 } from "../../../valuation/run/disclosure-inputs.js";
import { marketValue, ownFunds } from "../disclosures/shocks.js";
import { type SegmentBridge, type ValuedBridge, isValued } from "../segments/bridge.js";
import type { SegmentPosition, Valued } from "../segments/position.js";
import { type State, figuresOf } from "../segments/state.js";
import { type Figure, type Slip, askAbout, outOfScale, slipThatExplains } from "./unit-slips.js";

const labelled = (key: string, items: readonly Labelled[], times: number = 1): Figure[] =>
  items.map(({ label, amount }) => ({ name: `${key} (${label})`, amount: Number(amount) * times }));

/** Own funds are near MCEV, the SCR is near the capital held, and the risk margin is near the cost of that capital. */
function solvencySlips(given: Solvency2, state: State, taxRate: number): Slip[] {
  const figures = figuresOf(state);
  const [mcev, rc, crnhr] = [figures.mcev.toNumber(), figures.rc.toNumber(), figures.crnhr.toNumber()];
  const size = Math.max(Math.abs(mcev), state.netWorth.abs().toNumber());
  const widest = Math.max(size, rc, state.reserve.toNumber() / 10);
  const figure = (name: "own_funds" | "scr" | "risk_margin" | "transitional"): Figure => ({
    name,
    amount: Number(given[name]),
  });
  const adjustments = (times: number): Figure[] => [
    ...labelled("assets", given.assets, times),
    ...labelled("best_estimate", given.best_estimate, times),
    { name: "transitional", amount: -Number(given.transitional) * times },
  ];
  const least = (...sizes: number[]): number => Math.min(...sizes.filter((one, index) => !index || one > 0));
  const slips = [
    outOfScale(figure("own_funds"), Math.abs(mcev), widest),
    outOfScale(figure("scr"), least(size / 10, rc), widest),
    outOfScale(figure("risk_margin"), least(size / 30, rc / 4, crnhr), Math.max(widest / 3, crnhr)),
    ...adjustments(1).map((one) => outOfScale(one, 0, widest / 10)),
  ].flat();
  if (slips.length) return slips;

  // An adjustment may be of any size, so a small one is suspect only where it accounts for the gap to MCEV.
  const [afterTax, margin] = [adjustments(1 - taxRate), Number(given.risk_margin)];
  const cost =
    given.risk_margin_share === undefined
      ? figures.fcrc.toNumber() + crnhr
      : given.risk_margin_share * margin;
  const value = afterTax.reduce(
    (total, { amount }) => total + amount,
    Number(given.own_funds) + margin * (1 - taxRate) - cost,
  );
  const small = afterTax.filter(({ amount }) => Math.abs(amount) < size / 1000);
  return Math.abs(mcev - value) > size / 100 ? slipThatExplains(mcev - value, small, 0.5) : [];
}

function solvencyMessages({ assumptions }: SegmentPosition, state: State): string[] {
  const given = assumptions.solvency2;
  const slips = given ? solvencySlips(given, state, assumptions.tax_rate) : [];
  if (!given || !slips.length) return [];
  const { mcev, rc } = figuresOf(state);
  const [funds, scr, margin] = [given.own_funds, given.scr, given.risk_margin].map((text) =>
    formatAmount(Number(text)),
  );
  return [
    `solvency2 gives own funds of ${funds}, an SCR of ${scr} and a risk margin of ${margin}, against an MCEV of ${formatAmount(mcev)} and required capital of ${formatAmount(rc)}. ${askAbout(slips)}`,
  ];
}

/** With `tolerance`, any greater difference is mentioned, whatever its cause. */
function ifrsMessages(
  given: DisclosureInputs["ifrs"],
  state: State,
  tolerance: number | undefined,
): string[] {
  if (!given) return [];
  const parts = [
    { name: "net_assets", amount: Number(given.net_assets) },
    ...labelled("adjustments", given.adjustments),
  ];
  const [total, worth] = [parts.reduce((sum, { amount }) => sum + amount, 0), state.netWorth.toNumber()];
  const gap = Number((worth - total).toFixed(2));
  // A difference of a few units is rounding, though some small adjustment might happen to explain it.
  const explained = Math.abs(gap) > Math.abs(worth) / 1000 ? slipThatExplains(gap, parts, 0.05) : [];
  const slips = explained.length
    ? explained
    : outOfScale({ name: "ifrs", amount: total }, Math.abs(worth), Math.abs(worth));
  if (!slips.length && Math.abs(gap) <= (tolerance ?? Infinity)) return [];
  const facts = `under ifrs, the IFRS net assets and adjustments come to ${formatAmount(total)}, and net worth is ${formatAmount(worth)}`;
  return [slips.length ? `${facts}. ${askAbout(slips)}` : facts];
}

/** What the assets are worth, and what they should be: net worth and reserves, apart from policyholders' own funds. */
function assetCover(
  { book, assumptions, projection }: SegmentPosition,
  state: State,
): { held: number; needed: number; slips: Slip[] } | undefined {
  const { assets, curve } = assumptions;
  if (!assets) return undefined;
  const [held, needed] = [
    marketValue(assets, curve),
    state.netWorth.plus(state.reserve).toNumber() - ownFunds(book, assumptions),
  ];
  const parts = [
    { name: "equity", amount: assets.equity },
    { name: "property", amount: assets.property },
    { name: "bonds", amount: marketValue({ ...assets, equity: 0, property: 0 }, curve) },
  ];
  const explained =
    Math.abs(needed - held) > Math.abs(needed) / 50 ? slipThatExplains(needed - held, parts, 0.5) : [];
  // A part alone may be much less than the whole, so the assets are too small only if they are so against net worth too.
  const least = Math.min(Math.abs(needed), state.netWorth.abs().toNumber() || Infinity) / 3;
  // A projection may leave its reserve out, and the assets that back the reserve are then not known to be too many.
  const most = projection && state.reserve.isZero() ? 0 : Math.abs(needed);
  const slips = explained.length ? explained : outOfScale({ name: "assets", amount: held }, least, most);
  return { held, needed, slips };
}

const coverWording = ({ held, needed }: { held: number; needed: number }, currency: string = ""): string =>
  `its assets are worth ${formatAmount(held)}${currency && ` ${currency}`}, and its net worth and reserves, apart from policyholders' own funds, come to ${formatAmount(needed)}`;

const NEAR = 0.1;

/** Assets that are left out have no sensitivity, and so flatter or distort the segment's. */
export function assetWarnings({ name, currency, state, position }: Valued): Warning[] {
  const cover = assetCover(position, state);
  if (!cover || cover.slips.length || Math.abs(cover.held - cover.needed) <= NEAR * Math.abs(cover.needed))
    return [];
  const message = `${coverWording(cover, currency)}. The market sensitivities may mislead`;
  return aboutSegment(name, [{ id: "assets", message }]);
}

/** No sensitivity moves a projection thirtyfold. */
function shockedMessages({ projection, assumptions }: SegmentPosition): string[] {
  if (!projection) return [];
  const base = projection.profit.reduce((total, profit) => total + Math.abs(profit), 0);
  const slips = (assumptions.shocked ?? []).flatMap(({ id, projection: points = [] }) => {
    const amount = points.reduce((total, { profit }) => total + Math.abs(profit), 0);
    return outOfScale({ name: `the projection of ${id}`, amount }, base, base);
  });
  return slips.length
    ? [`the profits under shocked are out of scale with the segment's own. ${askAbout(slips)}`]
    : [];
}

/** `run` is what the messages call the run. `tolerance` is for a run whose IFRS figures no check covers. */
export function unitWarnings(
  position: SegmentPosition,
  state: State,
  run: string,
  tolerance?: number,
): Warning[] {
  const cover = assetCover(position, state);
  const found = {
    solvency2: solvencyMessages(position, state),
    ifrs: ifrsMessages(position.assumptions.ifrs, state, tolerance),
    assets: cover?.slips.length ? [`${coverWording(cover)}. ${askAbout(cover.slips)}`] : [],
    shocked: shockedMessages(position),
  };
  return Object.entries(found).flatMap(([id, messages]) =>
    messages.map((message) => ({ id, message: `in ${run}, ${message}` })),
  );
}

/** The largest of a company's sensitivities is seldom under 1% of its value, or over the whole of it. */
function reportedWarnings({ options }: Close, { segment, lines }: SegmentBridge): Warning[] {
  const own = (options.reported_sensitivities ?? []).filter((one) => one.segment === segment.name);
  const largest = Math.max(0, ...own.map(({ amount }) => Math.abs(Number(amount))));
  const [closing, opening] = [lines.closing.mcev.abs().toNumber(), lines.opening.mcev.abs().toNumber()];
  const slips = outOfScale(
    { name: "shocked", amount: largest },
    closing / 150,
    Math.max(opening, closing) / 10,
  );
  if (!slips.length) return [];
  const message = `its largest figure under shocked is ${formatAmount(largest)}, against an MCEV of ${formatAmount(lines.closing.mcev)}. ${askAbout(slips)}`;
  return [{ id: "shocked", message }];
}

function bothRunWarnings({ segment, states, opening, closing }: ValuedBridge): Warning[] {
  return [
    ...(opening ? unitWarnings(opening, states[0]!, "the opening run", segment.tolerance.toNumber()) : []),
    ...(closing ? unitWarnings(closing, states.at(-1)!, "the closing run") : []),
  ];
}

/** Of both runs, whichever disclosures the close asks for. */
export const closeUnitWarnings = (close: Close, bridges: readonly SegmentBridge[]): Warning[] =>
  bridges.flatMap((bridge) =>
    aboutSegment(
      bridge.segment.name,
      isValued(bridge) ? bothRunWarnings(bridge) : reportedWarnings(close, bridge),
    ),
  );
