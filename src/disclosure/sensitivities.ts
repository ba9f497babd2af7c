import { PRESCRIBED, type Sensitivity, type Shock, movesAssets } from "../model/disclosure.js";
import { type Exhibit, type ExhibitColumn, columnsLabelled, exhibitOf } from "../model/exhibit.js";
import { COLUMN_WORDING, type Figures, TEMPLATE_COLUMNS, subtractFigures } from "../model/figures.js";
import { type Decimal } from "../model/money.js";
import { groupBy, recordOf } from "../model/records.js";
import type { Warning } from "../model/result.js";
import type { Holding } from "../movement/holding.js";
import { figuresOf } from "../movement/state.js";
import { aboutSegment } from "../movement/warnings.js";
import type { Book } from "../valuation/book.js";
import { valueAtSale } from "./new-business.js";
import {
  missingInForce,
  missingInput,
  ownRun,
  shockedHolding,
  shockedState,
  unknownVolatility,
} from "./shocks.js";
import type { Valued } from "./valued.js";

/** One that only a projected segment's run defines has no shock of its own. */
export type Wanted = Omit<Sensitivity, "shock"> & Partial<Pick<Sensitivity, "shock">>;

export interface Outcome extends Pick<Sensitivity, "id" | "label"> {
  /** Absent, with the reason, where it cannot be computed. */
  readonly change?: Figures | undefined;
  readonly fault?: string | undefined;
  readonly newBusiness?: Decimal | undefined;
  /** What was taken not to move, for want of an input. */
  readonly assumed?: string | undefined;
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

function assumedIn(holding: Holding, id: string, shock: Shock): string | undefined {
  const own = ownRun(holding, id);
  const hasHedge = holding.book.some(
    ({ product }) => holding.basis.products.get(product)?.type === "indexed_annuity",
  );
  if (hasHedge && (shock.equity || shock.equity_volatility))
    return "The index hedge that is held now is not revalued, beyond what assets lists";
  if (!own) return undefined;
  if (!own.projection && !shock.minimum_capital)
    return "Its entry under shocked has no projection, so the base one is used";
  return movesAssets(shock) && !holding.basis.assets && !Number(own.net_worth_change)
    ? "With no assets and no net_worth_change, net worth is taken not to move"
    : undefined;
}

export function sensitivitiesOf(segment: Valued, wanted: readonly Wanted[], newPolicies: Book): Outcome[] {
  const { holding, figures } = segment;
  const base = newPolicies.length ? valueAtSale(newPolicies, holding.basis).figures.vif : undefined;

  const outcomeOf = (id: string, shock: Shock): Omit<Outcome, "id" | "label"> => {
    const lacking = missingInForce(holding, id, shock);
    const hasSales = base && !unknownVolatility(newPolicies, holding.basis, shock);
    if (lacking && !hasSales) return { fault: lacking };
    const shocked = shockedHolding(holding, shock);
    if (typeof shocked === "string") return { fault: shocked };
    const sold = hasSales ? valueAtSale(newPolicies, shocked.basis).figures.vif.minus(base) : undefined;
    const newBusiness = sold?.isFinite() ? sold : undefined;
    const state = lacking ?? shockedState(segment, shocked, id, shock);
    if (typeof state === "string") return { fault: state, newBusiness };
    const change = subtractFigures(figuresOf(state), figures);
    return { change, newBusiness, assumed: assumedIn(holding, id, shock) };
  };

  return wanted.map(({ id, label, shock }) => {
    const fault = missingInput(holding, id, shock);
    return { id, label, ...(fault ? { fault } : outcomeOf(id, shock ?? {})) };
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
    rows: outcomes.map(({ id, label, change, newBusiness, fault, assumed }) => ({
      id,
      label,
      figures: { ...change, new_business: newBusiness },
      note: fault ? `Not computed: ${fault}` : assumed,
    })),
  });
}

/** The largest first, as a tornado chart has them. */
export function bySize(exhibit: Exhibit): Exhibit {
  const size = ({ figures }: Exhibit["rows"][number]): number => figures.mcev?.abs().toNumber() ?? -1;
  return { ...exhibit, rows: [...exhibit.rows].sort((a, b) => size(b) - size(a)) };
}
