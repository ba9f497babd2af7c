// Two stored runs, or two stored closes: which inputs changed, and which figures moved.
import type { FiguresJson } from "../../bases/mcev/report/json.js";
import { stateOfPosition, valueRequirement } from "../../bases/mcev/segments/position.js";
import { figuresOf } from "../../bases/mcev/segments/state.js";
import { monthsBetween } from "../../core/calendar.js";
import type { Status } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { type Supersession, versionedName } from "../../core/provenance.js";
import { groupBy } from "../../core/records.js";
import { basisIdOf } from "../../movement/close.js";
import {
  type RowFigures,
  figuresAsText,
  isNilRow,
  nilLike,
  subtractFigures,
} from "../../movement/figures.js";
import { type Change, changesBetween, closeInputs, runInputs } from "../../movement/periods/changes.js";
import type { Result } from "../../movement/result.js";
import { entriesOf } from "../../movement/statement.js";
import { readVersionHistory } from "../../store/audit/supersession.js";
import { readClose } from "../../store/closes/read-close.js";
import { type RowChanges, blockChanges, exitChanges, policyChanges } from "../../store/closes/row-changes.js";
import { latestResult } from "../../store/results/read-result.js";
import { type StoredRun, readRun } from "../../store/runs/read-run.js";
import type { Db } from "../../store/tables.js";
import { findVersion } from "../../store/versions.js";
import { lookUp, readResult } from "../lookup.js";
import type { Session } from "../session.js";
import { openRun } from "../value/open-run.js";

export interface DiffSettings {
  /** Treats the two names as runs, even where closes have the same names. */
  readonly runs?: boolean | undefined;
}

interface Moving {
  /** The segment is null for the total. */
  segment: string | null;
  currency: string;
  /** The line is null for a run's value. */
  line: string | null;
  /** The step is null for a whole line. */
  step: string | null;
}

export interface Moved extends Moving {
  before: FiguresJson | null;
  after: FiguresJson | null;
  difference: FiguresJson;
}

export interface Diff {
  kind: "run" | "close";
  before: string;
  after: string;
  /** What has replaced each of the two. */
  supersession: Record<"before" | "after", Supersession>;
  inputs: Change[];
  rows: (RowChanges & { input: string })[];
  moved: Moved[];
  /** The statuses of two closes. A close that is only loaded has null, and then no figure is compared. */
  status?: { before: Status | null; after: Status | null };
}

type Pair<Value> = readonly [Value, Value];
type Placed = Moving & { figures: RowFigures };

async function both<From, To>([a, b]: Pair<From>, read: (from: From) => Promise<To>): Promise<Pair<To>> {
  return [await read(a), await read(b)];
}

const hasChanged = ({ examples }: RowChanges): boolean => examples.length > 0;

function movedBetween(sides: Pair<Placed[]>): Moved[] {
  const keyOf = ({ segment, currency, line, step }: Moving): string =>
    JSON.stringify([segment, currency, line, step]);
  const [before, after] = sides.map((all) => new Map(all.map((one) => [keyOf(one), one])));
  return [...new Map([...after!, ...before!])].flatMap(([key, { figures, ...place }]) => {
    const [a, b] = [before!.get(key)?.figures, after!.get(key)?.figures];
    const difference = subtractFigures(b ?? nilLike(figures), a ?? nilLike(figures));
    if (isNilRow(difference)) return [];
    return [
      {
        ...place,
        before: a ? figuresAsText(a) : null,
        after: b ? figuresAsText(b) : null,
        difference: figuresAsText(difference),
      } as Moved,
    ];
  });
}

async function runChanges(
  db: Db,
  [a, b]: Pair<StoredRun>,
  path: readonly string[],
): Promise<Pick<Diff, "inputs" | "rows">> {
  const rows: Diff["rows"] = [];
  for (const segment of a.id === b.id ? [] : new Set([...a.run.segments.keys(), ...b.run.segments.keys()])) {
    const changes = await policyChanges(db, [a.id, b.id], segment, monthsBetween(a.run.date, b.run.date));
    rows.push({ input: [...path, "segments", segment, "policies"].join("."), ...changes });
  }
  return { inputs: changesBetween(runInputs(a.run), runInputs(b.run), path), rows: rows.filter(hasChanged) };
}

