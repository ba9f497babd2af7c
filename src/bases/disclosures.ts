// A close's disclosures. The costly ones are made where their inputs are given, unless the close says otherwise.
import { type Check, type Warning, aboutSegment } from "../core/checks.js";
import { Decimal } from "../core/money.js";
import type { Close } from "../movement/close.js";
import { type Exhibit, totalOf } from "../movement/exhibit.js";
import { type Planned, together } from "../movement/step.js";
import type { RateName } from "../movement/template.js";
import type { Book } from "../valuation/policies/book.js";
import type { ModelledProjection } from "../valuation/project.js";
import { type Disclosure, isStated } from "../valuation/run/disclosure-inputs.js";
import { type Checked, balanceSheet, ifrsReconciliation } from "./mcev/disclosures/balance-sheets.js";
import { earningsBands, exactReturns, grossEarnings } from "./mcev/disclosures/earnings.js";
import { newBusinessExhibit, salesByProduct } from "./mcev/disclosures/new-business.js";
import { pricingExhibit, pricingRequirement } from "./mcev/disclosures/pricing.js";
import {
  type SensitivityOutcome,
  type Wanted,
  bySize,
  faultWarnings,
  planSensitivities,
  sensitivityExhibit,
  wantedBy,
} from "./mcev/disclosures/sensitivities.js";
import type { SegmentMovement } from "./mcev/result.js";
import { type SegmentBridge, isValued } from "./mcev/segments/bridge.js";
import { type SegmentPosition, type Valued, valued } from "./mcev/segments/position.js";
import { saleRequirement } from "./mcev/steps/point-of-sale.js";
import type { Lines } from "./mcev/template.js";
import { assetWarnings, closeUnitWarnings } from "./mcev/warnings/units.js";
import { solvencyExhibit, solvencyWarnings } from "./solvency2/solvency2.js";
import { planTraditionalMovement } from "./traditional/traditional-movement.js";
import { traditionalExhibit, traditionalRequirement } from "./traditional/traditional.js";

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

interface DisclosureScope extends Facts {
  /** The segments that mcev values and that are there at the closing date. */
  readonly segments: readonly (Valued & { readonly newPolicies: Book; readonly tolerance: Decimal })[];
  readonly wants: (disclosure: Disclosure, byDefault: boolean) => boolean;
}

const NONE: Planned<Disclosed> = { requires: [], apply: () => ({ exhibits: [] }) };

const rateAt =
  ({ fx }: Close, rate: RateName) =>
  (currency: string): Decimal | number =>
    fx.get(currency)?.[rate] ?? 1;

/** A total is added only where there are several exhibits, and every segment that should have one does. */
function withTotal({ close }: Facts, exhibits: readonly Exhibit[], rate: RateName): Exhibit[] {
  const present = close.segments.filter(({ presence }) =>
    rate === "average" ? presence === "continuing" : presence !== "divested",
  );
  return exhibits.length > 1 && exhibits.length === present.length
    ? [totalOf(exhibits, close.currency, rateAt(close, rate)), ...exhibits]
    : [...exhibits];
}

function sensitivities({ close, segments, wants }: DisclosureScope): Planned<Disclosed> {
  const reported = close.options.reported_sensitivities ?? [];
  const isGiven =
    reported.length > 0 ||
    segments.some(
      ({ position: { assumptions } }) =>
        assumptions.assets ?? assumptions.shocked ?? assumptions.sensitivities,
    );
  if (!wants("sensitivities", isGiven)) return NONE;
  const wanted = wantedBy(
    segments,
    reported.map(({ id }) => id),
  );
  const present = close.segments.filter(({ presence }) => presence !== "divested");
  const { requires, apply } = together(
    present.map(({ name }): Planned<SensitivityOutcome[]> => {
      const segment = segments.find((one) => one.name === name);
      const stated = ({ id, label }: Wanted): SensitivityOutcome => {
        const given = reported.find((one) => one.segment === name && one.id === id);
        return given
          ? { id, label, change: { mcev: new Decimal(given.amount) } }
          : { id, label, fault: "it has no such figure under shocked" };
      };
      if (!segment) return { requires: [], apply: () => wanted.map(stated) };
      const own = planSensitivities(segment.position, wanted, segment.newPolicies);
      return { ...own, apply: () => own.apply(segment) };
    }),
  );
  const disclose = (outcomes: readonly SensitivityOutcome[][]): Disclosed => {
    const all = present.map(({ name, currency }, index) => {
      const segment = segments.find((one) => one.name === name);
      return {
        sellsNothing: Boolean(segment && !segment.position.projection && !segment.newPolicies.length),
        exhibit: sensitivityExhibit(name, currency, outcomes[index]!),
        warnings: [...faultWarnings(name, outcomes[index]!), ...(segment ? assetWarnings(segment) : [])],
      };
    });
    const exhibits = all.map(({ exhibit }) => exhibit);
    const isNil = (exhibit: Exhibit, column: string): boolean =>
      column === "new_business" && all[exhibits.indexOf(exhibit)]!.sellsNothing;
    return {
      exhibits: exhibits.length
        ? [
            bySize(
              totalOf(exhibits, close.currency, rateAt(close, "closing"), { isNil, mainColumn: "mcev" }),
            ),
            ...exhibits,
          ]
        : [],
      warnings: all.flatMap(({ warnings }) => warnings),
    };
  };
  return { requires, apply: () => disclose(apply()) };
}

