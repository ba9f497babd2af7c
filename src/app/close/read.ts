import { SegmentSums } from "../../bases/mcev/policies/book-sums.js";
import { RepeatTally, type Repeats } from "../../bases/mcev/policies/repeated-policies.js";
import { RollForwardTally } from "../../bases/mcev/policies/roll-forward.js";
import { type Split, splitByProduct } from "../../bases/mcev/segments/breakdown.js";
import type { SegmentInputs } from "../../bases/mcev/segments/bridge.js";
import { type SegmentPosition, positionOf } from "../../bases/mcev/segments/position.js";
import { monthsBetween } from "../../core/calendar.js";
import { versionedName } from "../../core/provenance.js";
import type { ModelledSettings, ProjectedSettings } from "../../movement/close.js";
import { type Histories, historiesOf } from "../../store/closes/histories.js";
import { type StoredClose, readClose } from "../../store/closes/read-close.js";
import { PageCache } from "../../store/runs/pages.js";
import type { Db } from "../../store/tables.js";
import { findVersion } from "../../store/versions.js";
import type { Book } from "../../valuation/policies/book.js";
import { accountProducts, hasSeparateAccount } from "../../valuation/products/registry.js";
import { dimensionsOf, productsOf } from "../../valuation/run/run.js";
import { solve } from "../../valuation/tasks.js";
import type { Session } from "../session.js";
import { localSolver } from "../tasks/local-solver.js";
import { type Solver, TaskRunner } from "../tasks/task-runner.js";

interface ReadSegment {
  readonly inputs: SegmentInputs;
  readonly splits: readonly Split[];
  /** For a modelled segment. */
  readonly histories?: Histories;
  readonly repeats?: Repeats | undefined;
}

/** All that the bridge needs, with the policies summed. */
export interface CloseInputs {
  readonly stored: StoredClose;
  readonly months: number;
  readonly runner: TaskRunner;
  readonly segments: readonly ReadSegment[];
}

type Runs = NonNullable<StoredClose["runs"]>;

async function readModelled(
  db: Db,
  settings: ModelledSettings,
  { stored, months, runner }: Omit<CloseInputs, "segments">,
  cache: PageCache,
): Promise<ReadSegment> {
  const { name, presence, blocks } = settings;
  const runs = stored.runs!;
  const segments = [runs.opening, runs.closing].flatMap(({ run }) => run.segments.get(name) ?? []);
  const accounts = segments.flatMap(accountProducts);
  const rolling = accounts.filter((product) =>
    segments.some((one) => hasSeparateAccount(productsOf(one).get(product))),
  );
  const dimensions = segments.map(dimensionsOf).reduce((a, b) => b.filter((one) => a.includes(one)));
  const where = { closeId: stored.id, openingId: runs.opening.id, closingId: runs.closing.id, segment: name };
  const histories = historiesOf(db, where, { accountProducts: accounts, dimensions }, cache);

  const sums = new SegmentSums(
    blocks.map(({ id }) => id),
    dimensions,
  );
  const rollForward = presence === "continuing" ? new RollForwardTally(months, rolling) : undefined;
  const repeats = rollForward && new RepeatTally(months);
  await histories((history) => {
    sums.add(history);
    rollForward?.add(history);
    repeats?.add(history);
  });
  const { whole: books, splits: members } = sums.books();
  const splits = [
    splitByProduct(books),
    ...dimensions.map((dimension, index) => ({ dimension, members: members[index]! })),
  ];

  // Capital that comes from shocks needs valuations already.
  const position = (side: keyof Runs, book: Book): Promise<SegmentPosition> =>
    runner.settle(() => positionOf(runs[side].run, name, book, runner.engine));
  const opening = (): Promise<SegmentPosition> => position("opening", books.wholeOpening);
  const closing = (): Promise<SegmentPosition> => position("closing", books.wholeClosing);
  const inputs: SegmentInputs = rollForward
    ? {
        ...settings,
        kind: "modelled",
        presence: "continuing",
        opening: await opening(),
        closing: await closing(),
        books,
        rollForward: rollForward.result(),
        equityReturn: stored.close.options.equity_return?.[settings.currency],
      }
    : presence === "acquired"
      ? { ...settings, kind: "modelled", presence, position: await closing() }
      : { ...settings, kind: "modelled", presence: "divested", position: await opening() };
  return { inputs, splits, histories, repeats: repeats?.result() };
}

function projectedInputs(runs: Runs, settings: ProjectedSettings): SegmentInputs {
  const { name, presence } = settings;
  const position = (side: keyof Runs): SegmentPosition => positionOf(runs[side].run, name, [], solve);
  return presence === "continuing"
    ? { ...settings, kind: "projected", presence, opening: position("opening"), closing: position("closing") }
    : {
        ...settings,
        kind: "projected",
        presence,
        position: position(presence === "acquired" ? "closing" : "opening"),
      };
}

/** A close keeps the versions that it was loaded with, which may surprise someone who has loaded a correction. */
export async function warnOfLaterRuns(session: Session, { origin, runs }: StoredClose): Promise<void> {
  for (const { origin: used } of runs ? [runs.opening, runs.closing] : []) {
    const latest = await findVersion(await session.database(), "run", used.name);
    if (!latest || latest.hash === used.hash) continue;
    session.log.warn(
      `${versionedName(origin)} uses ${versionedName(used)}, and ${versionedName(latest)} is now stored. ` +
        "To use that, load the close again",
    );
  }
}

/** The read stage: from the database alone. It reads every segment, or `only` one. */
export function read(
  session: Session,
  db: Db,
  closeId: number,
  { only, solver }: { only?: string; solver?: Solver | undefined } = {},
): Promise<CloseInputs> {
  return session.stage("read", async () => {
    const stored = await readClose(db, closeId);
    const { close, runs } = stored;
    const runner = new TaskRunner(solver ?? localSolver(session, "bridge"));
    const months = monthsBetween(close.period.from, close.period.to);
    const segments: ReadSegment[] = [];
    const cache = new PageCache();
    for (const segment of close.segments.filter(({ name }) => name === (only ?? name))) {
      session.progress("read", segment.name);
      if (segment.kind === "reported") segments.push({ inputs: segment, splits: [] });
      else if (segment.kind === "projected")
        segments.push({ inputs: projectedInputs(runs!, segment), splits: [] });
      else segments.push(await readModelled(db, segment, { stored, months, runner }, cache));
    }
    return { stored, months, runner, segments };
  });
}
