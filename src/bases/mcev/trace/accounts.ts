// Account policies are not linear, but a book holds each one, so their parts of a step come from their own projections.
import { recordOf } from "../../../core/records.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { type Book, cellsAt } from "../../../valuation/policies/book.js";
import type { History } from "../../../valuation/policies/policy-entry.js";
import { weightedSum } from "../../../valuation/policies/unit-values.js";
import { project } from "../../../valuation/project.js";
import type { View } from "../../../valuation/scenarios/paths.js";
import { solve } from "../../../valuation/tasks.js";
import { type SaleStage, saleEffects, saleTimeValue } from "../steps/point-of-sale.js";
import { bookOf, recordOfEntry } from "./history.js";
import { MEASURED, type Measure } from "./measures.js";

const PARTS = [...MEASURED, "tvfog"] as const;
export type Parts = Record<(typeof PARTS)[number], number>;

export interface AccountTerm {
  readonly sign: 1 | -1;
  readonly book: Book;
  readonly measure: Measure;
  readonly view?: View;
  readonly withTimeValue?: boolean;
}

/** Each account policy of a book, as a book of its own. */
export function* singly(book: Book): Generator<[id: string, book: Book]> {
  for (const cohort of book)
    for (const [cell, id] of cohort.accounts?.ids.entries() ?? [])
      if (cohort.duration[cell]! < cohort.termMonths) yield [id, [cellsAt(cohort, [cell])]];
}

const valued = new WeakMap<AccountTerm["measure"], WeakMap<Book, Map<string, Parts>>>();

/** One step ends where the next begins, so the parts of each side are worked out once. */
function partsOf({ book, measure, view, withTimeValue }: AccountTerm): Map<string, Parts> {
  const known = valued.get(measure) ?? new WeakMap<Book, Map<string, Parts>>();
  valued.set(measure, known);
  if (known.has(book)) return known.get(book)!;
  const { assumptions, parts } = measure;
  const tvfog = withTimeValue ? timeValue(book, assumptions).byPolicy : undefined;
  const found = new Map<string, Parts>();
  for (const [id, own] of singly(book)) {
    const projection = Object.keys(parts).length ? project(own, assumptions, 0, view) : undefined;
    found.set(id, {
      ...recordOf(MEASURED, (part) => (projection ? weightedSum(projection, parts[part] ?? {}) : 0)),
      tvfog: tvfog?.get(id) ?? 0,
    });
  }
  known.set(book, found);
  return found;
}

export function accountParts(terms: readonly AccountTerm[], id: string): Parts {
  const each = terms.map((term) => ({ sign: term.sign, parts: partsOf(term).get(id) }));
  return recordOf(PARTS, (part) =>
    each.reduce((total, { sign, parts }) => total + sign * (parts?.[part] ?? 0), 0),
  );
}

export function rankedBy({ netWorth, pvfp, tvfog, fcrc, crnhr }: Parts, ranksBy: Measure["ranksBy"]): number {
  return ranksBy === "profit" ? netWorth : netWorth + pvfp - tvfog - fcrc - crnhr;
}

export type SaleParts = (history: History) => Parts | undefined;

/** Returns a way to add up one new policy's parts of some of the steps from its point of sale. */
export function saleTracer(
  newPolicies: Book,
  assumptions: Assumptions,
  n: number,
): (sign: 1 | -1, stages: readonly SaleStage[]) => SaleParts {
  const [accounts, { byPolicy }] = [new Map(singly(newPolicies)), saleTimeValue(newPolicies, assumptions)];
  let last: { history: History; effects: ReturnType<typeof saleEffects> } | undefined;
  return (sign, stages) => (history) => {
    const { id, closing, block } = history;
    if (!closing || closing.duration > n || block) return undefined;
    const own = accounts.get(id) ?? bookOf(recordOfEntry(closing));
    if (last?.history !== history)
      last = { history, effects: saleEffects(own, { ...assumptions, engine: solve }) };
    const { effects } = last;
    const tvfog = stages.includes("new_business_at_sale") ? (byPolicy.get(id) ?? 0) : 0;
    return recordOf(
      PARTS,
      (part) =>
        sign * (part === "tvfog" ? tvfog : stages.reduce((total, stage) => total + effects[stage][part], 0)),
    );
  };
}
