// One policy on each side of a step.
import { accountAt } from "../../../valuation/accounts/account.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { cellsAt } from "../../../valuation/policies/book.js";
import type { History } from "../../../valuation/policies/policy-entry.js";
import { type ModelledProjection, project } from "../../../valuation/project.js";
import { type Valuation, valueProjection } from "../../../valuation/vif.js";
import type { FullFigures } from "../template.js";
import { effectOf } from "./drivers.js";
import { type PolicyRecord, type Population, bookOf } from "./history.js";
import { type Plan, type StepSide, type StepPlan, recordIn } from "./plan.js";
import type { Projection } from "../../../valuation/run/projection.js";
import type { ValuedBridge } from "../segments/bridge.js";
import { projectionOfPosition } from "../segments/position.js";

export interface PolicySide {
  readonly population: Population;
  readonly record: PolicyRecord;
  readonly assumptions: Assumptions;
  readonly projection: ModelledProjection;
  readonly valuation: Valuation;
}

export interface PolicyTrace {
  readonly figures: FullFigures;
  /** A side is absent where the policy is not in force. */
  readonly before: PolicySide | undefined;
  readonly after: PolicySide | undefined;
  /** The share of a change in reserve that net worth bears, where the figures are the second value less the first. */
  readonly ofReserve: number | undefined;
  /** Whether a separate account's assets move with the policy in this step. */
  readonly hasOwnFunds: boolean;
}

function accountSide({ population, assumptions, book }: StepSide, id: string): PolicySide | undefined {
  const cohort = book.find(({ accounts }) => accounts?.ids.includes(id));
  const own = cohort && cellsAt(cohort, [cohort.accounts!.ids.indexOf(id)]);
  if (!own || own.count[0] === 0 || own.duration[0]! >= own.termMonths) return undefined;
  const { benefit, annual_premium: premium, single_premium: single } = accountAt(own.accounts!.fields, 0);
  const projection = project([own], assumptions);
  const valuation = {
    ...valueProjection(projection, assumptions),
    tvfog: timeValue(book, assumptions).byPolicy.get(id) ?? 0,
  };
  return {
    population,
    assumptions,
    projection,
    valuation,
    record: { ...own, duration: own.duration[0]!, count: own.count[0]!, benefit, premium, single },
  };
}

export function tracePolicy(plan: Plan, step: StepPlan, history: History): PolicyTrace {
  const side = (standing: StepSide | undefined): PolicySide | undefined => {
    const record = standing && recordIn(plan, standing, history);
    if (!record) return standing && accountSide(standing, history.id);
    const { assumptions, population } = standing;
    const projection = project(bookOf(record), assumptions);
    return {
      population,
      record,
      assumptions,
      projection,
      valuation: valueProjection(projection, assumptions),
    };
  };
  const [first] = step.terms;
  // A block's step moves another policy only through the capital factors, which its two sides do not show.
  const isDifference = !step.sale && (first?.block === undefined || first.block === history.block);
  return {
    figures: effectOf(plan, step, history),
    before: side(step.before),
    after: side(step.after),
    ofReserve: isDifference ? first?.measure.ofReserve : undefined,
    hasOwnFunds: Boolean(step.accountTerms[0]?.measure.parts.netWorth?.separateAccount),
  };
}

/** The vectors of the user's model on which a segment is valued before and after one step. */
export function vectorsAround(
  bridge: ValuedBridge,
  id: string,
): Partial<Record<"before" | "after", Projection>> {
  switch (bridge.kind) {
    case "modelled":
      return {};
    case "one_sided": {
      const { presence, position } = bridge.segment;
      return id === presence ? { [bridge.closing ? "after" : "before"]: projectionOfPosition(position) } : {};
    }
    case "projected": {
      const { segment, steps, positions } = bridge;
      const placeOf = (step: string): number => steps.findIndex((one) => one.id === step);
      const at = (index: number): Projection =>
        index <= placeOf("expected_reference") ? segment.openingProjection : positions[index]!.projection;
      const after = id === "unexplained" ? projectionOfPosition(segment.closing) : at(placeOf(id) + 1);
      return { before: at(placeOf(id)), after };
    }
  }
}
