// A close's disclosures. The costly ones are made where their inputs are given, unless the close says otherwise.
import type { Close, RateName } from "../model/close.js";
import { type Disclosure, isStated } from "../model/disclosure.js";
import type { Exhibit } from "../model/exhibit.js";
import { Decimal } from "../model/money.js";
import type { Check, Lines, SegmentMovement, Warning } from "../model/result.js";
import {
  type SegmentBridge,
  type ValuedBridge,
  closingHolding,
  isContinuing,
  isModelled,
  isReported,
} from "../movement/bridge.js";
import type { Holding } from "../movement/holding.js";
import { aboutSegment } from "../movement/warnings.js";
import type { Book } from "../valuation/book.js";
import type { ModelledProjection } from "../valuation/project.js";
import { type Checked, balanceSheet, ifrsReconciliation } from "./balance-sheets.js";
import { earningsBands, exactReturns, grossEarnings } from "./earnings.js";
import { newBusinessExhibit, salesByProduct } from "./new-business.js";
import { pricingExhibit } from "./pricing.js";
import {
  type Outcome,
  bySize,
  faultWarnings,
  sensitivitiesOf,
  sensitivityExhibit,
  wantedBy,
} from "./sensitivities.js";
import { solvencyExhibit, solvencyWarnings } from "./solvency2.js";
import { totalOf } from "./total.js";
import { traditionalExhibit } from "./traditional.js";
import { traditionalMovement } from "./traditional-movement.js";
import { assetWarnings, closeUnitWarnings } from "./units.js";
import { type Valued, valued } from "./valued.js";

export interface Disclosed {
  readonly exhibits: readonly Exhibit[];
  readonly checks?: readonly Check[];
  readonly warnings?: readonly Warning[];
}

interface Facts {
  readonly close: Close;
  readonly bridges: readonly SegmentBridge[];
  readonly movements: readonly SegmentMovement[];
  readonly total: Lines;
}

interface Material extends Facts {
  /** The segments that the product values and that are there at the closing date. */
  readonly segments: readonly (Valued & { readonly newPolicies: Book; readonly tolerance: Decimal })[];
  readonly wants: (disclosure: Disclosure, byDefault: boolean) => boolean;
}

const rateAt =
  ({ fx }: Close, rate: RateName) =>
  (currency: string): Decimal | number =>
    fx.get(currency)?.[rate] ?? 1;

/** Only where there are several, and every segment that should have one does. */
function withTotal({ close }: Facts, exhibits: readonly Exhibit[], rate: RateName): Exhibit[] {
  const present = close.segments.filter(({ presence }) =>
    rate === "average" ? presence === "continuing" : presence !== "divested",
  );
  return exhibits.length > 1 && exhibits.length === present.length
    ? [totalOf(exhibits, close.currency, rateAt(close, rate)), ...exhibits]
    : [...exhibits];
}

function sensitivities({ close, segments, wants }: Material): Disclosed {
  const reported = close.options.reported_sensitivities ?? [];
  const isGiven =
    reported.length > 0 ||
    segments.some(({ holding: { basis } }) => basis.assets ?? basis.shocked ?? basis.sensitivities);
  if (!wants("sensitivities", isGiven)) return { exhibits: [] };
  const wanted = wantedBy(
    segments,
    reported.map(({ id }) => id),
  );
  const all = close.segments
    .filter(({ presence }) => presence !== "divested")
    .map(({ name, currency }) => {
      const segment = segments.find((one) => one.name === name);
      const stated = ({ id, label }: (typeof wanted)[number]): Outcome => {
        const given = reported.find((one) => one.segment === name && one.id === id);
        return given
          ? { id, label, change: { mcev: new Decimal(given.amount) } }
          : { id, label, fault: "it has no such figure under shocked" };
      };
      const outcomes = segment ? sensitivitiesOf(segment, wanted, segment.newPolicies) : wanted.map(stated);
      const sellsNothing = Boolean(segment && !segment.holding.projection && !segment.newPolicies.length);
      return {
        sellsNothing,
        exhibit: sensitivityExhibit(name, currency, outcomes),
        warnings: [...faultWarnings(name, outcomes), ...(segment ? assetWarnings(segment) : [])],
      };
    });
  const exhibits = all.map(({ exhibit }) => exhibit);
  const isNil = (exhibit: Exhibit, column: string): boolean =>
    column === "new_business" && all[exhibits.indexOf(exhibit)]!.sellsNothing;
  return {
    exhibits: exhibits.length
      ? [
          bySize(totalOf(exhibits, close.currency, rateAt(close, "closing"), { isNil, mainColumn: "mcev" })),
          ...exhibits,
        ]
      : [],
    warnings: all.flatMap(({ warnings }) => warnings),
  };
}

