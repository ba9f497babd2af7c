// A step's figures as its leading policies, all the others and the cash.
import type { Outcome } from "../../../core/checks.js";
import { Decimal, ZERO, formatAmount, toCents } from "../../../core/money.js";
import { entry, recordOf } from "../../../core/records.js";
import { addFigures, nilLike, subtractFigures } from "../../../movement/figures.js";
import type { History } from "../../../valuation/policies/policy-entry.js";
import { weightedSum } from "../../../valuation/policies/unit-values.js";
import { project } from "../../../valuation/project.js";
import type { Drivers, StepMovement } from "../result.js";
import type { ValuedBridge } from "../segments/bridge.js";
import { EMPTY_STATE, figuresOf } from "../segments/state.js";
import { stepOf } from "../steps/common-steps.js";
import type { Figures, FullFigures } from "../template.js";
import { accountParts } from "./accounts.js";
import { bookOf } from "./history.js";
import { MEASURED } from "./measures.js";
import { type Plan, type StepPlan, hasPolicies, ranksBy, recordIn } from "./plan.js";
import type { Ranking, Tally } from "./ranking.js";

/** One policy's part of a step, from its own projections. */
export function effectOf(plan: Plan, { terms, accountTerms, sale }: StepPlan, history: History): FullFigures {
  const projected = terms.flatMap((term) => {
    const record = recordIn(plan, term, history);
    return record ? [{ term, projection: project(bookOf(record), term.assumptions) }] : [];
  });
  const [fromAccount, fromSale] = [accountParts(accountTerms, history.id), sale?.(history)];
  const partOf = (part: (typeof MEASURED)[number]): number =>
    projected.reduce(
      (total, { term, projection }) =>
        total + term.sign * weightedSum(projection, term.measure.parts[part] ?? {}),
      fromAccount[part] + (fromSale?.[part] ?? 0),
    );
  const tvfog = new Decimal(fromAccount.tvfog + (fromSale?.tvfog ?? 0));
  return figuresOf({ ...EMPTY_STATE, ...recordOf(MEASURED, (part) => new Decimal(partOf(part))), tvfog });
}

function asCash<Shape extends Figures>(like: Shape, amount: Decimal): Shape {
  return { ...nilLike(like), ...(like.fs && { fs: toCents(amount) }), mcev: toCents(amount) };
}

export function driversOf(plan: Plan, step: StepPlan, figures: FullFigures, { topPolicies }: Tally): Drivers {
  const cash = hasPolicies(step) ? asCash(figures, step.cash) : figures;
  const policies = topPolicies
    .map((history) => ({ id: history.id, figures: effectOf(plan, step, history) }))
    .filter((policy) => Object.values(policy.figures).some((amount) => !amount.isZero()))
    .sort((a, b) => b.figures.mcev.abs().comparedTo(a.figures.mcev.abs()));
  return {
    policies,
    cash,
    others: subtractFigures(figures, addFigures([cash, ...policies.map((policy) => policy.figures)])),
  };
}

/** The same step with fewer of its policies listed. */
export function leading({ policies, others, cash }: Drivers, top: number): Drivers {
  return {
    policies: policies.slice(0, top),
    cash,
    others: addFigures([others, ...policies.slice(top).map(({ figures }) => figures)]),
  };
}

/** A step of the user's model is split into its change in net worth and the rest. A reported step cannot be split. */
export function driversWithoutPolicies({ id, figures }: StepMovement): Drivers {
  const cash = asCash(figures, figures.pvfp && id !== "transfers" ? figures.fs!.plus(figures.rc!) : ZERO);
  return { policies: [], cash, others: subtractFigures(figures, cash) };
}

/** "Other policies" is what is left of a step, so this makes sure that it is also their sum. */
export function traceCheck(bridge: ValuedBridge, plan: Plan, { tallies }: Ranking): Outcome {
  const gaps = plan.steps.flatMap((step) => {
    const { id, cash } = step;
    if (!hasPolicies(step) || !tallies.has(id)) return [];
    const { fs, rc, mcev } = stepOf(bridge, id).figures;
    const whole = ranksBy(step) === "profit" ? fs.plus(rc) : mcev;
    return [{ id, gap: whole.minus(cash).minus(entry(tallies, id).total).abs() }];
  });
  const worst = gaps.reduce((a, b) => (b.gap.lte(a.gap) ? a : b), { id: "", gap: ZERO });
  const { opening, closing } = bridge.lines;
  const scale = Decimal.max(
    ...[opening, closing].flatMap(({ pvfp, rc }) => [pvfp.abs(), rc.abs()]),
    ...bridge.steps.map(({ reserveChange = ZERO }) => reserveChange.abs()),
  );
  const allowed = scale.times(1e-10).plus(0.1);
  const passed = worst.gap.lte(allowed);
  const limit = `(${formatAmount(allowed)} ${bridge.segment.currency} allowed for rounding)`;
  return {
    id: "traced",
    passed,
    message: passed
      ? `valued one by one, the policies and the cash add up to every step ${limit}`
      : `valued one by one, the policies and the cash miss ${worst.id} by ${formatAmount(worst.gap)} ${limit}. This is a fault in mcev`,
  };
}
