import { basisOf } from "../../bases/registry.js";
import { resultByRules } from "../../bases/reporting-basis.js";
import { EnvironmentError } from "../../core/errors.js";
import { VERSION } from "../../core/version.js";
import type { Result } from "../../movement/result.js";
import type { StoredClose } from "../../store/closes/read-close.js";
import type { Db } from "../../store/tables.js";
import type { Session } from "../session.js";
import type { Solver } from "../tasks/task-runner.js";
import { bridge } from "./bridge.js";
import { check } from "./check.js";
import { read } from "./read.js";
import { trace } from "./trace.js";

/** Works out a stored close's result. Nothing is stored, so an auditor can repeat this. */
export async function perform(
  session: Session,
  db: Db,
  closeId: number,
  solver?: Solver,
): Promise<{ stored: StoredClose; result: Result }> {
  const inputs = await read(session, db, closeId, { solver });
  const { stored } = inputs;
  if (stored.close.basis) {
    const { template, rules } = basisOf(stored.close) ?? {};
    if (!template || !rules)
      throw new EnvironmentError(
        `mcev ${VERSION} does not know the basis ${stored.close.basis.id}. Upgrade mcev to work this close out`,
      );
    return {
      stored,
      result: await session.stage("bridge", () => resultByRules(template, rules, stored.close)),
    };
  }
  const bridges = await trace(session, inputs, await bridge(session, inputs));
  return { stored, result: await check(session, inputs, bridges) };
}
