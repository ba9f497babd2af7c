// Sums policies into books, in exact decimals, so that neither their order nor the splitting of a model point
// can change a cent.
import { type Exact, ExactSums } from "../../../core/exact.js";
import { recordOf } from "../../../core/records.js";
import { byCodePoint } from "../../../core/text.js";
import { type Account, FIELDS, fieldsOf } from "../../../valuation/accounts/account.js";
import type { Book, Cohort } from "../../../valuation/policies/book.js";
import {
  type History,
  type NumberedCohort,
  type PolicyEntry,
  exactly,
} from "../../../valuation/policies/policy-entry.js";
import { BOOK_NAMES, type Books } from "../segments/modelled-inputs.js";

interface Cell {
  readonly duration: number;
  /** Where its four sums start. */
  readonly at: number;
  readonly held?: { readonly id: string; readonly account: Account };
}

interface OpenCohort {
  readonly cohort: NumberedCohort;
  readonly cells: Cell[];
  readonly byDuration: (number | undefined)[];
}

/** Floats are later summed in this order, so it is the same everywhere. */
function byCohort({ cohort: a }: OpenCohort, { cohort: b }: OpenCohort): number {
  return (
    Number(a.hasAccounts) - Number(b.hasAccounts) ||
    byCodePoint(a.key.product, b.key.product) ||
    byCodePoint(a.key.sex, b.key.sex) ||
    a.key.issueAge - b.key.issueAge ||
    a.key.termMonths - b.key.termMonths ||
    Number(a.key.paysPremium) - Number(b.key.paysPremium)
  );
}

function accountOf({ account, benefit, premium, single }: PolicyEntry): Account {
  const given: Partial<Account> = { ...account, benefit, annual_premium: premium, single_premium: single };
  return recordOf(FIELDS, (field) => given[field] ?? NaN);
}

/** One book. Its policies must come in order of id. */
class BookSum {
  readonly #cohorts: (OpenCohort | undefined)[] = [];
  readonly #sums = new ExactSums();
  #size = 0;

  add(policy: PolicyEntry, count: Exact = exactly(policy).count): void {
    const { benefit, premium, single } = exactly(policy);
    const at = this.#placeOf(policy);
    this.#sums.add(at, count, 1);
    this.#sums.add(at + 1, count, benefit);
    this.#sums.add(at + 2, count, premium);
    this.#sums.add(at + 3, count, single);
  }

  book(): Book {
    const open = this.#cohorts.filter((one) => one !== undefined);
    return open.sort(byCohort).map(({ cohort, cells }): Cohort => {
      cells.sort((a, b) => a.duration - b.duration);
      const sums = (offset: number): Float64Array =>
        new Float64Array(cells.map(({ at }) => this.#sums.float(at + offset)));
      return {
        ...cohort.key,
        duration: new Int32Array(cells.map(({ duration }) => duration)),
        ...{ count: sums(0), benefit: sums(1), premium: sums(2), single: sums(3) },
        accounts: cohort.hasAccounts
          ? {
              ids: cells.map(({ held }) => held!.id),
              fields: fieldsOf(cells.map(({ held }) => held!.account)),
            }
          : undefined,
      };
    });
  }

  #placeOf(policy: PolicyEntry): number {
    const { id, cohort, duration } = policy;
    const { cells, byDuration } = (this.#cohorts[cohort.number] ??= { cohort, cells: [], byDuration: [] });
    // An account is a cell of its own, and comes again only for a further exit.
    const last = cohort.hasAccounts ? cells.at(-1) : undefined;
    const known = last?.held!.id === id ? last.at : byDuration[duration];
    if (known !== undefined) return known;

    const at = 4 * this.#size++;
    if (cohort.hasAccounts) cells.push({ duration, at, held: { id, account: accountOf(policy) } });
    else cells.push({ duration, at: (byDuration[duration] = at) });
    return at;
  }
}

/** One book for all the policies, and one for each member of each dimension. */
export class SplitSum {
  readonly #whole = new BookSum();
  readonly #members: Map<string, BookSum>[];

  constructor(dimensions: readonly string[]) {
    this.#members = dimensions.map(() => new Map<string, BookSum>());
  }

  add(policy: PolicyEntry, count?: Exact): void {
    this.#whole.add(policy, count);
    for (let index = 0; index < this.#members.length; index++) {
      const members = this.#members[index]!;
      const name = policy.members[index]!;
      if (!members.has(name)) members.set(name, new BookSum());
      members.get(name)!.add(policy, count);
    }
  }

  books(): { whole: Book; splits: Map<string, Book>[] } {
    const inOrder = (members: Map<string, BookSum>): Map<string, Book> =>
      new Map([...members].sort(([a], [b]) => byCodePoint(a, b)).map(([name, sum]) => [name, sum.book()]));
    return { whole: this.#whole.book(), splits: this.#members.map(inOrder) };
  }
}

/** All the books of a segment in a close. */
export class SegmentSums {
  readonly #sums: Record<(typeof BOOK_NAMES)[number], SplitSum>;
  readonly #blocks: Map<string, SplitSum>;

  constructor(
    blocks: readonly string[],
    private readonly dimensions: readonly string[],
  ) {
    const sums = recordOf(BOOK_NAMES, () => new SplitSum(dimensions));
    this.#sums = blocks.length ? sums : { ...sums, opening: sums.wholeOpening, closing: sums.wholeClosing };
    this.#blocks = new Map(blocks.map((id) => [id, new SplitSum(dimensions)]));
  }

  add({ opening, closing, exits, block }: History): void {
    const sums = this.#sums;
    if (opening) sums.wholeOpening.add(opening);
    if (closing) sums.wholeClosing.add(closing);
    if (block !== undefined) return this.#blocks.get(block)!.add((opening ?? closing)!);
    if (this.#blocks.size && closing) sums.closing.add(closing);
    if (!opening) return;
    if (this.#blocks.size) sums.opening.add(opening);
    for (const { cause, count } of exits)
      if (cause !== "maturity") sums[cause === "death" ? "deaths" : "lapses"].add(opening, count);
  }

  books(): { whole: Books; splits: Map<string, Books>[] } {
    const [named, blocks] = [this.#sums, [...this.#blocks.values()]];
    const summed = new Map(
      [...new Set([...Object.values(named), ...blocks])].map((sum) => [sum, sum.books()]),
    );
    const gather = (pick: (books: ReturnType<SplitSum["books"]>) => Book): Books => ({
      ...recordOf(BOOK_NAMES, (name) => pick(summed.get(named[name])!)),
      blocks: blocks.map((sum) => pick(summed.get(sum)!)),
    });
    return {
      whole: gather(({ whole }) => whole),
      splits: this.dimensions.map((_, index) => {
        const names = new Set([...summed.values()].flatMap(({ splits }) => [...splits[index]!.keys()]));
        return new Map(
          [...names].map((name) => [name, gather(({ splits }) => splits[index]!.get(name) ?? [])]),
        );
      }),
    };
  }
}
