import { formatPercent } from "../model/money.js";
import type { SpotRate } from "../model/run.js";
import type { InputFile, Reading } from "./files.js";
import { readTable } from "./table.js";
import { AMOUNT, Fault, RETURN_RATE, isWithin, parseNumber } from "./values.js";

/** The last slope goes on for a century, so a slip in the last rate would swamp a long projection. */
const LAST_FORWARD = { min: -0.2, max: 1 };

function lastForwardRate(curve: readonly SpotRate[]): number {
  const [before = { term: 0, rate: 0 }, last] = [curve.at(-2), curve.at(-1)!];
  const growth = last.term * Math.log1p(last.rate) - before.term * Math.log1p(before.rate);
  return Math.expm1(growth / (last.term - before.term));
}

/** Spot rates in order of term. */
export async function readCurve(file: InputFile, reading: Reading): Promise<SpotRate[] | undefined> {
  const { problems } = reading;
  const reportsBefore = problems.reports;
  const rowOfTerm = new Map<number, number>();
  const { rows, clean } = await readTable(file, reading, {
    required: ["term", "rate"],
    optional: [],
    read(row) {
      const term = row.float("term", { min: 0, max: 200 });
      if (row.valid && rowOfTerm.has(term))
        row.fail("term", `${term} is already in row ${rowOfTerm.get(term)}`);
      else if (row.valid) rowOfTerm.set(term, row.number);
      // The range is checked below, where the curve can be seen as a whole.
      const rate = row.float("rate", { ...AMOUNT, ratio: true });
      return { term, rate, place: row.place("rate") };
    },
  });

  const outside = rows.filter(({ rate }) => !isWithin(rate, RETURN_RATE));
  const fitsAsPercent = rows.every(({ rate }) => isWithin(rate / 100, RETURN_RATE));
  const mostlyTooHigh = 2 * rows.filter(({ rate }) => Math.abs(rate) > 0.2).length > rows.length;
  if (outside[0] && fitsAsPercent && mostlyTooHigh) {
    const { rate, place } = outside[0];
    problems.add(
      place,
      `the whole curve is in percent. Rates are decimals: write ${rate}% as ${Number(`${rate}e-2`)}`,
    );
  } else {
    for (const { rate, place } of outside) {
      const fault = parseNumber(String(rate), RETURN_RATE);
      if (fault instanceof Fault) problems.add(place, fault.message);
    }
  }

  // D(0) is 1 whatever the rate at term 0.
  const points = rows.filter(({ term }) => term > 0).sort((a, b) => a.term - b.term);
  const last = points.at(-1);
  if (!last && clean)
    problems.add({ file: file.shown }, "has no rates. Expected a row for each term in years");
  if (!last || problems.reports > reportsBefore) return undefined;

  const forward = lastForwardRate(points);
  if (!isWithin(forward, LAST_FORWARD)) {
    const implied = Number.isFinite(forward)
      ? `a forward rate of ${formatPercent(forward)}`
      : "an infinite forward rate";
    problems.add(last.place, `${last.rate} implies ${implied} for all later years. Expected -20% to 100%`);
  }
  return points.map(({ term, rate }) => ({ term, rate }));
}
