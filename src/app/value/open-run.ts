// One run, from its file or from the database, ready to be valued. Nothing is stored.
import path from "node:path";
import { SplitSum } from "../../bases/mcev/policies/book-sums.js";
import { type SegmentPosition, planPosition } from "../../bases/mcev/segments/position.js";
import type { Warning } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { LoadRecord } from "../../core/provenance.js";
import type { TableReading } from "../../core/reading.js";
import { groupBy } from "../../core/records.js";
import { inputFile } from "../../input/files.js";
import { runRecord } from "../../input/load-record.js";
import { readRunFile } from "../../input/run/run-file.js";
import { newReading } from "../../input/table/source.js";
import { readYaml } from "../../input/yaml/yaml-file.js";
import { together } from "../../movement/step.js";
import { type PolicyRows, storedPolicies } from "../../store/runs/policies.js";
import { forEachPolicy, policyPages } from "../../store/runs/policy-reader.js";
import { readRun } from "../../store/runs/read-run.js";
import type { Db } from "../../store/tables.js";
import type { Book } from "../../valuation/policies/book.js";
import { accountProducts } from "../../valuation/products/registry.js";
import { type Run, dimensionsOf } from "../../valuation/run/run.js";
import { relationsOf } from "../load/relations.js";
import { isYamlFile, stageRun } from "../load/stage-run.js";
import { lookUp } from "../lookup.js";
import type { Session } from "../session.js";
import { localSolver } from "../tasks/local-solver.js";
import { TaskRunner } from "../tasks/task-runner.js";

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
  readonly runner: TaskRunner;
  readonly segments: readonly (Books & { readonly position: SegmentPosition })[];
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
  const runner = new TaskRunner(localSolver(session, "value"));
  const positions = await runner.run(
    together(books.map(({ name, book }) => planPosition(run, name, book, runner.engine))),
  );
  const segments = books.map((one, index) => ({ ...one, position: positions[index]! }));
  return { run, readings: record.tables, warnings: record.warnings, runner, segments };
}
