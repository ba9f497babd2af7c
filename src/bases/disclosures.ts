// A close's disclosures. The costly ones are made where their inputs are given, unless the close says otherwise.
import { type Check, type Warning, aboutSegment } from "../core/checks.js";
import { Decimal } from "../core/money.js";
import type { Close, RateName } from "../movement/close.js";
import type { Exhibit } from "../movement/exhibit.js";
import type { Lines, SegmentMovement } from "../movement/result.js";
import { totalOf } from "../movement/total.js";
import type { Book } from "../valuation/policies/book.js";
import type { ModelledProjection } from "../valuation/project.js";
import { type Disclosure, isStated } from "../valuation/run/disclosure-inputs.js";
import { type Checked, balanceSheet, ifrsReconciliation } from "./mcev/disclosures/balance-sheets.js";
import { earningsBands, exactReturns, grossEarnings } from "./mcev/disclosures/earnings.js";
import { newBusinessExhibit, salesByProduct } from "./mcev/disclosures/new-business.js";
import { pricingExhibit } from "./mcev/disclosures/pricing.js";
import {
  type SensitivityOutcome,
  bySize,
  faultWarnings,
  sensitivitiesOf,
  sensitivityExhibit,
  wantedBy,
} from "./mcev/disclosures/sensitivities.js";
import { type Valued, valued } from "./mcev/disclosures/valued.js";
import {
  type SegmentBridge,
  type ValuedBridge,
  closingPosition,
  isContinuing,
  isModelled,
  isReported,
} from "./mcev/segments/bridge.js";
import type { SegmentPosition } from "./mcev/segments/position.js";
import { assetWarnings, closeUnitWarnings } from "./mcev/warnings/units.js";
import { solvencyExhibit, solvencyWarnings } from "./solvency2/solvency2.js";
import { traditionalMovement } from "./traditional/traditional-movement.js";
import { traditionalExhibit } from "./traditional/traditional.js";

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
    segments.some(
      ({ position: { assumptions } }) =>
        assumptions.assets ?? assumptions.shocked ?? assumptions.sensitivities,
    );
  if (!wants("sensitivities", isGiven)) return { exhibits: [] };
  const wanted = wantedBy(
    segments,
    reported.map(({ id }) => id),
  );
  const all = close.segments
    .filter(({ presence }) => presence !== "divested")
    .map(({ name, currency }) => {
      const segment = segments.find((one) => one.name === name);
      const stated = ({ id, label }: (typeof wanted)[number]): SensitivityOutcome => {
        const given = reported.find((one) => one.segment === name && one.id === id);
        return given
          ? { id, label, change: { mcev: new Decimal(given.amount) } }
          : { id, label, fault: "it has no such figure under shocked" };
      };
      const outcomes = segment ? sensitivitiesOf(segment, wanted, segment.newPolicies) : wanted.map(stated);
      const sellsNothing = Boolean(segment && !segment.position.projection && !segment.newPolicies.length);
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
  const exhibits = segments.flatMap(({ name, currency, position, newPolicies }) => {
    if (!newPolicies.length || !(isWanted || withPricing)) return [];
    const sales = salesByProduct(newPolicies, position.assumptions);
    return [
      ...(isWanted ? [newBusinessExhibit(name, currency, sales)] : []),
      ...(withPricing ? [pricingExhibit(name, sales)] : []),
    ];
  });
  return { exhibits };
}

const positionsOf = (bridge: ValuedBridge): SegmentPosition[] =>
  isContinuing(bridge)
    ? [bridge.segment.opening, bridge.segment.closing]
    : "position" in bridge.segment
      ? [bridge.segment.position]
      : [];

function traditional(material: Material): Disclosed {
  const { bridges, segments, wants } = material;
  const hasRate = ({ assumptions }: SegmentPosition): boolean => isStated(assumptions, "risk_discount_rate");
  const isGiven = segments.some(({ position }) => position.assumptions.risk_discount_rate !== 0);
  if (!wants("traditional", isGiven)) return { exhibits: [] };
  const own = bridges.flatMap((bridge) => (isReported(bridge) ? [] : [bridge]));
  const complete = own.filter((bridge) => positionsOf(bridge).every(hasRate));
  const values = segments
    .filter(({ position }) => hasRate(position))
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
  const modelled = wants("balance_sheet", true)
    ? segments.filter(({ position }) => !position.projection)
    : [];
  const direct = modelled.map((segment) => balanceSheet(segment, segment.projection as ModelledProjection));
  const ifrs = segments.flatMap((segment) =>
    segment.position.assumptions.ifrs
      ? [ifrsReconciliation(segment, segment.position.assumptions.ifrs, segment.tolerance)]
      : [],
  );
  const solvency = segments.flatMap((segment) =>
    segment.position.assumptions.solvency2
      ? [solvencyExhibit(segment, segment.position.assumptions.solvency2)]
      : [],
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
    isContinuing(bridge)
      ? [grossEarnings(movements[index]!, bridge.segment.opening.assumptions.tax_rate)]
      : [],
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
    const [position, { name, currency, tolerance }] = [closingPosition(bridge), bridge.segment];
    return position
      ? [
          {
            ...valued(name, currency, position),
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
