import { type ExplainJson, type PolicyFacts, explainJson } from "../../bases/mcev/report/explain-json.js";
import type { Drivers, McevMovement, SegmentMovement, StepMovement } from "../../bases/mcev/result.js";
import { type ValuedBridge, isValued, planBridge } from "../../bases/mcev/segments/bridge.js";
import { mcevTables } from "../../bases/mcev/statements.js";
import { stepOf } from "../../bases/mcev/steps/common-steps.js";
import { COLUMNS } from "../../bases/mcev/template.js";
import { driversWithoutPolicies, leading } from "../../bases/mcev/trace/drivers.js";
import { planOf } from "../../bases/mcev/trace/plan.js";
import { type PolicyTrace, tracePolicy, vectorsAround } from "../../bases/mcev/trace/policy.js";
import { InputError } from "../../core/errors.js";
import { entry } from "../../core/records.js";
import { VERSION } from "../../core/version.js";
import { writeTogether } from "../../disk/files.js";
import { notOneOf, quote } from "../../input/problems.js";
import type { Movement } from "../../report/movement.js";
import { readExits, readRecord } from "../../store/closes/policy-records.js";
import type { Db } from "../../store/tables.js";
import type { History } from "../../valuation/policies/policy-entry.js";
import type { Projection } from "../../valuation/run/projection.js";
import { type CloseInputs, read } from "../close/read.js";
import { readMovement } from "../close/render.js";
import { LEADING_POLICIES, traceSteps } from "../close/trace.js";
import { type ClosedClose, lookUpResult } from "../lookup.js";
import type { Session } from "../session.js";

export interface ExplainSettings {
  /** The segment, which must be named where the close has several. */
  readonly segment?: string | undefined;
  readonly step: string;
  /** How many policies to list. Ten by default. */
  readonly top?: number | undefined;
  /** A policy to show in full. */
  readonly policy?: string | undefined;
  /** An .xlsx file for that policy's projections. */
  readonly out?: string | undefined;
}

const refuse = (message: string): InputError => new InputError([{ message }]);

function find(
  { result }: McevMovement,
  settings: ExplainSettings,
): { segment: SegmentMovement; step: StepMovement } {
  const names = result.segments.map(({ name }) => name);
  if (settings.segment === undefined && names.length > 1)
    throw refuse(`name a segment with --segment: ${names.join(", ")}`);
  const segment = result.segments.find(({ name }) => name === (settings.segment ?? name).normalize("NFC"));
  if (!segment) throw refuse(notOneOf(settings.segment!, "a segment of this close", names));
  const step = segment.steps.find(({ id }) => id === settings.step);
  if (!step)
    throw refuse(
      notOneOf(
        settings.step,
        `a step of ${segment.name}`,
        segment.steps.map(({ id }) => id),
      ),
    );
  return { segment, step };
}

/** Works a segment out again to reach more than its stored policies, and refuses if the stored step is not reproduced. */
async function bridgeAgain(
  session: Session,
  db: Db,
  { stored }: ClosedClose,
  movement: Movement,
  name: string,
  step: StepMovement,
): Promise<{ inputs: CloseInputs; bridge: ValuedBridge }> {
  const inputs = await read(session, db, stored.id, { only: name });
  const bridge = await inputs.runner.run(
    planBridge(inputs.segments[0]!.inputs, inputs.months, { ...stored.close.options, shapley: false }),
  );
  if (
    isValued(bridge) &&
    COLUMNS.every((column) => stepOf(bridge, step.id).figures[column].eq(step.figures[column]!))
  )
    return { inputs, bridge };
  throw refuse(
    `mcev ${VERSION} does not reproduce this step as ${movement.provenance.productVersion} stored it. Run mcev verify to see why`,
  );
}

async function readPolicy(
  db: Db,
  inputs: CloseInputs,
  segment: string,
  policyId: string,
  traceOf: (history: History) => PolicyTrace,
): Promise<PolicyFacts> {
  const { id, runs } = inputs.stored;
  let history: History | undefined;
  await inputs.segments[0]!.histories!((one) => {
    if (one.id === policyId && (one.opening || one.closing)) history = one;
  });
  if (!history) throw refuse(`${quote(policyId)} is not a policy of ${segment} in either run`);
  return {
    id: policyId,
    opening: await readRecord(db, runs!.opening.id, segment, policyId),
    closing: await readRecord(db, runs!.closing.id, segment, policyId),
    exits: await readExits(db, id, segment, policyId),
    ...traceOf(history),
  };
}

export async function explain(
  session: Session,
  reference: string,
  settings: ExplainSettings,
): Promise<ExplainJson> {
  const { top = LEADING_POLICIES, policy: policyId, out } = settings;
  if (!Number.isInteger(top) || top < 0) throw refuse(`--top is ${top}. Expected a whole number`);
  if (out !== undefined && (policyId === undefined || !/\.xlsx$/i.test(out)))
    throw refuse("--out is an .xlsx file for one policy's projections, and needs --policy");
  const db = await session.database();
  const close = await lookUpResult(db, reference);
  if (close.stored.close.basis)
    throw refuse("explain follows the steps of MCEV to their policies. For this close, see the walkthrough");
  const stored = await readMovement(db, close);
  const movement = { ...stored, result: mcevTables(stored.statements) };
  const { segment, step } = find(movement, settings);
  const { kind } = movement.close.segments.find(({ name }) => name === segment.name)!;
  if (policyId !== undefined && kind !== "modelled")
    throw refuse(`${quote(segment.name)} is ${kind}, so it has no policies`);

  let drivers: Drivers = step.drivers ?? driversWithoutPolicies(step);
  let [policy, vectors]: [PolicyFacts?, Partial<Record<"before" | "after", Projection>>?] = [];
  if (kind === "projected" || (kind === "modelled" && (top > LEADING_POLICIES || policyId !== undefined))) {
    const { inputs, bridge } = await bridgeAgain(session, db, close, movement, segment.name, step);
    const plan = planOf(bridge, inputs.months);
    const own = plan?.steps.find(({ id }) => id === step.id);
    if (!plan || !own) vectors = vectorsAround(bridge, step.id);
    else {
      if (policyId !== undefined)
        policy = await readPolicy(db, inputs, segment.name, policyId.normalize("NFC"), (history) =>
          tracePolicy(plan, own, history),
        );
      if (top > LEADING_POLICIES)
        drivers = entry(
          (await session.stage("trace", () => traceSteps(inputs, plan, { steps: [own], top }))).drivers,
          step.id,
        );
    }
  }

  if (policy && out) {
    const { policyWorkbook } = await import("../../bases/mcev/report/policy-workbook/policy-workbook.js");
    await writeTogether([[out, await policyWorkbook(movement, segment, step, policy)]]);
  }
  return explainJson(movement, segment, step, {
    drivers: leading(drivers, top),
    policy,
    vectors,
    workbook: out,
  });
}
