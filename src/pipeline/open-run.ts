// One run, from its file or from the database, ready to be valued. Nothing is stored.
import path from "node:path";
import { InputError } from "../errors.js";
import { inputFile, newReading } from "../input/files.js";
import { runRecord } from "../input/load-record.js";
import { readRunFile } from "../input/run-file.js";
import { readYaml } from "../input/yaml-file.js";
import type { LoadRecord } from "../model/provenance.js";
import type { TableReading } from "../model/reading.js";
import { groupBy } from "../model/records.js";
import type { Warning } from "../model/result.js";
import { type Run, accountProducts, dimensionsOf } from "../model/run.js";
import { SplitSum } from "../movement/book-sums.js";
import { type Holding, holdingOf } from "../movement/holding.js";
import { type PolicyRows, storedPolicies } from "../store/policies.js";
import { forEachPolicy, policyPages } from "../store/policy-reader.js";
import { readRun } from "../store/read-run.js";
import type { Db } from "../store/tables.js";
import type { Book } from "../valuation/book.js";
import { localSolver } from "./local-solver.js";
import { lookUp } from "./lookup.js";
import { relationsOf } from "./relations.js";
import type { Session } from "./session.js";
import { isYamlFile, stageRun } from "./stage-run.js";
import { Workshop } from "./workshop.js";

interface Books {
  readonly name: string;
  readonly book: Book;
  /** The book of each member, by dimension. */
  readonly splits: ReadonlyMap<string, ReadonlyMap<string, Book>>;
}

export interface OpenRun {
  readonly run: Run;
  /** What was read from each of its tables: just now, or when a stored run was loaded. */
  readonly readings: readonly TableReading[];
  /** What that reading warned of. */
  readonly warnings: readonly Warning[];
  readonly workshop: Workshop;
  readonly segments: readonly (Books & { readonly holding: Holding })[];
}

type Read = { run: Run; books: Books[]; record: LoadRecord };

async function readBooks(db: Db, run: Run, policiesOf: (segment: string) => PolicyRows): Promise<Books[]> {
  const books: Books[] = [];
  for (const [name, segment] of run.segments) {
    if (segment.kind !== "modelled") {
      books.push({ name, book: [], splits: new Map() });
      continue;
    }
    const layout = { accountProducts: accountProducts(segment), dimensions: dimensionsOf(segment) };
    const sum = new SplitSum(layout.dimensions);
    await forEachPolicy(policyPages(db, policiesOf(name), layout), layout, (policy) => sum.add(policy));
    const { whole: book, splits: members } = sum.books();
    const splits = new Map<string, ReadonlyMap<string, Book>>([
      ["product", groupBy(book, ({ product }) => product)],
      ...layout.dimensions.map((dimension, index) => [dimension, members[index]!] as const),
    ]);
    books.push({ name, book, splits });
  }
  return books;
}

async function fromStore(session: Session, reference: string): Promise<Read> {
  const db = await session.database();
  return session.stage("read", async () => {
    const { id, run, origin, loadWarnings } = await readRun(db, (await lookUp(db, "run", reference)).id);
    const books = await readBooks(db, run, (segment) => storedPolicies(id, segment));
    return { run, books, record: { tables: origin.tables ?? [], warnings: loadWarnings } };
  });
}

/** The policies pass through the database as for a close, so the two agree to the cent. */
async function fromFile(session: Session, file: string, output: string | undefined): Promise<Read> {
  const reading = newReading();
  const yaml = await readYaml(inputFile(file), reading);
  if (!yaml) throw reading.problems.toError();
  const db = await session.database();
  return session.stage("load", () =>
    db.transaction().execute(async (tx) => {
      const runFile = await readRunFile(yaml, { ...reading, openRelation: relationsOf(tx) });
      const staged = runFile && (await stageRun(session, tx, runFile));
      if (!staged || reading.problems.reports) throw reading.problems.toError();
      if (
        output &&
        [...reading.sources.keys()].some(
          (source) => path.resolve(output) === path.resolve(path.dirname(file), source),
        )
      )
        throw new InputError([
          { file: output, message: "is one of the run's own files. Write the output elsewhere" },
        ]);
      const books = await readBooks(tx, runFile.run, (segment) => staged.get(segment)!);
      return { run: runFile.run, books, record: runRecord(runFile.run, reading) };
    }),
  );
}

/** `output` is a file that the command will write. */
export async function openRun(session: Session, reference: string, output?: string): Promise<OpenRun> {
  const { run, books, record } = await (isYamlFile(reference)
    ? fromFile(session, reference, output)
    : fromStore(session, reference));
  const workshop = new Workshop(localSolver(session, "value"));
  const segments = await workshop.settle(() =>
    books.map((one) => ({ ...one, holding: holdingOf(run, one.name, one.book, workshop.engine) })),
  );
  return { run, readings: record.tables, warnings: record.warnings, workshop, segments };
}
