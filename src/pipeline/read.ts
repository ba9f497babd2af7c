import { monthsBetween } from "../model/calendar.js";
import type { CloseSegment } from "../model/close.js";
import { versionedName } from "../model/provenance.js";
import { recordOf } from "../model/records.js";
import { accountProducts, dimensionsOf, productsOf } from "../model/run.js";
import { type Split, splitByProduct } from "../movement/breakdown.js";
import type { SegmentInputs } from "../movement/bridge.js";
import { type Holding, holdingOf } from "../movement/holding.js";
import { BOOK_NAMES, type Books } from "../movement/modelled-period.js";
import { blockPolicies, storedBlocks, withoutBlocks } from "../store/blocks.js";
import { readBooksBy } from "../store/books.js";
import { exitedPolicies, storedExits } from "../store/exits.js";
import { type PolicyRows, storedPolicies } from "../store/policies.js";
import { type StoredClose, readClose } from "../store/read-close.js";
import { readRollForward } from "../store/roll-forward.js";
import type { Db } from "../store/tables.js";
import { findVersion } from "../store/versions.js";
import type { Book } from "../valuation/book.js";
import { solve } from "../valuation/tasks.js";
import { localSolver } from "./local-solver.js";
import type { Session } from "./session.js";
import { type Solver, Workshop } from "./workshop.js";

/** All that the bridge needs. The policies are summed, so its size does not grow with theirs. */
export interface CloseInputs {
  readonly stored: StoredClose;
  readonly months: number;
  readonly workshop: Workshop;
  readonly segments: readonly { readonly inputs: SegmentInputs; readonly splits: readonly Split[] }[];
}

type Runs = NonNullable<StoredClose["runs"]>;
type BookRows = Record<(typeof BOOK_NAMES)[number], PolicyRows> & { blocks: PolicyRows[]; exits: PolicyRows };

/** The relation behind each of a modelled segment's books. A run that lacks the segment gives an empty one. */
function bookRows(closeId: number, runs: Runs, { name, blocks }: CloseSegment): BookRows {
  const [wholeOpening, wholeClosing] = [
    storedPolicies(runs.opening.id, name),
    storedPolicies(runs.closing.id, name),
  ];
  const members = storedBlocks(closeId);
  const apart = (rows: PolicyRows): PolicyRows => (blocks.length ? withoutBlocks(rows, members, name) : rows);
  const [opening, exits] = [apart(wholeOpening), apart(storedExits(closeId))];
  return {
    wholeOpening,
    wholeClosing,
    opening,
    closing: apart(wholeClosing),
    exits,
    deaths: exitedPolicies(exits, name, opening, "death"),
    lapses: exitedPolicies(exits, name, opening, "lapse"),
    blocks: blocks.map(({ id, event }) =>
      blockPolicies(event === "acquired" ? wholeClosing : wholeOpening, members, name, id),
    ),
  };
}

/** The books of each member of a dimension or, with none, of the whole segment under an empty name. */
async function readMembers(
  db: Db,
  rows: BookRows,
  accounts: readonly string[],
  dimension?: string,
): Promise<Map<string, Books>> {
  const relations = [...new Set([...BOOK_NAMES.map((name) => rows[name]), ...rows.blocks])];
  // Stored rows never change, so these need no common snapshot, and a server can run them side by side.
  const sums = await Promise.all(relations.map((relation) => readBooksBy(db, relation, accounts, dimension)));
  const names = new Set(dimension === undefined ? [""] : sums.flatMap((books) => [...books.keys()]));
  return new Map(
    [...names].map((member) => {
      const bookOf = (relation: PolicyRows): Book => sums[relations.indexOf(relation)]!.get(member) ?? [];
      return [
        member,
        { ...recordOf(BOOK_NAMES, (name) => bookOf(rows[name])), blocks: rows.blocks.map(bookOf) },
      ];
    }),
  );
}

async function readModelled(
  db: Db,
  settings: CloseSegment,
  { stored, months, workshop }: Omit<CloseInputs, "segments">,
): Promise<CloseInputs["segments"][number]> {
  const { name, presence } = settings;
  const runs = stored.runs!;
  const rows = bookRows(stored.id, runs, settings);
  const segments = [runs.opening, runs.closing].flatMap(({ run }) => run.segments.get(name) ?? []);
  const accounts = segments.flatMap(accountProducts);
  const rolling = accounts.filter((product) =>
    segments.some((one) => productsOf(one).get(product)?.type === "variable_annuity"),
  );
  const [whole, rollForward] = await Promise.all([
    readMembers(db, rows, accounts),
    presence === "continuing" && readRollForward(db, { segment: name, months, rolling, ...rows }),
  ]);
  const books = whole.get("")!;

  const listed = segments.map(dimensionsOf);
  const splits = [splitByProduct(books)];
  for (const dimension of listed.reduce((a, b) => b.filter((one) => a.includes(one)))) {
    splits.push({ dimension, members: await readMembers(db, rows, accounts, dimension) });
  }

  // Capital that comes from shocks needs valuations already.
  const holding = (side: keyof Runs, book: Book): Promise<Holding> =>
    workshop.settle(() => holdingOf(runs[side].run, name, book, workshop.engine));
  const opening = (): Promise<Holding> => holding("opening", books.wholeOpening);
  const closing = (): Promise<Holding> => holding("closing", books.wholeClosing);
  const inputs: SegmentInputs = rollForward
    ? {
        ...settings,
        kind: "modelled",
        presence: "continuing",
        opening: await opening(),
        closing: await closing(),
        books,
        rollForward,
        equityReturn: stored.close.options.equity_return?.[settings.currency],
      }
    : presence === "acquired"
      ? { ...settings, kind: "modelled", presence, holding: await closing() }
      : { ...settings, kind: "modelled", presence: "divested", holding: await opening() };
  return { inputs, splits };
}

function projectedInputs(runs: Runs, settings: CloseSegment): SegmentInputs {
  const { name, presence } = settings;
  const holding = (side: keyof Runs): Holding => holdingOf(runs[side].run, name, [], solve);
  return presence === "continuing"
    ? { ...settings, kind: "projected", presence, opening: holding("opening"), closing: holding("closing") }
    : {
        ...settings,
        kind: "projected",
        presence,
        holding: holding(presence === "acquired" ? "closing" : "opening"),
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
    const workshop = new Workshop(solver ?? localSolver(session, "bridge"));
    const months = monthsBetween(close.period.from, close.period.to);
    const segments: CloseInputs["segments"][number][] = [];
    for (const segment of close.segments.filter(({ name }) => name === (only ?? name))) {
      session.progress("read", segment.name);
      if (segment.kind === "reported")
        segments.push({ inputs: { ...segment, kind: "reported" }, splits: [] });
      else if (segment.kind === "projected")
        segments.push({ inputs: projectedInputs(runs!, segment), splits: [] });
      else segments.push(await readModelled(db, segment, { stored, months, workshop }));
    }
    return { stored, months, workshop, segments };
  });
}
