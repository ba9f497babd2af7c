import { SegmentSums } from "../../bases/mcev/policies/book-sums.js";
import { RepeatTally, type Repeats } from "../../bases/mcev/policies/repeated-policies.js";
import { RollForwardTally } from "../../bases/mcev/policies/roll-forward.js";
import { type Split, splitByProduct } from "../../bases/mcev/segments/breakdown.js";
import type { SegmentInputs } from "../../bases/mcev/segments/bridge.js";
import type { Books } from "../../bases/mcev/segments/modelled-inputs.js";
import { periodPolicies } from "../../bases/mcev/segments/modelled-period.js";
import { type SegmentPosition, planPosition } from "../../bases/mcev/segments/position.js";
import { monthsBetween } from "../../core/calendar.js";
import { versionedName } from "../../core/provenance.js";
import type { CloseSegment, ModelledSettings, SegmentSettings } from "../../movement/close.js";
import { type Planned, together } from "../../movement/step.js";
import { type Histories, historiesOf } from "../../store/closes/histories.js";
import { type StoredClose, readClose } from "../../store/closes/read-close.js";
import { PageCache } from "../../store/runs/pages.js";
import type { Db } from "../../store/tables.js";
import { findVersion } from "../../store/versions.js";
import { accountProducts, hasSeparateAccount } from "../../valuation/products/registry.js";
import { dimensionsOf, productsOf } from "../../valuation/run/run.js";
import type { Session } from "../session.js";
import { localSolver } from "../tasks/local-solver.js";
import { type Solver, TaskRunner } from "../tasks/task-runner.js";

export interface ReadSegment {
  readonly inputs: SegmentInputs;
  readonly splits: readonly Split[];
  /** Present for a segment valued from policies. */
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

/** A segment's positions in the runs that have it, once the capital factors are known. */
function planPositions(
  { stored, runner }: Omit<CloseInputs, "segments">,
  { name, presence }: SegmentSettings,
  books?: Books,
): Planned<SegmentPosition[]> {
  const { opening, closing } = stored.runs!;
  return together([
    ...(presence === "acquired"
      ? []
      : [planPosition(opening.run, name, books?.wholeOpening ?? [], runner.engine)]),
    ...(presence === "divested"
      ? []
      : [planPosition(closing.run, name, books?.wholeClosing ?? [], runner.engine)]),
  ]);
}

async function readModelled(
  db: Db,
  settings: ModelledSettings,
  close: Omit<CloseInputs, "segments">,
  cache: PageCache,
): Promise<Planned<ReadSegment>> {
  const [{ name, presence, blocks }, { stored, months }] = [settings, close];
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

  const equityReturn = stored.close.options.equity_return?.[settings.currency];
  const inputsOf = ([first, closing]: SegmentPosition[]): SegmentInputs =>
    presence === "continuing"
      ? periodPolicies(
          {
            ...settings,
            presence,
            opening: first!,
            closing: closing!,
            books,
            rollForward: rollForward!.result(),
            equityReturn,
          },
          months,
        )
      : { ...settings, presence, position: first! };
  const { requires, apply } = planPositions(close, settings, books);
  return {
    requires,
    apply: () => ({ inputs: inputsOf(apply()), splits, histories, repeats: repeats?.result() }),
  };
}

async function readSegment(
  db: Db,
  settings: CloseSegment,
  close: Omit<CloseInputs, "segments">,
  cache: PageCache,
): Promise<Planned<ReadSegment>> {
  switch (settings.kind) {
    case "modelled":
      return readModelled(db, settings, close, cache);
    case "projected": {
      const [{ presence }, [first, closing]] = [settings, planPositions(close, settings).apply()];
      const inputs =
        presence === "continuing"
          ? { ...settings, presence, opening: first!, closing: closing! }
          : { ...settings, presence, position: first! };
      return { requires: [], apply: () => ({ inputs, splits: [] }) };
    }
    case "reported":
      return { requires: [], apply: () => ({ inputs: settings, splits: [] }) };
  }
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

/** The read stage: reads every segment, or `only` one, from the database alone. */
export function read(
  session: Session,
  db: Db,
  closeId: number,
  { only, solver }: { only?: string; solver?: Solver | undefined } = {},
): Promise<CloseInputs> {
  return session.stage("read", async () => {
    const stored = await readClose(db, closeId);
    const { period, segments } = stored.close;
    const runner = new TaskRunner(solver ?? localSolver(session, "bridge"));
    const [close, cache] = [
      { stored, months: monthsBetween(period.from, period.to), runner },
      new PageCache(),
    ];
    const planned: Planned<ReadSegment>[] = [];
    for (const segment of segments.filter(({ name }) => name === (only ?? name))) {
      session.progress("read", segment.name);
      planned.push(await readSegment(db, segment, close, cache));
    }
    return { ...close, segments: await runner.run(together(planned)) };
  });
}
