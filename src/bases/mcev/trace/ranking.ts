// Finds the policies that move each step most, in one pass over them all.
import { entry, keysOf } from "../../../core/records.js";
import { byCodePoint } from "../../../core/text.js";
import { type Book, type CohortKey, cohortId } from "../../../valuation/policies/book.js";
import type { History, NumberedCohort, PolicyEntry } from "../../../valuation/policies/policy-entry.js";
import { unitValues } from "../../../valuation/policies/unit-values.js";
import { expectedExits } from "../../../valuation/products/decrements.js";
import { TopPolicies } from "../policies/top-policies.js";
import { accountParts, rankedBy } from "./accounts.js";
import { POPULATION_WORDING, countIn, isFromClosingRun } from "./history.js";
import { type Measure, rankingWeights } from "./measures.js";
import { type Plan, type StepPlan, hasPolicies, ranksBy } from "./plan.js";

/** Effects are ranked to this precision. Finer differences are left by the arithmetic, and would settle ties at random. */
const GRAIN = 1e-4;

/** One step's leading policies, and the sum over all. */
export class Tally {
  readonly #topPolicies: TopPolicies<History>;
  /** The sum, and what rounding has lost from it. */
  readonly #sum = new Float64Array(2);

  constructor(top: number) {
    this.#topPolicies = new TopPolicies(top, (a, b) => byCodePoint(a.id, b.id), 2 * GRAIN);
  }

  add(history: History, effect: number): void {
    const before = this.#sum[0]!;
    const sum = (this.#sum[0] = before + effect);
    const taken = sum - before;
    this.#sum[1]! += before - (sum - taken) + (effect - taken);
    if (Math.abs(effect) < this.#topPolicies.least - GRAIN) return;
    this.#topPolicies.add(history, GRAIN * Math.round(Math.abs(effect) / GRAIN));
  }

  get total(): number {
    return this.#sum[0]! + this.#sum[1]!;
  }

  get topPolicies(): History[] {
    return this.#topPolicies.all;
  }
}

const POPULATIONS = keysOf(POPULATION_WORDING);

/** A row for each cell, with three unit values for each measure, so that all that a policy needs lies together. */
interface UnitTable {
  readonly cells: Cells;
  readonly measures: readonly Measure[];
  readonly units: Float64Array;
}

function unitTable(cells: Cells, measures: readonly Measure[], skipped: ReadonlySet<string>): UnitTable {
  const units = new Float64Array(3 * measures.length * cells.size);
  measures.forEach((measure, index) => {
    const values = unitValues(measure.assumptions, measure.rates, rankingWeights(measure));
    cells.fill(units, 3 * index, (key, durations) =>
      measure.assumptions.products.has(key.product) && !skipped.has(key.product)
        ? values(key, durations)
        : [],
    );
  });
  return { cells, measures, units };
}

interface RankedStep {
  readonly step: StepPlan;
  readonly tally: Tally;
  readonly terms: readonly {
    readonly sign: number;
    readonly block: string | undefined;
    /** The place of the term's population among the populations. */
    readonly population: number;
    readonly units: Float64Array;
    readonly column: number;
  }[];
}

export class Ranking {
  readonly tallies: ReadonlyMap<string, Tally>;
  readonly #opening: UnitTable;
  readonly #closing: UnitTable;
  /** For each opening cell, the shares that are expected to die and to lapse. */
  readonly #expected: Float64Array;
  readonly #steps: readonly RankedStep[];
  /** The policy in hand, in each population: its count, benefit and premium, and where its row starts. */
  readonly #held = new Float64Array(3 * POPULATIONS.length);
  readonly #rows = new Int32Array(POPULATIONS.length);

  constructor(
    private readonly plan: Plan,
    steps: readonly StepPlan[],
    top: number,
  ) {
    const { openingAssumptions, openingBook, closingCells, months } = plan;
    const withAccounts = new Set(
      [...openingBook, ...closingCells].flatMap(({ accounts, product }) => (accounts ? [product] : [])),
    );
    const terms = steps.flatMap((step) => step.terms);
    const measuresAt = (isOpening: boolean): Measure[] => [
      ...new Set(
        terms.filter((one) => (one.population === "opening") === isOpening).map((one) => one.measure),
      ),
    ];
    this.#opening = unitTable(new Cells(openingBook), measuresAt(true), withAccounts);
    this.#closing = unitTable(new Cells(closingCells), measuresAt(false), withAccounts);

    this.#expected = new Float64Array(2 * this.#opening.cells.size);
    this.#opening.cells.fill(this.#expected, 0, (key, durations) => {
      if (!openingAssumptions) return [];
      const cohort = { ...key, duration: new Int32Array(durations) };
      const { deaths, lapses } = expectedExits(
        entry(openingAssumptions.products, key.product),
        cohort,
        months,
      );
      return durations.flatMap((_, cell) => [deaths[cell]!, lapses[cell]!]);
    });

    this.tallies = new Map(steps.map(({ id }) => [id, new Tally(top)]));
    this.#steps = steps.filter(hasPolicies).map((step) => ({
      step,
      tally: entry(this.tallies, step.id),
      terms: step.terms.map(({ sign, block, population, measure }) => {
        const { units, measures } = population === "opening" ? this.#opening : this.#closing;
        const column = 3 * measures.indexOf(measure);
        return { sign, block, population: POPULATIONS.indexOf(population), units, column };
      }),
    }));
  }

  add(history: History): void {
    const { id, opening, closing, block } = history;
    if (!opening && !closing) return;
    this.#hold(history);
    const held = this.#held;
    const rows = this.#rows;
    const isAccount = opening?.cohort.hasAccounts || closing?.cohort.hasAccounts;

    for (const { step, tally, terms } of this.#steps) {
      const sold = step.sale?.(history);
      let effect = sold ? rankedBy(sold, ranksBy(step)) : 0;
      if (isAccount) effect += rankedBy(accountParts(step.accountTerms, id), ranksBy(step));
      for (const term of terms) {
        const { population, units } = term;
        const count = held[3 * population]!;
        if (count === 0 || term.block !== block) continue;
        const at = rows[population]! + term.column;
        const each =
          units[at]! +
          units[at + 1]! * held[3 * population + 1]! +
          units[at + 2]! * held[3 * population + 2]!;
        effect += term.sign * count * each;
      }
      tally.add(history, effect);
    }
  }

  #hold(history: History): void {
    const { opening, closing } = history;
    const { months } = this.plan;
    const first = this.#opening.cells.find(opening);
    const aged = this.#closing.cells.find(opening, months);
    const last = this.#closing.cells.find(closing);
    const expected = {
      deaths: first < 0 ? 0 : this.#expected[2 * first]!,
      lapses: first < 0 ? 0 : this.#expected[2 * first + 1]!,
    };
    for (let index = 0; index < POPULATIONS.length; index++) {
      const population = POPULATIONS[index]!;
      const isClosing = isFromClosingRun(population);
      const policy = isClosing ? closing : opening;
      this.#held[3 * index] = countIn(population, history, expected, months);
      this.#held[3 * index + 1] = policy ? policy.benefit : 0;
      this.#held[3 * index + 2] = policy ? policy.premium : 0;
      this.#rows[index] =
        population === "opening"
          ? 3 * this.#opening.measures.length * first
          : 3 * this.#closing.measures.length * (isClosing ? last : aged);
    }
  }
}

