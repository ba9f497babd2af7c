import { type IsoDate, monthsBetween } from "../model/calendar.js";
import { LIMITING_AGE, type Policy, type Product } from "../model/run.js";
import { cohortId } from "../valuation/book.js";
import { missingRate } from "../valuation/mortality.js";
import type { InputFile, Reading } from "./files.js";
import { SEX, describeMissingRate } from "./mortality.js";
import type { Row } from "./row.js";
import { streamTable } from "./table.js";
import { POSITIVE_AMOUNT, type Range } from "./values.js";
import { notOneOf, quote } from "./wording.js";

const REQUIRED = ["policy_id", "product", "sex", "issue_age", "term_years", "benefit"] as const;
const OPTIONAL = [
  "issue_date",
  "duration_months",
  "count",
  "annual_premium",
  "single_premium",
  "account_value",
] as const;
type PolicyRow = Row<(typeof REQUIRED)[number] | (typeof OPTIONAL)[number]>;

const ISSUE_AGE: Range = { min: 0, max: LIMITING_AGE - 1, whole: true };
const TERM_YEARS: Range = { min: 1, max: LIMITING_AGE, whole: true };
const DURATION_MONTHS: Range = { min: 1, max: 12 * LIMITING_AGE, whole: true };
const COUNT: Range = { min: 0, max: 1e10 };

/** A policy file, with what its rows are checked against. */
export interface PolicyFile {
  readonly file: InputFile;
  readonly date: IsoDate;
  /** A product that could not itself be read is listed with no definition. */
  readonly products: ReadonlyMap<string, Product | undefined>;
}

function readIssue(row: PolicyRow, date: IsoDate): Pick<Policy, "issueDate" | "durationMonths"> {
  const hasDuration = !row.isBlank("duration_months") || !row.hasColumn("issue_date");
  const given = hasDuration ? row.float("duration_months", DURATION_MONTHS) : 0;
  const issueDate = hasDuration && row.isBlank("issue_date") ? undefined : row.date("issue_date");
  if (!issueDate) return { issueDate: null, durationMonths: given };

  // A policy starts on the first day of its issue month.
  const durationMonths = monthsBetween(issueDate, date) + 1;
  if (issueDate > date) row.fail("issue_date", `${quote(issueDate)} is after the run's date, ${date}`);
  else if (given && given !== durationMonths) {
    row.fail(
      "duration_months",
      `${given} disagrees with the issue date, ${issueDate}, which gives ${durationMonths}`,
    );
  }
  return { issueDate, durationMonths };
}

/** Checks that the tables have every rate that a policy needs, searching once for each cohort. */
function rateChecker(): (row: PolicyRow, policy: Policy, product: Product) => void {
  const checkedFrom = new Map<string, number>();
  const reported = new Set<string>();
  return (row, policy, definition) => {
    const { product, sex, issueAge, termYears, durationMonths } = policy;
    const termMonths = 12 * (termYears ?? LIMITING_AGE - issueAge);
    const cohort = { product, sex, issueAge, termMonths, paysPremium: Number(policy.annualPremium) > 0 };
    const id = cohortId(cohort);
    if (durationMonths >= (checkedFrom.get(id) ?? Infinity)) return;
    checkedFrom.set(id, durationMonths);
    const missing = missingRate(definition, cohort, durationMonths);
    const message = missing && describeMissingRate(missing, sex);
    if (!message || reported.has(message)) return;
    reported.add(message);
    row.fail("issue_age", `policy ${quote(policy.id)} was issued at age ${issueAge}, and ${message}`);
  };
}

/** Streams a policy file in batches. Repeated ids are left for the database to find. */
export function streamPolicies(
  { file, date, products }: PolicyFile,
  reading: Reading,
): AsyncGenerator<Policy[]> {
  const checkRates = rateChecker();
  return streamTable(file, reading, {
    required: REQUIRED,
    optional: OPTIONAL,
    oneOf: ["issue_date", "duration_months"],
    lookalikes: { annual_premium: ["premium", "annualprem"], count: ["counts", "policycount", "policies"] },
    fullRows: true,
    read(row): Policy {
      const [id, product] = [row.name("policy_id"), row.text("product")];
      if (!products.has(product)) {
        row.fail("product", notOneOf(product, "a product of this segment", [...products.keys()]));
      }
      const { issueDate, durationMonths } = readIssue(row, date);
      const policy = {
        row: row.number,
        id,
        product,
        sex: row.choice("sex", SEX),
        issueDate,
        durationMonths,
        issueAge: row.float("issue_age", ISSUE_AGE),
        termYears: row.isBlank("term_years") ? null : row.float("term_years", TERM_YEARS),
        count: row.decimal("count", COUNT, "1"),
        benefit: row.decimal("benefit", POSITIVE_AMOUNT),
        annualPremium: row.decimal("annual_premium", POSITIVE_AMOUNT, "0"),
        singlePremium: row.decimal("single_premium", POSITIVE_AMOUNT, "0"),
        accountValue: row.decimal("account_value", POSITIVE_AMOUNT, "0"),
      };
      const definition = products.get(product);
      if (row.valid && definition) checkRates(row, policy, definition);
      return policy;
    },
  });
}
