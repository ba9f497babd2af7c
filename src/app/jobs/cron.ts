// When a cron line falls due in a time zone. cron-parser supplies the calendar. Its own handling of clock changes skips
// some times and repeats others, so it is only ever asked about a clock that does not change.
import cronParser from "cron-parser";
import { errorMessage } from "../../core/errors.js";
import { isTimeZone, notATimeZone } from "../../input/values/values.js";
import { quote } from "../../input/problems.js";

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

export interface Timing {
  readonly cron: string;
  readonly tz: string;
}

export interface DueTime {
  /** Milliseconds since 1970. */
  readonly at: number;
  /** What the zone's clocks should show, as 2027-03-28T02:30. */
  readonly localTime: string;
  /** The clocks jump over that time, so the job is due at the moment when they do. */
  readonly isSkipped: boolean;
}

/** A moment, or a due time. Two due times can share a moment, and their local times then put them in order. */
export type After = Pick<DueTime, "at"> & Partial<Pick<DueTime, "localTime">>;

const formats = new Map<string, Intl.DateTimeFormat>();

/** The zone's offset from UTC, as +05:45. */
function offsetText(tz: string, at: number): string {
  if (!formats.has(tz))
    formats.set(tz, new Intl.DateTimeFormat("en", { timeZone: tz, timeZoneName: "longOffset" }));
  return /GMT([+-]\d\d:\d\d)/.exec(formats.get(tz)!.format(at))?.[1] ?? "+00:00";
}

const offsetAt = (tz: string, at: number): number => -Date.parse(`1970-01-01T00:00${offsetText(tz, at)}`);

/** The offsets on either side of any change of the clocks near a time, the smaller first. */
function offsetsNear(tz: string, at: number): number[] {
  return [...new Set([offsetAt(tz, at - DAY), offsetAt(tz, at + DAY)])].sort((a, b) => a - b);
}

/** ISO 8601, on the zone's own clock. */
export function zonedText(tz: string, at: number): string {
  return `${new Date(at + offsetAt(tz, at)).toISOString().slice(0, 19)}${offsetText(tz, at)}`;
}

/** The first minute at which the zone's clocks have passed a time that they skip. */
function momentOfJump(tz: string, clock: number): number {
  let at = clock - offsetsNear(tz, clock).at(-1)!;
  while (at + offsetAt(tz, at) < clock) at += MINUTE;
  return at;
}

/**
 * The moments at which one time on the clock is due. A job at set hours is due once, even if the clocks skip or repeat
 * its time. A job for every hour follows the hours that really pass.
 */
function dueAt(tz: string, clock: number, isHourly: boolean): DueTime[] {
  const localTime = new Date(clock).toISOString().slice(0, 16);
  const shown = offsetsNear(tz, clock)
    .map((offset) => clock - offset)
    .filter((at) => at + offsetAt(tz, at) === clock)
    .map((at) => ({ at, localTime, isSkipped: false }));
  if (isHourly) return shown;
  return [shown.at(-1) ?? { at: momentOfJump(tz, clock), localTime, isSkipped: true }];
}

const isLater = (time: DueTime, than: After): boolean =>
  time.at > than.at || (time.at === than.at && time.localTime > (than.localTime ?? time.localTime));

/** Throws where the line or the zone is not valid, or the line names no day that exists. */
export function nextDueTime({ cron, tz }: Timing, after: After): DueTime {
  const currentDate = new Date(after.at + offsetsNear(tz, after.at)[0]! - 1000);
  const calendar = cronParser.parseExpression(cron, { currentDate, utc: true });
  const isHourly = calendar.fields.hour.length === 24;
  let first: DueTime | undefined;
  for (;;) {
    const clock = calendar.next().getTime();
    // While the clocks repeat an hour, a later time on them can still be an earlier moment.
    if (first && clock - offsetsNear(tz, clock).at(-1)! >= first.at) return first;
    for (const time of dueAt(tz, clock, isHourly))
      if (isLater(time, after) && (!first || isLater(first, time))) first = time;
  }
}

export function nextDueTimes(timing: Timing, after: After, count: number): DueTime[] {
  const times: DueTime[] = [];
  while (times.length < count) times.push(nextDueTime(timing, times.at(-1) ?? after));
  return times;
}

/** Why a schedule can never fall due, and which of its settings is the cause. */
export function timingFault({ cron, tz }: Timing): { key: "--cron" | "--tz"; message: string } | undefined {
  if (!isTimeZone(tz)) return { key: "--tz", message: notATimeZone(tz).message };
  const fault = (why: string): { key: "--cron"; message: string } => ({
    key: "--cron",
    message: `${quote(cron)} ${why}`,
  });
  if (cron.split(/\s+/).length !== 5)
    return fault('does not have five fields. Expected one such as "0 6 * * *"');
  try {
    nextDueTime({ cron, tz }, { at: Date.now() });
    return undefined;
  } catch (error) {
    return /loop limit|explicit day of month/.test(errorMessage(error))
      ? fault("is not valid: its months have no such day. For the last day of a month, write L as the day")
      : fault(`is not valid: ${errorMessage(error)}`);
  }
}