interface Numbered {
  readonly key: CohortKey;
  readonly durations: number[];
  readonly byDuration: (number | undefined)[];
}

/** Numbers the cells of some books. */
class Cells {
  readonly size: number;
  readonly #cohorts = new Map<string, Numbered>();
  readonly #met: (Numbered["byDuration"] | undefined)[] = [];

  constructor(book: Book) {
    let size = 0;
    for (const cohort of book) {
      const own = this.#cohorts.get(cohortId(cohort)) ?? { key: cohort, durations: [], byDuration: [] };
      this.#cohorts.set(cohortId(cohort), own);
      for (const d of cohort.duration) {
        if (own.byDuration[d] !== undefined) continue;
        own.byDuration[d] = size++;
        own.durations.push(d);
      }
    }
    for (const { durations } of this.#cohorts.values()) durations.sort((a, b) => a - b);
    this.size = size;
  }

  /** The number of a policy's cell, or −1 if the books have no such cell. */
  find(policy: PolicyEntry | undefined, monthsOn: number = 0): number {
    return (policy && this.#cellsOf(policy.cohort)[policy.duration + monthsOn]) ?? -1;
  }

  /** Fills some columns of a table that has a row for each cell, a cohort at a time. */
  fill(
    table: Float64Array,
    column: number,
    valuesOf: (key: CohortKey, durations: readonly number[]) => ArrayLike<number>,
  ): void {
    const width = table.length / this.size;
    for (const { key, durations, byDuration } of this.#cohorts.values()) {
      const values = valuesOf(key, durations);
      const each = values.length / durations.length;
      for (let cell = 0; cell < durations.length; cell++) {
        const at = width * byDuration[durations[cell]!]! + column;
        for (let k = 0; k < each; k++) table[at + k] = values[each * cell + k]!;
      }
    }
  }

  #cellsOf({ number, key }: NumberedCohort): Numbered["byDuration"] {
    return (this.#met[number] ??= this.#cohorts.get(cohortId(key))?.byDuration ?? []);
  }
}
