// The disclosures beside an MCEV movement. A new one is a function and a line of the list here.
import { type Planned, together } from "../movement/step.js";
import {
  balanceSheets,
  earnings,
  planCloseSensitivities,
  planNewBusiness,
} from "./mcev/disclosures/close.js";
import {
  type Disclosed,
  type DisclosureFacts,
  type DisclosurePlan,
  type DisclosureScope,
  withNoValuations,
} from "./mcev/disclosures/scope.js";
import { valued } from "./mcev/segments/position.js";
import { closeUnitWarnings } from "./mcev/warnings/units.js";
import { solvency2Disclosure } from "./solvency2/solvency2.js";
import { planTraditional } from "./traditional/traditional-movement.js";

/** In the order in which the reports show them. */
const DISCLOSURES: readonly DisclosurePlan[] = [
  planCloseSensitivities,
  planNewBusiness,
  planTraditional,
  withNoValuations(solvency2Disclosure),
  withNoValuations(balanceSheets),
  withNoValuations(earnings),
];

export function planDisclosures(facts: DisclosureFacts): Planned<Required<Disclosed>> {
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
  const planned = together(DISCLOSURES.map((plan) => plan(inputs)));
  return {
    requires: planned.requires,
    apply() {
      const all = planned.apply();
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
