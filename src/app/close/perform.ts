import type { Result } from "../../movement/result.js";
import type { StoredClose } from "../../store/closes/read-close.js";
import type { Db } from "../../store/tables.js";
import { bridge } from "./bridge.js";
import { check } from "./check.js";
import { read } from "./read.js";
import type { Session } from "../session.js";
import { trace } from "./trace.js";
import type { Solver } from "../tasks/task-runner.js";

/** The stages from a stored close to its result. They store nothing, so an auditor can repeat them. */
export async function perform(
  session: Session,
  db: Db,
  closeId: number,
  solver?: Solver,
): Promise<{ stored: StoredClose; result: Result }> {
  const inputs = await read(session, db, closeId, { solver });
  const bridges = await trace(session, inputs, await bridge(session, inputs));
  return { stored: inputs.stored, result: await check(session, inputs, bridges) };
}
