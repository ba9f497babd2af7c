// One policy on each side of a step.
import type { FullFigures } from "../../model/figures.js";
import type { Basis } from "../../valuation/basis.js";
import { type ModelledProjection, project } from "../../valuation/project.js";
import { type Valuation, valueProjection } from "../../valuation/vif.js";
import { effectOf } from "./drivers.js";
import { type History, type PolicyRecord, type Population, bookOf } from "./history.js";
import { type Plan, type Standing, type StepPlan, recordIn } from "./plan.js";

export interface PolicySide {
  readonly population: Population;
  readonly record: PolicyRecord;
  readonly basis: Basis;
  readonly projection: ModelledProjection;
  readonly valuation: Valuation;
}

export interface PolicyTrace {
  readonly figures: FullFigures;
  /** Absent where it is not in force. */
  readonly before: PolicySide | undefined;
  readonly after: PolicySide | undefined;
  /** Where its figures are the second value less the first: the share of a change in reserve that net worth bears. */
  readonly ofReserve: number | undefined;
}

export function tracePolicy(plan: Plan, step: StepPlan, history: History): PolicyTrace {
  const side = (standing: Standing | undefined): PolicySide | undefined => {
    const record = standing && recordIn(plan, standing, history);
    if (!record) return undefined;
    const { basis, population } = standing;
    const projection = project(bookOf(record), basis);
    return { population, record, basis, projection, valuation: valueProjection(projection, basis) };
  };
  return {
    figures: effectOf(plan, step, history),
    before: side(step.before),
    after: side(step.after),
    ofReserve: step.terms[0]?.measure.ofReserve,
  };
}
