import fc from "fast-check";
import { expect, test } from "vitest";
import { nextDueTimes, zonedText } from "../../../src/app/jobs/cron.js";

const times = (cron, tz, after, count) =>
  nextDueTimes({ cron, tz }, { at: Date.parse(after) }, count).map(
    ({ at, isSkipped }) =>
      `${zonedText(tz, at).replace(/^\d+-|:00(?=[+-])/g, "")}${isSkipped ? " skipped" : ""}`,
  );

// prettier-ignore
test.each([
  ["a time that the clocks skip is due as they jump", "30 2 * * *", "Europe/Berlin", "2027-03-27T00:00Z",
    ["03-27T02:30+01:00", "03-28T03:00+02:00 skipped", "03-29T02:30+02:00"]],
  ["a skipped time and the time that they jump to are both due", "0 2,3 * * *", "Europe/Berlin", "2027-03-27T12:00Z",
    ["03-28T03:00+02:00 skipped", "03-28T03:00+02:00", "03-29T02:00+02:00"]],
  ["a time that the clocks repeat is due the first time", "30 2 * * *", "Europe/Berlin", "2027-10-30T12:00Z",
    ["10-31T02:30+02:00", "11-01T02:30+01:00"]],
  ["and not again for a schedule that starts between the two", "30 1 * * *", "America/New_York", "2027-11-07T06:10Z",
    ["11-08T01:30-05:00"]],
  ["a job for every hour follows the hours that pass in autumn", "*/30 * * * *", "Europe/Berlin", "2027-10-30T23:45Z",
    ["10-31T02:00+02:00", "10-31T02:30+02:00", "10-31T02:00+01:00", "10-31T02:30+01:00", "10-31T03:00+01:00"]],
  ["and in spring", "30 * * * *", "Europe/Berlin", "2027-03-28T00:00Z", ["03-28T01:30+01:00", "03-28T03:30+02:00"]],
  ["midnight is skipped in Chile", "0 0 * * 0", "America/Santiago", "2027-09-01T00:00Z",
    ["09-05T01:00-03:00 skipped", "09-12T00:00-03:00"]],
  ["Lord Howe's clocks move by half an hour", "15 2 * * *", "Australia/Lord_Howe", "2027-10-02T00:00Z",
    ["10-03T02:30+11:00 skipped", "10-04T02:15+11:00"]],
  ["Samoa left out a day", "0 6 * * *", "Pacific/Apia", "2011-12-29T20:00Z",
    ["12-31T00:00+14:00 skipped", "12-31T06:00+14:00"]],
  ["L is a month's last day", "0 6 L 6,9 *", "Asia/Kathmandu", "2027-01-01T00:00Z", ["06-30T06:00+05:45", "09-30T06:00+05:45"]],
  ["a leap day is found", "0 0 29 2 *", "UTC", "2028-02-29T00:00Z", ["02-29T00:00+00:00"]],
])("%s", (_, cron, tz, after, expected) => {
  expect(times(cron, tz, after, expected.length)).toEqual(expected);
});

test("across any change of the clocks, each set time of each day is due exactly once, and in order", () => {
  const change = fc.constantFrom(
    ["Europe/London", "2027-03-27"],
    ["Europe/London", "2027-10-30"],
    ["America/Santiago", "2027-04-02"],
    ["America/Santiago", "2027-09-03"],
    ["Australia/Lord_Howe", "2027-04-02"],
    ["America/St_Johns", "2027-03-13"],
  );
  const some = (values) => fc.subarray(values, { minLength: 1 });
  fc.assert(
    fc.property(
      change,
      some(["00", "01", "02", "03", "23"]),
      some(["00", "30", "59"]),
      ([tz, day], hours, minutes) => {
        const days = [0, 1, 2].map((n) =>
          new Date(Date.parse(day) + n * 86_400_000).toISOString().slice(0, 10),
        );
        const expected = days.flatMap((one) => hours.flatMap((h) => minutes.map((m) => `${one}T${h}:${m}`)));
        const midnight = Date.parse(`${day}T00:00${zonedText(tz, Date.parse(day) - 43_200_000).slice(-6)}`);
        const found = nextDueTimes(
          { cron: `${minutes} ${hours} * * *`, tz },
          { at: midnight - 1 },
          expected.length,
        );
        expect(found.map(({ localTime }) => localTime)).toEqual(expected);
        expect(found.map(({ at }) => at)).toEqual(found.map(({ at }) => at).sort());
      },
    ),
    { numRuns: 30 },
  );
});
