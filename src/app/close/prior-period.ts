// Stored closes as periods: all of them, or the one before a close.
import { monthsBetween } from "../../core/calendar.js";
import { type Close, basisIdOf, segmentsOf } from "../../movement/close.js";
import { type ClosedPeriod, monthsOf, sharesSegment } from "../../movement/periods/closed-period.js";
import { tablesIn } from "../../movement/result.js";
import { type LatestClose, latestCloses } from "../../store/closes/periods.js";
import { readClose } from "../../store/closes/read-close.js";
import type { Db } from "../../store/tables.js";
import { readResult } from "../lookup.js";

export async function readPeriods(db: Db, closes: readonly LatestClose[]): Promise<ClosedPeriod[]> {
  const periods: ClosedPeriod[] = [];
  for (const { id, name, version, hash, resultId } of closes) {
    if (resultId === null) continue;
    const [{ close }, { result }] = [await readClose(db, id), await readResult(db, resultId)];
    periods.push({ id, name, version, hash, close, result: tablesIn(result) });
  }
  return periods;
}

/** The comparative: of the closes that end where this one starts, the one with most segments in common. */
export async function priorPeriod(db: Db, close: Close): Promise<ClosedPeriod | undefined> {
  const ending = (await latestCloses(db)).filter(({ to }) => to === close.period.from);
  const months = monthsBetween(close.period.from, close.period.to);
  const shared = (one: ClosedPeriod): number =>
    segmentsOf(one.close).filter(({ name }) => segmentsOf(close).some((own) => own.name === name)).length;
  return (await readPeriods(db, ending))
    .filter((one) => basisIdOf(one.close) === basisIdOf(close) && sharesSegment(one, { close }))
    .sort(
      (a, b) => shared(b) - shared(a) || Math.abs(monthsOf(a) - months) - Math.abs(monthsOf(b) - months),
    )[0];
}
