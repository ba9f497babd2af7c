// MCEV's own disclosures in a close. A costly one is made where its inputs are given, unless the close says otherwise.
import { type Check, aboutSegment } from "../../../core/checks.js";
import { Decimal } from "../../../core/money.js";
import { totalOf } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import { type Planned, together } from "../../../movement/step.js";
import type { ModelledProjection } from "../../../valuation/project.js";
import { saleRequirement } from "../steps/point-of-sale.js";
import { assetWarnings } from "../warnings/units.js";
import { type Checked, balanceSheet, ifrsReconciliation } from "./balance-sheets.js";
import { earningsBands, exactReturns, grossEarnings } from "./earnings.js";
import { newBusinessExhibit, salesByProduct } from "./new-business.js";
import { pricingExhibit, pricingRequirement } from "./pricing.js";
import { type Disclosed, type DisclosureScope, NOTHING_DISCLOSED, rateAt, withTotal } from "./scope.js";
import {
  type SensitivityOutcome,
  type Wanted,
  bySize,
  faultWarnings,
  planSensitivities,
  sensitivityExhibit,
  wantedBy,
} from "./sensitivities.js";

export function planCloseSensitivities({ close, segments, wants }: DisclosureScope): Planned<Disclosed> {
  const reported = close.options.reported_sensitivities ?? [];
  const isGiven =
    reported.length > 0 ||
    segments.some(
      ({ position: { assumptions } }) =>
        assumptions.assets ?? assumptions.shocked ?? assumptions.sensitivities,
    );
  if (!wants("sensitivities", isGiven)) return NOTHING_DISCLOSED;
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
    const isNil = (exhibit: Statement, column: string): boolean =>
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

export function planNewBusiness({ segments, wants }: DisclosureScope): Planned<Disclosed> {
  const [isWanted, withPricing] = [wants("new_business", true), wants("pricing", false)];
  const selling = segments.filter(({ newPolicies }) => newPolicies.length && (isWanted || withPricing));
  const requires = selling.flatMap(({ position: { assumptions }, newPolicies }) => [
    saleRequirement(newPolicies, assumptions),
    ...(withPricing ? [pricingRequirement(newPolicies, assumptions)] : []),
  ]);
  const exhibitsOf = ({ name, currency, position, newPolicies }: (typeof selling)[number]): Statement[] => {
    const sales = salesByProduct(newPolicies, position.assumptions);
    return [
      ...(isWanted ? [newBusinessExhibit(name, currency, sales)] : []),
      ...(withPricing ? [pricingExhibit(name, sales)] : []),
    ];
  };
  return { requires, apply: () => ({ exhibits: selling.flatMap(exhibitsOf) }) };
}

export function balanceSheets(inputs: DisclosureScope): Disclosed {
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
  return {
    exhibits: [
      ...ifrs.map(({ exhibit }) => exhibit),
      ...withTotal(
        inputs,
        direct.map(({ exhibit }) => exhibit),
        "closing",
      ),
    ],
    checks: checked([...ifrs, ...direct]),
  };
}

export function earnings(inputs: DisclosureScope): Disclosed {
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
