// Exits that are too far from the expected ones for chance point to a wrong table, or to an exits file that lacks rows.
import type { Warning } from "../../../core/checks.js";
import { Decimal, formatCount } from "../../../core/money.js";
import { entry, groupBy } from "../../../core/records.js";
import { type Book, totalOf } from "../../../valuation/policies/book.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";

/** Chance gives a Poisson deviance above this about once in ten thousand times. */
const BEYOND_CHANCE = 15;

/** In a large book a small miss is beyond chance too, and is ordinary experience. Lapses vary more than deaths. */
const MOST_TIMES = { deaths: 2, lapses: 3 };

function isFar(cause: keyof typeof MOST_TIMES, actual: number, expected: number): boolean {
  const deviance = 2 * ((actual && actual * Math.log(actual / expected)) - (actual - expected));
  return deviance > BEYOND_CHANCE && Math.max(actual / expected, expected / actual) > MOST_TIMES[cause];
}

const counts = (book: Book): Map<string, number> =>
  new Map([...groupBy(book, ({ product }) => product)].map(([name, own]) => [name, totalOf(own, "count")]));

const shown = (count: number): string =>
  formatCount(count < 10 ? new Decimal(count).toSignificantDigits(2) : Math.round(count));

export function* experienceWarnings(period: ModelledPeriod): Generator<Warning> {
  const [{ expectedDeaths, expectedLapses, opening }, { deaths, lapses }] = [period, period.books];
  const books = { deaths: [deaths, expectedDeaths], lapses: [lapses, expectedLapses] } as const;
  for (const cause of ["deaths", "lapses"] as const) {
    const [actual, expected] = books[cause].map(counts);
    const products = [...expected!.keys()].sort();
    const tally = (some: readonly string[]): [number, number] => [
      some.reduce((sum, name) => sum + (actual!.get(name) ?? 0), 0),
      some.reduce((sum, name) => sum + expected!.get(name)!, 0),
    ];
    const singly = products.filter((name) => isFar(cause, ...tally([name]))).map((name) => [name]);
    for (const some of singly.length || !isFar(cause, ...tally(products)) ? singly : [products]) {
      const [found, wanted] = tally(some);
      const tables = some.flatMap((name) =>
        Object.values(entry(opening.assumptions.products, name).mortality.table),
      );
      const files = [...new Set(tables.map(({ file }) => file))].join(", ");
      const suspect =
        cause === "deaths" ? `the mortality table (${files}) and its factor` : "the lapse rates";
      yield {
        id: "unusual_experience",
        message: `actual ${cause} on ${some.join(", ")} are ${shown(found)}, and the opening run expected ${shown(wanted)}. Check ${suspect}, and the exits`,
      };
    }
  }
}
