// Finds the policies that move each step most, in one pass over them all.
import { entry } from "../../model/records.js";
import { type Book, type CohortKey, cohortId } from "../../valuation/book.js";
import { expectedExits } from "../../valuation/decrements.js";
import { unitValues } from "../../valuation/weights.js";
import { accountParts, rankedBy } from "./accounts.js";
import { type History, type PolicyRecord, countIn, isFromClosingRun } from "./history.js";
import { type Measure, rankingWeights } from "./measures.js";
import { type Plan, type StepPlan, type Term, hasPolicies, ranksBy } from "./plan.js";

/** Numbers the cells of some books. */
class Cells {
  readonly #cohorts = new Map<string, { key: CohortKey; cells: Map<number, number> }>();
  #size = 0;

  constructor(book: Book) {
    for (const cohort of book) {
      const id = cohortId(cohort);
      if (!this.#cohorts.has(id)) this.#cohorts.set(id, { key: cohort, cells: new Map() });
      const { cells } = entry(this.#cohorts, id);
      for (const d of cohort.duration) if (!cells.has(d)) cells.set(d, this.#size++);
    }
  }

  /** −1 for a cell that is not there. */
  find(record: PolicyRecord | undefined, monthsOn: number = 0): number {
    return (record && this.#cohorts.get(cohortId(record))?.cells.get(record.duration + monthsOn)) ?? -1;
  }

  /** Some numbers for each cell, side by side, worked out a cohort at a time. */
  table(width: number, valuesOf: (key: CohortKey, durations: number[]) => readonly number[]): Float64Array {
    const table = new Float64Array(width * this.#size);
    for (const { key, cells } of this.#cohorts.values()) {
      const values = valuesOf(key, [...cells.keys()]);
      [...cells.values()].forEach((cell, index) =>
        table.set(values.slice(width * index, width * (index + 1)), width * cell),
      );
    }
    return table;
  }
}

interface Entrant {
  readonly history: History;
  readonly size: number;
}

const byRank = (a: Entrant, b: Entrant): number => b.size - a.size || (a.history.id < b.history.id ? -1 : 1);

/** Less than this is left by the arithmetic, where a policy has not changed. */
const LEAST_EFFECT = 1e-4;

/** One step's leading policies, and the sum over all. Neither depends on the order in which they come. */
export class Tally {
  #entrants: Entrant[] = [];
  #least = LEAST_EFFECT;
  #sum = 0;
  #lost = 0;

  constructor(private readonly top: number) {}

  add(history: History, effect: number): void {
    const sum = this.#sum + effect;
    this.#lost +=
      Math.abs(this.#sum) >= Math.abs(effect) ? this.#sum - sum + effect : effect - sum + this.#sum;
    this.#sum = sum;
    if (Math.abs(effect) < this.#least) return;
    if (this.#entrants.push({ history, size: Math.abs(effect) }) < 2 * this.top + 100) return;
    this.#entrants = this.#entrants.sort(byRank).slice(0, this.top);
    this.#least = this.#entrants.at(-1)?.size ?? Infinity;
  }

  get total(): number {
    return this.#sum + this.#lost;
  }

  get leaders(): History[] {
    return this.#entrants
      .sort(byRank)
      .slice(0, this.top)
      .map(({ history }) => history);
  }
}

export class Ranking {
  readonly tallies: ReadonlyMap<string, Tally>;
  readonly #opening: Cells;
  readonly #closing: Cells;
  readonly #expected: Float64Array;
  readonly #accountProducts: ReadonlySet<string>;
  readonly #steps: {
    tally: Tally;
    step: StepPlan;
    terms: { term: Term; units: Float64Array }[];
  }[];

  constructor(
    private readonly plan: Plan,
    steps: readonly StepPlan[],
    top: number,
  ) {
    const { openingBasis, months } = plan;
    [this.#opening, this.#closing] = [new Cells(plan.openingBook), new Cells(plan.closingCells)];
    this.#accountProducts = new Set(
      [...plan.openingBook, ...plan.closingCells].flatMap(({ accounts, product }) =>
        accounts ? [product] : [],
      ),
    );
    this.#expected = this.#opening.table(2, (key, durations) => {
      if (!openingBasis) return [];
      const { deaths, lapses } = expectedExits(
        entry(openingBasis.products, key.product),
        { ...key, duration: Int32Array.from(durations) },
        months,
      );
      return durations.flatMap((_, cell) => [deaths[cell]!, lapses[cell]!]);
    });

    const tables = new Map<Measure, Float64Array>();
    const unitsOf = ({ measure, population }: Term): Float64Array => {
      if (tables.has(measure)) return entry(tables, measure);
      const values = unitValues(measure.basis, measure.rates, rankingWeights(measure));
      const cells = population === "opening" ? this.#opening : this.#closing;
      return entry(
        tables.set(
          measure,
          cells.table(3, (key, durations) =>
            measure.basis.products.has(key.product) && !this.#accountProducts.has(key.product)
              ? values(key, durations)
              : [],
          ),
        ),
        measure,
      );
    };
    this.tallies = new Map(steps.map(({ id }) => [id, new Tally(top)]));
    this.#steps = steps.filter(hasPolicies).map((step) => ({
      step,
      tally: entry(this.tallies, step.id),
      terms: step.terms.map((term) => ({ term, units: unitsOf(term) })),
    }));
  }

  add(history: History): void {
    const { opening, closing, block } = history;
    const { months } = this.plan;
    const [first, aged, last] = [
      this.#opening.find(opening),
      this.#closing.find(opening, months),
      this.#closing.find(closing),
    ];
    const expected = { deaths: this.#expected[2 * first] ?? 0, lapses: this.#expected[2 * first + 1] ?? 0 };

    const isAccount =
      this.#accountProducts.size > 0 &&
      [opening, closing].some((record) => record && this.#accountProducts.has(record.product));

    for (const { tally, terms, step } of this.#steps) {
      const sold = step.sale?.(history);
      let effect = sold ? rankedBy(sold, ranksBy(step)) : 0;
      if (isAccount) effect += rankedBy(accountParts(step.accountTerms, history.id), ranksBy(step));
      for (const { term, units } of terms) {
        const { population } = term;
        const count = term.block === block ? countIn(population, history, expected, months) : 0;
        if (count === 0) continue;
        const isClosing = isFromClosingRun(population);
        const { benefit, premium } = (isClosing ? closing : opening)!;
        const at = 3 * (isClosing ? last : population === "opening" ? first : aged);
        effect += term.sign * count * (units[at]! + units[at + 1]! * benefit + units[at + 2]! * premium);
      }
      tally.add(history, effect);
    }
  }
}