function newBusiness({ segments, wants }: DisclosureScope): Planned<Disclosed> {
  const [isWanted, withPricing] = [wants("new_business", true), wants("pricing", false)];
  const selling = segments.filter(({ newPolicies }) => newPolicies.length && (isWanted || withPricing));
  const requires = selling.flatMap(({ position: { assumptions }, newPolicies }) => [
    saleRequirement(newPolicies, assumptions),
    ...(withPricing ? [pricingRequirement(newPolicies, assumptions)] : []),
  ]);
  const exhibitsOf = ({ name, currency, position, newPolicies }: (typeof selling)[number]): Exhibit[] => {
    const sales = salesByProduct(newPolicies, position.assumptions);
    return [
      ...(isWanted ? [newBusinessExhibit(name, currency, sales)] : []),
      ...(withPricing ? [pricingExhibit(name, sales)] : []),
    ];
  };
  return { requires, apply: () => ({ exhibits: selling.flatMap(exhibitsOf) }) };
}

function traditional(inputs: DisclosureScope): Planned<Disclosed> {
  const { bridges, segments, wants } = inputs;
  const hasRate = ({ assumptions }: SegmentPosition): boolean => isStated(assumptions, "risk_discount_rate");
  const isGiven = segments.some(({ position }) => position.assumptions.risk_discount_rate !== 0);
  if (!wants("traditional", isGiven)) return NONE;
  const own = bridges.filter(isValued);
  const complete = own.filter(({ opening, closing }) =>
    [opening, closing].every((one) => !one || hasRate(one)),
  );
  const rated = segments.filter(({ position }) => hasRate(position));
  const movements = together(complete.map(planTraditionalMovement));
  const message =
    "its traditional value or its movement is not shown, since a run gives no risk_discount_rate";
  return {
    requires: [...rated.map(({ position }) => traditionalRequirement(position)), ...movements.requires],
    apply: () => ({
      exhibits: [
        ...withTotal(
          inputs,
          rated.map((segment) => traditionalExhibit(segment)),
          "closing",
        ),
        ...movements.apply(),
      ],
      warnings: own
        .filter((bridge) => !complete.includes(bridge))
        .flatMap(({ segment }) => aboutSegment(segment.name, [{ id: "traditional", message }])),
    }),
  };
}

function balanceSheets(inputs: DisclosureScope): Disclosed {
  const { segments, wants } = inputs;
  const checked = (all: readonly Checked[]): Check[] =>
    all.flatMap(({ exhibit, check }) => aboutSegment(exhibit.segment!, [{ ...check }]));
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
        inputs,
        direct.map(({ exhibit }) => exhibit),
        "closing",
      ),
    ],
    checks: checked([...ifrs, ...direct]),
    warnings: segments.flatMap(solvencyWarnings),
  };
}

function earnings(inputs: DisclosureScope): Disclosed {
  const { close, bridges, movements, total, segments, wants } = inputs;
  if (!wants("earnings", true)) return { exhibits: [] };
  const gross = bridges.flatMap(({ opening, closing }, index) =>
    opening && closing ? [grossEarnings(movements[index]!, opening.assumptions.tax_rate)] : [],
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
      ...withTotal(inputs, gross, "average"),
      exactReturns(close, undefined, total),
      ...continuing.map((movement) => exactReturns(close, movement, movement.lines)),
      ...withTotal(inputs, bands, "closing"),
    ],
  };
}

/** The bridges have already valued each closing position, so `valued` requires nothing here. */
export function planDisclosures(facts: Facts): Planned<Required<Disclosed>> {
  const segments = facts.bridges.flatMap(({ kind, segment, closing }) => {
    const [{ name, currency, tolerance }, newPolicies] = [
      segment,
      kind === "modelled" ? segment.newPolicies : [],
    ];
    return closing ? [{ ...valued(name, currency, closing), tolerance, newPolicies }] : [];
  });
  const inputs: DisclosureScope = {
    ...facts,
    segments,
    wants: (disclosure, byDefault) => facts.close.options.disclosures?.[disclosure] ?? byDefault,
  };
  const costly = together([sensitivities, newBusiness, traditional].map((plan) => plan(inputs)));
  return {
    requires: costly.requires,
    apply() {
      const all = [...costly.apply(), balanceSheets(inputs), earnings(inputs)];
      return {
        exhibits: all.flatMap(({ exhibits }) => exhibits),
        checks: all.flatMap(({ checks = [] }) => checks),
        warnings: [
          ...closeUnitWarnings(facts.close, facts.bridges),
          ...all.flatMap(({ warnings = [] }) => warnings),
        ],
      };
    },
  };
}
