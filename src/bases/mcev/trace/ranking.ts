// Finds the policies that move each step most, in one pass over them all.
import { entry, keysOf } from "../../../core/records.js";
import { byCodePoint } from "../../../core/text.js";
import { expectedExits } from "../../../valuation/products/decrements.js";
import { unitValues } from "../../../valuation/policies/unit-values.js";
import { TopPolicies } from "../policies/top-policies.js";
import type { History } from "../../../valuation/policies/policy-entry.js";
import { accountParts, rankedBy } from "./accounts.js";
import { Cells } from "./cells.js";
import { POPULATION_WORDING, countIn, isFromClosingRun } from "./history.js";
import { type Measure, rankingWeights } from "./measures.js";
import { type Plan, type StepPlan, hasPolicies, ranksBy } from "./plan.js";

/** Effects are ranked to this. Finer differences are left by the arithmetic, and would settle ties at random. */
const GRAIN = 1e-4;

/** One step's leading policies, and the sum over all. */
export class Tally {
  readonly #leaders: TopPolicies<History>;
  /** The sum, and what rounding has lost from it. */
  readonly #sum = new Float64Array(2);

  constructor(top: number) {
    this.#leaders = new TopPolicies(top, (a, b) => byCodePoint(a.id, b.id), 2 * GRAIN);
  }

  add(history: History, effect: number): void {
    const before = this.#sum[0]!;
    const sum = (this.#sum[0] = before + effect);
    const taken = sum - before;
    this.#sum[1]! += before - (sum - taken) + (effect - taken);
    if (Math.abs(effect) < this.#leaders.least - GRAIN) return;
    this.#leaders.add(history, GRAIN * Math.round(Math.abs(effect) / GRAIN));
  }

  get total(): number {
    return this.#sum[0]! + this.#sum[1]!;
  }

  get leaders(): History[] {
    return this.#leaders.all;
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
    /** Its place among the populations. */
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
    const { openingBasis, openingBook, closingCells, months } = plan;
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
      if (!openingBasis) return [];
      const cohort = { ...key, duration: new Int32Array(durations) };
      const { deaths, lapses } = expectedExits(entry(openingBasis.products, key.product), cohort, months);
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
