// New policies that are in the closing extract twice, under other ids. They add value, and no other check sees them.
import type { History, PolicyEntry } from "../../../valuation/policies/policy-entry.js";

export interface Repeats {
  /** Records of new policies, and how many of them are like an earlier one in everything but the id. */
  readonly records: number;
  readonly repeats: number;
  /** The ids of two that are alike. */
  readonly example: readonly [string, string];
}

/** Policies come in order of id, so a whole second copy may come last. Past this many kinds, only repeats are counted. */
const MOST_KINDS = 250_000;

class Alike {
  records = 0;
  repeats = 0;
  example: readonly [string, string] | undefined;
  readonly #kinds = new Map<string, { id: string; records: number }>();

  add({ id, cohort, duration, count, benefit, premium, single, account }: PolicyEntry): void {
    const key = [cohort.number, duration, count, benefit, premium, single, account?.account_value].join();
    const kind = this.#kinds.get(key);
    if (!kind && this.#kinds.size === MOST_KINDS) return;
    this.records++;
    if (!kind) return void this.#kinds.set(key, { id, records: 1 });
    kind.records++;
    this.repeats++;
    this.example ??= [kind.id, id];
  }

  get share(): number {
    return this.records && this.repeats / this.records;
  }

  get isAllInPairs(): boolean {
    return [...this.#kinds.values()].every(({ records }) => records % 2 === 0);
  }
}

/** Like policies are sold by chance too, so the period's sales are measured against those of the one before. */
export class RepeatTally {
  readonly #sold = new Alike();
  readonly #soldBefore = new Alike();

  constructor(private readonly months: number) {}

  add({ opening, closing, block }: History): void {
    if (block !== undefined) return;
    if (closing && closing.duration <= this.months) this.#sold.add(closing);
    if (opening && opening.duration <= this.months) this.#soldBefore.add(opening);
  }

  /** Nothing, unless there are more repeats than chance explains. */
  result(): Repeats | undefined {
    const { records, repeats, example, share, isAllInPairs } = this.#sold;
    const isMoreThanBefore = repeats >= 3 && share > 0.02 + 3 * this.#soldBefore.share;
    return example && (isAllInPairs || isMoreThanBefore) ? { records, repeats, example } : undefined;
  }
}
