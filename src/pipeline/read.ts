import { monthsBetween } from "../model/calendar.js";
import type { CloseSegment } from "../model/close.js";
import { versionedName } from "../model/provenance.js";
import { entry } from "../model/records.js";
import type { Run } from "../model/run.js";
import type { Holding, SegmentInputs } from "../movement/segment-period.js";
import { readBook } from "../store/books.js";
import { exitedPolicies, storedExits } from "../store/exits.js";
import { type PolicyRows, storedPolicies } from "../store/policies.js";
import { type StoredClose, readClose } from "../store/read-close.js";
import { readRollForward } from "../store/roll-forward.js";
import type { Db } from "../store/tables.js";
import { findVersion } from "../store/versions.js";
import { basisOf } from "../valuation/basis.js";
import type { Session } from "./session.js";

/** All that the bridge needs. The policies are summed, so its size does not grow with theirs. */
export interface CloseInputs {
  readonly stored: StoredClose;
  readonly months: number;
  readonly segments: readonly SegmentInputs[];
}

export async function readHolding(db: Db, run: Run, segment: string, policies: PolicyRows): Promise<Holding> {
  const { netWorth } = entry(run.segments, segment);
  return { netWorth, basis: basisOf(run, segment), book: await readBook(db, policies) };
}

async function readSegment(
  db: Db,
  stored: StoredClose,
  settings: CloseSegment,
  months: number,
): Promise<SegmentInputs> {
  const { name: segment, presence } = settings;
  const policies = {
    opening: storedPolicies(stored.opening.id, segment),
    closing: storedPolicies(stored.closing.id, segment),
  };
  const holding = (side: "opening" | "closing"): Promise<Holding> =>
    readHolding(db, stored[side].run, segment, policies[side]);
  if (presence !== "continuing") {
    return { ...settings, presence, holding: await holding(presence === "acquired" ? "closing" : "opening") };
  }

  const exits = storedExits(stored.id);
  // Stored rows never change, so these need no common snapshot, and a server can run them side by side.
  const [opening, closing, deaths, lapses, rollForward] = await Promise.all([
    holding("opening"),
    holding("closing"),
    readBook(db, exitedPolicies(exits, segment, policies.opening, "death")),
    readBook(db, exitedPolicies(exits, segment, policies.opening, "lapse")),
    readRollForward(db, { segment, ...policies, exits, months }),
  ]);
  return { ...settings, presence, opening, closing, deaths, lapses, rollForward };
}

/** A close keeps the versions that it was loaded with, which may surprise someone who has loaded a correction. */
export async function warnOfLaterRuns(
  session: Session,
  { origin, opening, closing }: StoredClose,
): Promise<void> {
  for (const { origin: used } of [opening, closing]) {
    const latest = await findVersion(await session.database(), "run", used.name);
    if (!latest || latest.hash === used.hash) continue;
    session.log.warn(
      `${versionedName(origin)} uses ${versionedName(used)}, and ${versionedName(latest)} is now stored. ` +
        "To use that, load the close again",
    );
  }
}

/** The read stage: from the database alone. */
export function read(session: Session, db: Db, closeId: number): Promise<CloseInputs> {
  return session.stage("read", async () => {
    const stored = await readClose(db, closeId);
    const months = monthsBetween(stored.opening.run.date, stored.closing.run.date);
    const segments: SegmentInputs[] = [];
    for (const segment of stored.close.segments) {
      session.progress("read", segment.name);
      segments.push(await readSegment(db, stored, segment, months));
    }
    return { stored, months, segments };
  });
}
