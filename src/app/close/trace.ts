import type { Drivers } from "../../bases/mcev/result.js";
import { stepOf } from "../../bases/mcev/steps/common-steps.js";
import { driversOf, traceCheck } from "../../bases/mcev/trace/drivers.js";
import { type Plan, type StepPlan, planOf } from "../../bases/mcev/trace/plan.js";
import { Ranking } from "../../bases/mcev/trace/ranking.js";
import type { Outcome } from "../../core/checks.js";
import { entry } from "../../core/records.js";
import type { Session } from "../session.js";
import type { Bridged } from "./bridge.js";
import type { CloseInputs } from "./read.js";

/** How many policies are stored with each step. `explain` works out more on request. */
export const LEADING_POLICIES = 10;

export interface Trace {
  /** The leading policies of each step, by its id. */
  readonly drivers: ReadonlyMap<string, Drivers>;
  readonly check: Outcome;
}

export type Traced = Bridged & { readonly trace?: Trace | undefined };

export async function traceSteps(
  inputs: CloseInputs,
  plan: Plan,
  { steps, top }: { steps: readonly StepPlan[]; top: number },
): Promise<Trace> {
  const [{ bridge }, ranking] = [plan, new Ranking(plan, steps, top)];
  const { histories } = inputs.segments.find((one) => one.inputs.name === bridge.segment.name)!;
  await histories!((history) => ranking.add(history));
  const drivers = new Map<string, Drivers>();
  for (const step of steps)
    drivers.set(
      step.id,
      driversOf(plan, step, stepOf(bridge, step.id).figures, entry(ranking.tallies, step.id)),
    );
  return { drivers, check: traceCheck(bridge, plan, ranking) };
}

/** The trace stage: values every policy on its own, to find those that lead each step. */
export function trace(session: Session, inputs: CloseInputs, bridges: readonly Bridged[]): Promise<Traced[]> {
  return session.stage("trace", async () => {
    const traced: Traced[] = [];
    for (const bridge of bridges) {
      session.progress("trace", bridge.segment.name);
      const plan = planOf(bridge, inputs.months);
      const found = plan && (await traceSteps(inputs, plan, { steps: plan.steps, top: LEADING_POLICIES }));
      traced.push({ ...bridge, trace: found });
    }
    return traced;
  });
}