function newBusiness({ segments, wants }: Material): Disclosed {
  const [isWanted, withPricing] = [wants("new_business", true), wants("pricing", false)];
  const exhibits = segments.flatMap(({ name, currency, holding, newPolicies }) => {
    if (!newPolicies.length || !(isWanted || withPricing)) return [];
    const sales = salesByProduct(newPolicies, holding.basis);
    return [
      ...(isWanted ? [newBusinessExhibit(name, currency, sales)] : []),
      ...(withPricing ? [pricingExhibit(name, sales)] : []),
    ];
  });
  return { exhibits };
}

const holdingsOf = (bridge: ValuedBridge): Holding[] =>
  isContinuing(bridge)
    ? [bridge.segment.opening, bridge.segment.closing]
    : "holding" in bridge.segment
      ? [bridge.segment.holding]
      : [];

function traditional(material: Material): Disclosed {
  const { bridges, segments, wants } = material;
  const hasRate = ({ basis }: Holding): boolean => isStated(basis, "risk_discount_rate");
  const isGiven = segments.some(({ holding }) => holding.basis.risk_discount_rate !== 0);
  if (!wants("traditional", isGiven)) return { exhibits: [] };
  const own = bridges.flatMap((bridge) => (isReported(bridge) ? [] : [bridge]));
  const complete = own.filter((bridge) => holdingsOf(bridge).every(hasRate));
  const values = segments
    .filter(({ holding }) => hasRate(holding))
    .map((segment) => traditionalExhibit(segment));
  const message =
    "its traditional value or its movement is not shown, since a run gives no risk_discount_rate";
  return {
    exhibits: [...withTotal(material, values, "closing"), ...complete.map(traditionalMovement)],
    warnings: own
      .filter((bridge) => !complete.includes(bridge))
      .flatMap(({ segment }) => aboutSegment(segment.name, [{ id: "traditional", message }])),
  };
}

function balanceSheets(material: Material): Disclosed {
  const { segments, wants } = material;
  const checked = (all: readonly Checked[]): Check[] =>
    all.flatMap(({ exhibit, check }) => aboutSegment(exhibit.subject!, [{ ...check }]));
  const modelled = wants("balance_sheet", true) ? segments.filter(({ holding }) => !holding.projection) : [];
  const direct = modelled.map((segment) => balanceSheet(segment, segment.projection as ModelledProjection));
  const ifrs = segments.flatMap((segment) =>
    segment.holding.basis.ifrs
      ? [ifrsReconciliation(segment, segment.holding.basis.ifrs, segment.tolerance)]
      : [],
  );
  const solvency = segments.flatMap((segment) =>
    segment.holding.basis.solvency2 ? [solvencyExhibit(segment, segment.holding.basis.solvency2)] : [],
  );
  return {
    exhibits: [
      ...solvency,
      ...ifrs.map(({ exhibit }) => exhibit),
      ...withTotal(
        material,
        direct.map(({ exhibit }) => exhibit),
        "closing",
      ),
    ],
    checks: checked([...ifrs, ...direct]),
    warnings: segments.flatMap(solvencyWarnings),
  };
}

function earnings(material: Material): Disclosed {
  const { close, bridges, movements, total, segments, wants } = material;
  if (!wants("earnings", true)) return { exhibits: [] };
  const gross = bridges.flatMap((bridge, index) =>
    isContinuing(bridge) ? [grossEarnings(movements[index]!, bridge.segment.opening.basis.tax_rate)] : [],
  );
  const continuing =
    movements.length > 1
      ? movements.filter((_, index) => close.segments[index]!.presence === "continuing")
      : [];
  const bands = movements
    .filter(({ name }) => segments.some((segment) => segment.name === name))
    .map(earningsBands);
  return {
    exhibits: [
      ...withTotal(material, gross, "average"),
      exactReturns(close, undefined, total),
      ...continuing.map((movement) => exactReturns(close, movement, movement.lines)),
      ...withTotal(material, bands, "closing"),
    ],
  };
}

export function disclosuresOf(facts: Facts): Required<Disclosed> {
  const segments = facts.bridges.flatMap((bridge) => {
    const [holding, { name, currency, tolerance }] = [closingHolding(bridge), bridge.segment];
    return holding
      ? [
          {
            ...valued(name, currency, holding),
            tolerance,
            newPolicies: isModelled(bridge) ? bridge.segment.newPolicies : [],
          },
        ]
      : [];
  });
  const material: Material = {
    ...facts,
    segments,
    wants: (disclosure, byDefault) => facts.close.options.disclosures?.[disclosure] ?? byDefault,
  };
  const all = [sensitivities, newBusiness, traditional, balanceSheets, earnings].map((disclose) =>
    disclose(material),
  );
  return {
    exhibits: all.flatMap(({ exhibits }) => exhibits),
    checks: all.flatMap(({ checks = [] }) => checks),
    warnings: [
      ...closeUnitWarnings(facts.close, facts.bridges),
      ...all.flatMap(({ warnings = [] }) => warnings),
    ],
  };
}
