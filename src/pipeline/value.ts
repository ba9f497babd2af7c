import path from "node:path";
import { InputError } from "../errors.js";
import { inputFile } from "../input/files.js";
import { Problems } from "../input/problems.js";
import { entry } from "../model/records.js";
import type { Run } from "../model/run.js";
import { basisWarnings } from "../movement/basis-warnings.js";
import type { Holding } from "../movement/segment-period.js";
import { figuresOf, stateOf } from "../movement/state.js";
import { aboutSegment } from "../movement/warnings.js";
import { cashflowsCsv } from "../report/cashflows.js";
import { writeTogether } from "../report/files.js";
import { type ValueJson, valueJson } from "../report/json.js";
import { type PolicyRows, storedPolicies } from "../store/policies.js";
import { readRun } from "../store/read-run.js";
import type { Db } from "../store/tables.js";
import { project } from "../valuation/project.js";
import { valueProjection } from "../valuation/vif.js";
import { lookUp } from "./lookup.js";
import { readHolding } from "./read.js";
import type { Session } from "./session.js";
import { isYamlFile, openRunFile, stageRun } from "./stage-run.js";

interface RunHoldings {
  readonly run: Run;
  readonly holdings: ReadonlyMap<string, Holding>;
}

async function readHoldings(
  db: Db,
  run: Run,
  policiesOf: (segment: string) => PolicyRows,
): Promise<RunHoldings> {
  const holdings = new Map<string, Holding>();
  for (const segment of run.segments.keys())
    holdings.set(segment, await readHolding(db, run, segment, policiesOf(segment)));
  return { run, holdings };
}

async function fromStore(session: Session, reference: string): Promise<RunHoldings> {
  const db = await session.database();
  return session.stage("read", async () => {
    const { id, run } = await readRun(db, (await lookUp(db, "run", reference)).id);
    return readHoldings(db, run, (segment) => storedPolicies(id, segment));
  });
}

/** The policies are summed in the database as for a close, so the two agree to the cent. Nothing is stored. */
async function fromFile(session: Session, file: string, cashflows: string | undefined): Promise<RunHoldings> {
  const problems = new Problems();
  const runFile = await openRunFile(inputFile(file), problems);
  if (!runFile) throw problems.toError();
  const db = await session.database();
  return session.stage("load", () =>
    db.transaction().execute(async (tx) => {
      const staged = await stageRun(session, tx, runFile);
      if (problems.reports) throw problems.toError();
      for (const source of runFile.reading.sources.keys()) {
        if (!cashflows || path.resolve(cashflows) !== path.resolve(path.dirname(file), source)) continue;
        throw new InputError([
          { file: cashflows, message: "is one of the run's own files. Write the cash flows elsewhere" },
        ]);
      }
      return readHoldings(tx, runFile.run, (segment) => entry(staged, segment));
    }),
  );
}

/** Values one run, from its file or from the database. */
export async function value(
  session: Session,
  reference: string,
  cashflows: string | undefined,
): Promise<ValueJson> {
  const { run, holdings } = await (isYamlFile(reference)
    ? fromFile(session, reference, cashflows)
    : fromStore(session, reference));
  return session.stage("value", async () => {
    const segments = [...holdings].map(([name, holding]) => {
      const projection = project(holding.book, holding.basis);
      const figures = figuresOf(stateOf(holding.netWorth, valueProjection(projection, holding.basis)));
      return { name, projection, figures, warnings: aboutSegment(name, basisWarnings(holding, "this run")) };
    });
    if (cashflows) await writeTogether([[cashflows, cashflowsCsv(segments)]]);
    return valueJson(run, segments);
  });
}
