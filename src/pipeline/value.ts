import path from "node:path";
import { InputError } from "../errors.js";
import { type Reading, inputFile } from "../input/files.js";
import { Problems } from "../input/problems.js";
import { readRunFile } from "../input/run-file.js";
import { readYaml } from "../input/yaml-file.js";
import type { FullFigures } from "../model/figures.js";
import { groupBy } from "../model/records.js";
import { type Run, dimensionsOf } from "../model/run.js";
import { basisWarnings } from "../movement/basis-warnings.js";
import { atRequiredCapital } from "../movement/breakdown.js";
import { type Holding, holdingOf, projectionOfHolding, stateOfHolding } from "../movement/holding.js";
import { figuresOf } from "../movement/state.js";
import { aboutSegment } from "../movement/warnings.js";
import { cashflowsCsv } from "../report/cashflows.js";
import { writeTogether } from "../report/files.js";
import { type ValueJson, valueJson } from "../report/value-json.js";
import { readBooksBy } from "../store/books.js";
import { type PolicyRows, storedPolicies } from "../store/policies.js";
import { readRun } from "../store/read-run.js";
import type { Db } from "../store/tables.js";
import type { Book } from "../valuation/book.js";
import { solve } from "../valuation/tasks.js";
import { lookUp } from "./lookup.js";
import { relationsOf } from "./relations.js";
import type { Session } from "./session.js";
import { isYamlFile, stageRun } from "./stage-run.js";

interface ReadSegment {
  readonly name: string;
  readonly holding: Holding;
  /** The book of each member, by dimension. */
  readonly splits: ReadonlyMap<string, ReadonlyMap<string, Book>>;
}

export interface ReadRun {
  readonly run: Run;
  readonly segments: readonly ReadSegment[];
}

async function readSegments(db: Db, run: Run, policiesOf: (segment: string) => PolicyRows): Promise<ReadRun> {
  const segments: ReadSegment[] = [];
  for (const [name, segment] of run.segments) {
    const isModelled = segment.kind === "modelled";
    const book = (isModelled && (await readBooksBy(db, policiesOf(name))).get("")) || [];
    const splits = new Map<string, ReadonlyMap<string, Book>>(
      isModelled ? [["product", groupBy(book, ({ product }) => product)]] : [],
    );
    for (const dimension of dimensionsOf(segment))
      splits.set(dimension, await readBooksBy(db, policiesOf(name), dimension));
    segments.push({ name, holding: holdingOf(run, name, book, solve), splits });
  }
  return { run, segments };
}

export async function fromStore(session: Session, reference: string): Promise<ReadRun> {
  const db = await session.database();
  return session.stage("read", async () => {
    const { id, run } = await readRun(db, (await lookUp(db, "run", reference)).id);
    return readSegments(db, run, (segment) => storedPolicies(id, segment));
  });
}

/** The policies are summed in the database as for a close, so the two agree to the cent. Nothing is stored. */
async function fromFile(session: Session, file: string, cashflows: string | undefined): Promise<ReadRun> {
  const reading: Reading = { problems: new Problems(), sources: new Map() };
  const yaml = await readYaml(inputFile(file), reading);
  if (!yaml) throw reading.problems.toError();
  const db = await session.database();
  return session.stage("load", () =>
    db.transaction().execute(async (tx) => {
      const runFile = await readRunFile(yaml, { ...reading, openRelation: relationsOf(tx) });
      const staged = runFile && (await stageRun(session, tx, runFile));
      if (!staged || reading.problems.reports) throw reading.problems.toError();
      for (const source of reading.sources.keys()) {
        if (!cashflows || path.resolve(cashflows) !== path.resolve(path.dirname(file), source)) continue;
        throw new InputError([
          { file: cashflows, message: "is one of the run's own files. Write the cash flows elsewhere" },
        ]);
      }
      return readSegments(tx, runFile.run, (segment) => staged.get(segment)!);
    }),
  );
}

function valueMembers(holding: Holding, members: ReadonlyMap<string, Book>): Map<string, FullFigures> {
  return new Map(
    [...members].map(([name, book]) => [
      name,
      atRequiredCapital(figuresOf(stateOfHolding({ ...holding, book }))),
    ]),
  );
}

/** Values one run, from its file or from the database. */
export async function value(
  session: Session,
  reference: string,
  cashflows: string | undefined,
): Promise<ValueJson> {
  const { run, segments } = await (isYamlFile(reference)
    ? fromFile(session, reference, cashflows)
    : fromStore(session, reference));
  return session.stage("value", async () => {
    const valued = segments.map(({ name, holding, splits }) => {
      const projection = projectionOfHolding(holding);
      return {
        name,
        projection,
        figures: figuresOf(stateOfHolding(holding, projection)),
        by: new Map([...splits].map(([dimension, members]) => [dimension, valueMembers(holding, members)])),
        warnings: aboutSegment(name, basisWarnings(holding, "this run")),
      };
    });
    if (cashflows) await writeTogether([[cashflows, cashflowsCsv(valued)]]);
    return valueJson(run, valued);
  });
}
