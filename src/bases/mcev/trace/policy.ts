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
import { type Plan, type Standing, type StepPlan, recordIn } from "./plan.js";

export interface PolicySide {
  readonly population: Population;
  readonly record: PolicyRecord;
  readonly assumptions: Assumptions;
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
  /** Whether a separate account's assets move with it in this step. */
  readonly hasOwnFunds: boolean;
}

function accountSide({ population, assumptions, book }: Standing, id: string): PolicySide | undefined {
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
  const side = (standing: Standing | undefined): PolicySide | undefined => {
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