async function diffRuns(session: Session, db: Db, references: Pair<string>): Promise<Diff> {
  const runs = await both(references, async (reference) =>
    readRun(db, (await lookUp(db, "run", reference)).id),
  );
  const values = await both(runs, async ({ origin }) => {
    const { run, segments, runner } = await openRun(session, versionedName(origin));
    const apply = (): Placed[] =>
      segments.map(({ name, position }) => ({
        segment: name,
        currency: run.segments.get(name)!.currency,
        line: null,
        step: null,
        figures: figuresOf(stateOfPosition(position)),
      }));
    return runner.run({ requires: segments.map(({ position }) => valueRequirement(position)), apply });
  });
  const [before, after] = [versionedName(runs[0].origin), versionedName(runs[1].origin)];
  const history = await readVersionHistory(db);
  return {
    kind: "run",
    before,
    after,
    supersession: { before: history.ofRun(runs[0].origin), after: history.ofRun(runs[1].origin) },
    ...(await runChanges(db, runs, [])),
    moved: movedBetween(values),
  };
}

/** The movement's own entries, without its breakdowns and conversions, a row or a step at a time. */
function figuresIn({ statements }: Result): Placed[] {
  return statements
    .filter(({ template, isConverted }) => template.use === "movement" && !isConverted)
    .flatMap((statement) => {
      const entries = groupBy(entriesOf({ ...statement, details: [] }), ({ row, step }) =>
        JSON.stringify([row, step]),
      );
      return [...entries.values()].map((own) => {
        const { segment = null, row: line, step = null } = own[0]!;
        const figures = Object.fromEntries(own.map(({ column, amount }) => [column, amount]));
        return { segment, currency: statement.currency!, line, step, figures };
      });
    });
}

async function diffCloses(db: Db, references: Pair<string>): Promise<Diff> {
  const [a, b] = await both(references, async (reference) =>
    readClose(db, (await lookUp(db, "close", reference)).id),
  );
  if (basisIdOf(a.close) !== basisIdOf(b.close))
    throw new InputError([
      { message: `the two closes are on different bases, ${basisIdOf(a.close)} and ${basisIdOf(b.close)}` },
    ]);
  const [inputs, rows]: [Diff["inputs"], Diff["rows"]] = [[], []];
  for (const side of ["opening", "closing"] as const) {
    const [first, second] = [a.runs?.[side], b.runs?.[side]];
    inputs.push(
      ...changesBetween(first && versionedName(first.origin), second && versionedName(second.origin), [side]),
    );
    const changes = first && second && (await runChanges(db, [first, second], [side]));
    inputs.push(...(changes?.inputs ?? []));
    rows.push(...(changes?.rows ?? []));
  }
  inputs.push(...changesBetween(closeInputs(a.close), closeInputs(b.close)));
  for (const segment of new Set([...a.close.segments, ...b.close.segments].map(({ name }) => name))) {
    rows.push({ input: `segments.${segment}.exits`, ...(await exitChanges(db, [a.id, b.id], segment)) });
    rows.push({ input: `segments.${segment}.blocks`, ...(await blockChanges(db, [a.id, b.id], segment)) });
  }

  const [before, after] = await both([a, b], async ({ id }) => {
    const latest = await latestResult(db, id);
    return latest && (await readResult(db, latest.id)).result;
  });
  const history = await readVersionHistory(db);
  return {
    kind: "close",
    before: versionedName(a.origin),
    after: versionedName(b.origin),
    supersession: { before: history.ofStoredClose(a), after: history.ofStoredClose(b) },
    inputs,
    rows: rows.filter(hasChanged),
    moved: before && after ? movedBetween([figuresIn(before), figuresIn(after)]) : [],
    status: { before: before?.status ?? null, after: after?.status ?? null },
  };
}

export async function diff(
  session: Session,
  references: Pair<string>,
  { runs }: DiffSettings,
): Promise<Diff> {
  const db = await session.database();
  const count = async (kind: "run" | "close"): Promise<number> =>
    (await both(references, (reference) => findVersion(db, kind, reference))).filter(Boolean).length;
  const [asCloses, asRuns] = [runs ? -1 : await count("close"), await count("run")];
  if (references.some((reference) => /\.ya?ml$/i.test(reference)) && Math.max(asCloses, asRuns) < 2)
    throw new InputError([
      { message: "diff compares what is stored. Load the files, and give NAME or NAME@N" },
    ]);
  return asCloses >= asRuns ? diffCloses(db, references) : diffRuns(session, db, references);
}
