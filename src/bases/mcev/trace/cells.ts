import { type Book, type CohortKey, cohortId } from "../../../valuation/policies/book.js";
import type { NumberedCohort, PolicyEntry } from "../../../valuation/policies/policy-entry.js";

interface Numbered {
  readonly key: CohortKey;
  readonly durations: number[];
  readonly byDuration: (number | undefined)[];
}

/** Numbers the cells of some books. */
export class Cells {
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

  /** −1 for a cell that is not there. */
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
