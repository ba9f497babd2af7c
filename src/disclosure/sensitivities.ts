import { PRESCRIBED, type Sensitivity } from "../model/disclosure.js";
import { type Exhibit, type ExhibitColumn, columnsLabelled, exhibitOf } from "../model/exhibit.js";
import { COLUMN_WORDING, type Figures, TEMPLATE_COLUMNS, subtractFigures } from "../model/figures.js";
import { type Decimal, formatAmount } from "../model/money.js";
import { groupBy, recordOf } from "../model/records.js";
import type { Warning } from "../model/result.js";
import { figuresOf } from "../movement/state.js";
import { aboutSegment } from "../movement/warnings.js";
import type { Book } from "../valuation/book.js";
import { valueAtSale } from "./new-business.js";
import { marketValue, ownFunds, shockedBasis, shockedState, unknowable } from "./shocks.js";
import type { Valued } from "./valued.js";

/** One that only a projected segment's run defines has no shock of its own. */
export type Wanted = Omit<Sensitivity, "shock"> & Partial<Pick<Sensitivity, "shock">>;

export interface Outcome extends Pick<Sensitivity, "id" | "label"> {
  /** Absent, with the reason, where it cannot be computed. */
  readonly change?: Figures | undefined;
  readonly fault?: string | undefined;
  readonly newBusiness?: Decimal | undefined;
}

export function wantedBy(segments: readonly Valued[], others: readonly string[] = []): Wanted[] {
  const defined = [...PRESCRIBED, ...(segments[0]?.holding.basis.sensitivities ?? [])];
  const supplied = new Set([
    ...segments.flatMap(({ holding }) => holding.basis.shocked ?? []).map(({ id }) => id),
    ...others,
  ]);
  return [
    ...defined,
    ...[...supplied].filter((id) => !defined.some((one) => one.id === id)).map((id) => ({ id, label: id })),
  ];
}

export function sensitivitiesOf(segment: Valued, wanted: readonly Wanted[], newPolicies: Book): Outcome[] {
  const { holding, figures } = segment;
  const base = newPolicies.length ? valueAtSale(newPolicies, holding.basis).figures.vif : undefined;
  return wanted.map(({ id, label, shock }) => {
    const state = shockedState(segment, id, shock);
    const isKnown =
      base &&
      shock &&
      !unknowable(newPolicies, holding.basis, shock) &&
      state !== "the shocked curve cannot be fitted";
    const newBusiness = isKnown
      ? valueAtSale(newPolicies, shockedBasis(holding, shock)).figures.vif.minus(base)
      : undefined;
    return {
      id,
      label,
      newBusiness,
      ...(typeof state === "string"
        ? { fault: state }
        : { change: subtractFigures(figuresOf(state), figures) }),
    };
  });
}

export function faultWarnings(name: string, outcomes: readonly Outcome[]): Warning[] {
  const byFault = groupBy(
    outcomes.filter(({ fault }) => fault),
    ({ fault }) => fault,
  );
  return aboutSegment(
    name,
    [...byFault].map(([fault, own]) => ({
      id: "sensitivity",
      message: `${own.map(({ id }) => id).join(", ")} cannot be computed, since ${fault}`,
    })),
  );
}

const NEAR = 0.1;

/** Assets that are left out have no sensitivity, and so flatter or distort the segment's. */
export function assetWarnings({ name, currency, state, holding: { book, basis } }: Valued): Warning[] {
  if (!basis.assets) return [];
  const [held, needed] = [
    marketValue(basis.assets, basis.curve),
    state.netWorth.plus(state.reserve).toNumber() - ownFunds(book, basis),
  ];
  if (Math.abs(held - needed) <= NEAR * Math.abs(needed)) return [];
  const message = `its assets are worth ${formatAmount(held)} ${currency}, and its net worth and reserves, apart from policyholders' own funds, come to ${formatAmount(needed)}. The market sensitivities may mislead`;
  return aboutSegment(name, [{ id: "assets", message }]);
}

const COLUMNS: ExhibitColumn[] = columnsLabelled({
  ...recordOf(TEMPLATE_COLUMNS, (column) => COLUMN_WORDING[column]),
  new_business: "New business value",
});

export function sensitivityExhibit(subject: string, currency: string, outcomes: readonly Outcome[]): Exhibit {
  return exhibitOf({
    id: "sensitivities",
    subject,
    title: "Sensitivities",
    currency,
    columns: COLUMNS,
    rows: outcomes.map(({ id, label, change, newBusiness, fault }) => ({
      id,
      label,
      figures: { ...change, new_business: newBusiness },
      note: fault && `Not computed: ${fault}`,
    })),
  });
}

/** The largest first, as a tornado chart has them. */
export function bySize(exhibit: Exhibit): Exhibit {
  const size = ({ figures }: Exhibit["rows"][number]): number => figures.mcev?.abs().toNumber() ?? -1;
  return { ...exhibit, rows: [...exhibit.rows].sort((a, b) => size(b) - size(a)) };
}
