import type { IsoDate } from "../model/calendar.js";
import type { Economics, SpotRate } from "../model/economics.js";
import { formatPercent } from "../model/money.js";
import { eiopaLayout } from "./eiopa.js";
import type { Reading } from "./files.js";
import type { TableSource } from "./table/source.js";
import { readTable } from "./table/table.js";
import { AMOUNT, Fault, RETURN_RATE, isWithin, parseNumber } from "./values.js";

/** The last slope goes on for a century, so a slip in the last rate would swamp a long projection. */
const LAST_FORWARD = { min: -0.2, max: 1 };

function lastForwardRate(curve: readonly SpotRate[]): number {
  const [before = { term: 0, rate: 0 }, last] = [curve.at(-2), curve.at(-1)!];
  const growth = last.term * Math.log1p(last.rate) - before.term * Math.log1p(before.rate);
  return Math.expm1(growth / (last.term - before.term));
}

/** A term as a market quotes it: 6M or 10Y. */
const TENOR = /^(\d{1,3}) ?(?:(m|mo|months?)|y|yrs?|years?)$/i;

/** The rates in order of term. `isExtended` says that their last slope will serve all later terms. */
export async function readCurve(
  source: TableSource,
  reading: Reading,
  isExtended: boolean,
): Promise<Pick<Economics, "curve" | "curveDate"> | undefined> {
  let curveDate: IsoDate | undefined;
  const { problems } = reading;
  const reportsBefore = problems.reports;
  const rowOfTerm = new Map<number, number>();
  const { rows, clean } = await readTable(source, reading, {
    required: ["term", "rate"],
    optional: [],
    numbers: ["term", "rate"],
    aliases: { term: ["tenor", "maturity"], rate: ["spot", "spotrate"] },
    layout: eiopaLayout((date) => (curveDate = date)),
    read(row) {
      const [, length, inMonths] = TENOR.exec(row.text("term")) ?? [];
      const term = length ? Number(length) / (inMonths ? 12 : 1) : row.float("term", { min: 0, max: 200 });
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
      `the whole curve is in percent. Rates are decimals: write ${rate}% as ${Number(`${rate}e-2`)}, or give scale: {rate: 0.01}`,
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
    problems.add({ file: source.shown }, "has no rates. Expected a row for each term in years");
  if (!last || problems.reports > reportsBefore) return undefined;

  const forward = lastForwardRate(points);
  if (isExtended && !isWithin(forward, LAST_FORWARD)) {
    const implied = Number.isFinite(forward)
      ? `a forward rate of ${formatPercent(forward)}`
      : "an infinite forward rate";
    problems.add(last.place, `${last.rate} implies ${implied} for all later years. Expected -20% to 100%`);
  }
  return { curve: points.map(({ term, rate }) => ({ term, rate })), curveDate };
}
