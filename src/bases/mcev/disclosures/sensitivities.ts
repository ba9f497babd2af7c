import { type Warning, aboutSegment } from "../../../core/checks.js";
import type { Decimal } from "../../../core/money.js";
import { groupBy, recordOf } from "../../../core/records.js";
import { exhibitOf, figureAt, withRowOrder } from "../../../movement/exhibit.js";
import { subtractFigures } from "../../../movement/figures.js";
import type { Statement } from "../../../movement/statement.js";
import { type Planned, together } from "../../../movement/step.js";
import { type TemplateColumn, type TemplateRow, columnsLabelled } from "../../../movement/template.js";
import type { Book } from "../../../valuation/policies/book.js";
import {
  PRESCRIBED,
  type Sensitivity,
  type Shock,
  movesAssets,
} from "../../../valuation/run/disclosure-inputs.js";
import { type SegmentPosition, type Valued, hasIndexHedge, valueRequirement } from "../segments/position.js";
import { figuresOf } from "../segments/state.js";
import { saleRequirement } from "../steps/point-of-sale.js";
import { COLUMN_WORDING, type Figures, TEMPLATE_COLUMNS } from "../template.js";
import { valueAtSale } from "./new-business.js";
import {
  missingInForce,
  missingInput,
  ownRun,
  shockedPosition,
  shockedState,
  unknownVolatility,
  withCapitalUnderShock,
} from "./shocks.js";

/** A sensitivity that only a run of the user's model defines has no shock of its own. */
export type Wanted = Omit<Sensitivity, "shock"> & Partial<Pick<Sensitivity, "shock">>;

export interface SensitivityOutcome extends Pick<Sensitivity, "id" | "label"> {
  /** The change is absent, and `fault` gives the reason, where it cannot be computed. */
  readonly change?: Figures | undefined;
  readonly fault?: string | undefined;
  readonly newBusiness?: Decimal | undefined;
  /** What was taken not to move, for want of an input. */
  readonly assumed?: string | undefined;
}

export function wantedBy(
  segments: readonly Pick<Valued, "position">[],
  others: readonly string[] = [],
): Wanted[] {
  const defined = [...PRESCRIBED, ...(segments[0]?.position.assumptions.sensitivities ?? [])];
  const supplied = new Set([
    ...segments.flatMap(({ position }) => position.assumptions.shocked ?? []).map(({ id }) => id),
    ...others,
  ]);
  return [
    ...defined,
    ...[...supplied].filter((id) => !defined.some((one) => one.id === id)).map((id) => ({ id, label: id })),
  ];
}

function assumedIn(position: SegmentPosition, id: string, shock: Shock): string | undefined {
  const own = ownRun(position, id);
  if (hasIndexHedge(position) && (shock.equity || shock.equity_volatility))
    return "The index hedge that is held now is not revalued, beyond what assets lists";
  if (!own) return undefined;
  if (!own.projection && !shock.minimum_capital)
    return "Its entry under shocked has no projection, so the base one is used";
  return movesAssets(shock) && !position.assumptions.assets && !Number(own.net_worth_change)
    ? "With no assets and no net_worth_change, net worth is taken not to move"
    : undefined;
}

/** The plan of one sensitivity is applied to the unshocked segment, with the value of the new policies at their sale. */
function planOutcome(
  position: SegmentPosition,
  newPolicies: Book,
  { id, label, shock: given }: Wanted,
): Planned<SensitivityOutcome, { segment: Valued; base: Decimal }> {
  const failed = (fault: string): Planned<SensitivityOutcome, unknown> => ({
    requires: [],
    apply: () => ({ id, label, fault }),
  });
  const [missing, shock] = [missingInput(position, id, given), given ?? {}];
  if (missing) return failed(missing);
  const lacking = missingInForce(position, id, shock);
  const hasSales = newPolicies.length > 0 && !unknownVolatility(newPolicies, position.assumptions, shock);
  if (lacking && !hasSales) return failed(lacking);
  const shocked = shockedPosition(position, shock);
  if (typeof shocked === "string") return failed(shocked);
  return {
    requires: [
      { ...valueRequirement(shocked), kind: "capital shocks" },
      ...(lacking ? [] : [valueRequirement(shocked)]),
      ...(hasSales ? [saleRequirement(newPolicies, shocked.assumptions)] : []),
    ],
    apply({ segment, base }) {
      const assumptions = withCapitalUnderShock(shocked);
      if (typeof assumptions === "string") return { id, label, fault: assumptions };
      const sold = hasSales ? valueAtSale(newPolicies, assumptions).figures.vif.minus(base) : undefined;
      const newBusiness = sold?.isFinite() ? sold : undefined;
      const state = lacking ?? shockedState(segment, { ...shocked, assumptions }, id, shock);
      if (typeof state === "string") return { id, label, fault: state, newBusiness };
      const change = subtractFigures(figuresOf(state), segment.figures);
      return { id, label, change, newBusiness, assumed: assumedIn(position, id, shock) };
    },
  };
}

export function planSensitivities(
  position: SegmentPosition,
  wanted: readonly Wanted[],
  newPolicies: Book,
): Planned<SensitivityOutcome[], Valued> {
  const { requires, apply } = together(wanted.map((one) => planOutcome(position, newPolicies, one)));
  return {
    requires: [saleRequirement(newPolicies, position.assumptions), ...requires],
    apply: (segment) => apply({ segment, base: valueAtSale(newPolicies, position.assumptions).figures.vif }),
  };
}

export function faultWarnings(name: string, outcomes: readonly SensitivityOutcome[]): Warning[] {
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

const COLUMNS: TemplateColumn[] = columnsLabelled({
  ...recordOf(TEMPLATE_COLUMNS, (column) => COLUMN_WORDING[column]),
  new_business: "New business value",
});

export function sensitivityExhibit(
  subject: string,
  currency: string,
  outcomes: readonly SensitivityOutcome[],
): Statement {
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

/** Sorts the sensitivities with the largest first, as a tornado chart has them. */
export function bySize(exhibit: Statement): Statement {
  const size = ({ id }: TemplateRow): number => figureAt(exhibit, id, "mcev")?.abs().toNumber() ?? -1;
  return withRowOrder(
    exhibit,
    exhibit.template.rows.toSorted((a, b) => size(b) - size(a)),
  );
}
