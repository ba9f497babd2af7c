// New business value is the new policies' VIF plus the ledger's new-business cash, so the two must be of the same sales.
import type { Warning } from "../../../core/checks.js";
import { formatAmount, formatCount } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import { accountAt } from "../../../valuation/accounts/account.js";
import { type Assumptions, withProducts } from "../../../valuation/assumptions.js";
import { type Book, cellsWhere, totalOf } from "../../../valuation/policies/book.js";
import { atSale, projectSale, saleBasis } from "../../../valuation/policies/sale.js";
import { booked } from "../../../valuation/run/ledger.js";
import type { Repeats } from "../policies/repeated-policies.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";

const ITEMS = ["premiums", "commission", "expenses"] as const;
type Cash = Record<(typeof ITEMS)[number], number>;

/** What policies will have paid and cost since their sale, on the products' own terms. They are in force, so none lapsed. */
function cashSinceSale(book: Book, given: Assumptions): Cash {
  const assumptions = withProducts(saleBasis(given), (product) => ({
    ...product,
    lapse: [0],
    reserve: undefined,
    surrender_values: undefined,
  }));
  const total = recordOf(ITEMS, () => 0);
  for (const d of new Set(book.flatMap(({ duration }) => [...duration]))) {
    // Only the months so far are wanted, so the terms are cut short to save projecting the rest.
    const sold = cellsWhere(book, (duration) => duration === d).map((cohort) => ({
      ...cohort,
      termMonths: Math.min(cohort.termMonths, 12 * Math.ceil(d / 12)),
    }));
    const { cash } = projectSale(atSale(sold), assumptions, d);
    for (const item of ITEMS) total[item] += cash[item].subarray(1, d + 1).reduce((a, b) => a + b, 0);
  }
  return total;
}

const accountValues = (book: Book): number =>
  book
    .flatMap(({ accounts, count }) =>
      accounts ? [...count].map((each, cell) => each * accountAt(accounts.fields, cell).account_value) : [],
    )
    .reduce((a, b) => a + b, 0);

/** A policy sold late in a month, or one that has already left, moves the ledger from the estimate by less than this. */
const PREMIUMS_WITHIN = 1.5;
/** Actual costs differ from the assumptions, though seldom by half. */
const LEAST_COSTS = 0.5;

function* cashWarnings({ newPolicies, ledger, closing, tolerance }: ModelledPeriod): Generator<Warning> {
  const implied = cashSinceSale(newPolicies, closing.assumptions);
  const inLedger = recordOf(ITEMS, (item) => booked(ledger, item, "new").toNumber());
  const compared = (item: keyof Cash): string =>
    `the ledger has new-business ${item} of ${formatAmount(inLedger[item])}, and the new policies imply about ${formatAmount(Math.round(implied[item]))}`;

  const isShort = inLedger.premiums * PREMIUMS_WITHIN < implied.premiums;
  // An account may have taken premiums that the extract does not list.
  const most = implied.premiums + accountValues(newPolicies);
  if (isShort || (most && inLedger.premiums > most * PREMIUMS_WITHIN)) {
    const question = isShort
      ? 'Are the new policies repeated in the closing extract, or some of their premiums not marked as business "new"?'
      : 'Are new policies missing from the closing extract, or renewal premiums marked as business "new"?';
    yield { id: "new_business_premiums", message: `${compared("premiums")}. ${question}` };
  }
  // A team may book commission among its expenses, so neither is short while the two together are ample.
  const costs = (cash: Cash): number => cash.commission + cash.expenses;
  const isAmple = costs(inLedger) >= 0.9 * costs(implied);
  for (const item of isAmple ? [] : (["commission", "expenses"] as const)) {
    if (inLedger[item] >= LEAST_COSTS * implied[item] || tolerance.gte(implied[item] - inLedger[item]))
      continue;
    yield {
      id: "acquisition_costs",
      message: `${compared(item)}. Unless acquisition costs are marked as business "new", they count as experience and new business value is too high`,
    };
  }
}

export function* newBusinessWarnings(period: ModelledPeriod): Generator<Warning> {
  const count = totalOf(period.newPolicies, "count");
  const premiums = booked(period.ledger, "premiums", "new");
  if (count > 0 && premiums.isZero()) {
    yield {
      id: "new_business_premiums",
      message:
        `the closing run has new policies (${formatCount(count)}), but the ledger has no new-business premiums. ` +
        'Unless their rows have business "new", their cash counts as experience and new business value is wrong',
    };
  } else if (count === 0 && !premiums.isZero()) {
    const message = `the ledger has new-business premiums of ${formatAmount(premiums)}, but the closing run has no new policies`;
    yield { id: "new_business_premiums", message };
  } else if (count > 0) yield* cashWarnings(period);
}

export function repeatWarning({ records, repeats, example }: Repeats): Warning {
  return {
    id: "repeated_policies",
    message: `${formatCount(repeats)} of the ${formatCount(records)} new policies ${repeats === 1 ? "repeats" : "repeat"} another in everything but the id, such as ${example.join(" and ")}. Is new business in the closing extract twice?`,
  };
}
