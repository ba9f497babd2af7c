// One new policy's part of the steps from its point of sale.
import { recordOf } from "../../../core/records.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import type { Book } from "../../../valuation/policies/book.js";
import { solve } from "../../../valuation/tasks.js";
import { type SaleStage, saleEffects, saleTimeValue } from "../steps/point-of-sale.js";
import type { History } from "../../../valuation/policies/policy-entry.js";
import { PARTS, type Parts, singly } from "./accounts.js";
import { bookOf, recordOfEntry } from "./history.js";

export type SaleParts = (history: History) => Parts | undefined;

/** Returns a way to add up some of the stages for any policy. */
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
    if (last?.history !== history) last = { history, effects: saleEffects(own, { ...assumptions, engine: solve }) };
    const { effects } = last;
    const tvfog = stages.includes("new_business_at_sale") ? (byPolicy.get(id) ?? 0) : 0;
    return recordOf(
      PARTS,
      (part) =>
        sign * (part === "tvfog" ? tvfog : stages.reduce((total, stage) => total + effects[stage][part], 0)),
    );
  };
}
