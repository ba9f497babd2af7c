import { type IsoDate, monthEnd, monthsBetween, yearOf } from "../../core/calendar.js";
import { BALANCES, type Balances, type Product, hasAccount } from "../../valuation/run/product.js";
import { LIMITING_AGE, type Policy, type Tags } from "../../valuation/run/run.js";
import { cohortNumber } from "../../valuation/policies/book.js";
import type { Reading } from "../files.js";
import { SEX } from "../mortality/mortality.js";
import { HAS_POLICIES, PAYS_PREMIUM, policyConcerns } from "./policy-concerns.js";
import { missingInTables } from "../run/products.js";
import type { Row } from "../table/row.js";
import type { TableSource } from "../table/source.js";
import { streamTable } from "../table/table.js";
import { AMOUNT, POSITIVE_AMOUNT, type Range, SHARE } from "../values/values.js";
import { notOneOf, quote } from "../wording.js";

const REQUIRED = ["policy_id", "product", "sex", "issue_age", "term_years", "benefit"] as const;
const OPTIONAL_NUMBERS = [
  "duration_months",
  "count",
  "annual_premium",
  "single_premium",
  "account_value",
  ...BALANCES,
];

/** The user names further columns, so these are not a closed set. */
type PolicyRow = Row<string>;

const ISSUE_AGE: Range = { min: 0, max: LIMITING_AGE - 1, whole: true };
const TERM_YEARS: Range = { min: 1, max: LIMITING_AGE, whole: true };
const DURATION_MONTHS: Range = { min: 1, max: 12 * LIMITING_AGE, whole: true };
const COUNT: Range = { min: 0, max: 1e10 };

/** A segment's policy files, with what their rows are checked against. */
export interface PolicyFiles {
  readonly sources: readonly TableSource[];
  readonly dimensions: readonly string[];
  readonly date: IsoDate;
  readonly currency?: string | undefined;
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
  const checkedFrom = new Map<Product, Map<number, number>>();
  const reported = new Set<string>();
  return (row, policy, definition) => {
    const { product, sex, issueAge, termYears, durationMonths } = policy;
    const termMonths = 12 * (termYears ?? LIMITING_AGE - issueAge);
    const cohort = { product, sex, issueAge, termMonths, paysPremium: Number(policy.annualPremium) > 0 };
    const checked = checkedFrom.get(definition) ?? checkedFrom.set(definition, new Map()).get(definition)!;
    const key = cohortNumber(cohort);
    if (durationMonths >= (checked.get(key) ?? Infinity)) return;
    checked.set(key, durationMonths);
    const message = missingInTables(definition, cohort, durationMonths);
    if (!message || reported.has(message)) return;
    reported.add(message);
    row.fail("issue_age", `policy ${quote(policy.id)} was issued at age ${issueAge}, and ${message}`);
  };
}

/** Dimensions that follow from what is read anyway, so that M and male are one. */
const DERIVED = new Map<string, (policy: Policy, date: IsoDate) => string>([
  ["sex", ({ sex }) => sex],
  ["issue_age", ({ issueAge }) => String(issueAge)],
  ["term_years", ({ termYears }) => String(termYears ?? "")],
  [
    "issue_year",
    ({ issueDate, durationMonths }, date) => String(yearOf(issueDate ?? monthEnd(date, 1 - durationMonths))),
  ],
]);

function readTags(row: PolicyRow, policy: Policy, { dimensions, date }: PolicyFiles): Tags | null {
  if (!dimensions.length) return null;
  const valueOf = (name: string): string =>
    DERIVED.get(name)?.(policy, date) ?? (row.isBlank(name) ? "" : row.label(name));
  return Object.fromEntries(dimensions.map((name) => [name, valueOf(name)]));
}

const BALANCE_RANGES: Partial<Record<keyof Balances, Range>> = {
  shadow_account: AMOUNT,
  index_growth: { min: -1, max: 10, ratio: true },
  cap: SHARE,
};

/** A missing account would pass as an empty one, and make every guarantee look dear. */
function readBalances(row: PolicyRow, product: Product): Balances | null {
  for (const column of ["account_value", ...(product.shadow_account ? ["shadow_account"] : [])])
    if (row.isBlank(column))
      row.fail(row.hasColumn(column) ? column : "product", `this ${product.type} policy needs its ${column}`);
  const given = BALANCES.filter((column) => !row.isBlank(column));
  return given.length
    ? Object.fromEntries(
        given.map((column) => [column, row.float(column, BALANCE_RANGES[column] ?? POSITIVE_AMOUNT)]),
      )
    : null;
}

const isNil = (digits: string): boolean => digits.startsWith("0") && Number(digits) === 0;

const paysNoPremium = (product: Product | undefined): boolean =>
  product !== undefined && (product.type === "annuity" || hasAccount(product));

/** A blank takes its default, but "n/a" for a count or a policy's only premium may be a figure that was lost. */
function warnIfUnknown(row: PolicyRow, column: string, taken: string): void {
  const text = row.text(column);
  if (!text || !row.isBlank(column)) return;
  const setting = `codes: {${column}: {${quote(text)}: ${taken}}}`;
  row.warn(column, "missing_figure", `${quote(text)} is read as ${taken}. If that is right, set ${setting}`);
}

function streamFile(files: PolicyFiles, index: number, reading: Reading): AsyncGenerator<Policy[]> {
  const { sources, date, products, dimensions } = files;
  const checkRates = rateChecker();
  let [hasAssurances, isMixed] = [false, false];
  let isFirstMarked: boolean | undefined;
  return streamTable<string, Policy>(sources[index]!, reading, {
    required: REQUIRED,
    optional: ["issue_date", ...OPTIONAL_NUMBERS],
    alsoRequired: dimensions.filter((name) => !DERIVED.has(name)),
    oneOf: ["issue_date", "duration_months"],
    numbers: ["issue_age", "term_years", "benefit", ...OPTIONAL_NUMBERS],
    amounts: [
      "benefit",
      "annual_premium",
      "single_premium",
      "account_value",
      "death_base",
      "withdrawal_base",
      "shadow_account",
      "minimum_value",
    ],
    dates: ["issue_date"],
    nearYear: yearOf(date),
    aliases: { sex: ["gender"] },
    lookalikes: {
      annual_premium: ["premium", "annualprem"],
      single_premium: ["singleprem"],
      count: ["counts", "policycount", "policies", "initpolsif"],
    },
    perPolicy: ["benefit", "annual_premium", "single_premium", "account_value"],
    fullRows: true,
    currency: files.currency,
    labels: dimensions.filter((name) => ![...REQUIRED, "issue_date", ...OPTIONAL_NUMBERS].includes(name)),
    concerns: policyConcerns(date, () => hasAssurances),
    read(row) {
      const id = row.id("policy_id");
      const isMarked = id.startsWith("#");
      if (isMarked !== (isFirstMarked ??= isMarked) && !isMixed) {
        isMixed = true;
        row.warn(
          "policy_id",
          "marked_rows",
          "only some ids start with #. Such a row is valued like any other, so delete it if it is meant to be left out",
        );
      }
      const product = row.nameIn("product", products);
      if (product && !products.has(product)) {
        row.fail("product", notOneOf(product, "a product of this segment", [...products.keys()]));
      }
      const { issueDate, durationMonths } = readIssue(row, date);
      const policy = {
        file: index + 1,
        row: row.number,
        id,
        product,
        sex: row.choice("sex", SEX),
        issueDate,
        durationMonths,
        issueAge: row.float("issue_age", ISSUE_AGE),
        termYears: row.takesDefault("term_years", "for life") ? null : row.float("term_years", TERM_YEARS),
        count: row.decimal("count", COUNT, "1"),
        benefit: row.decimal("benefit", POSITIVE_AMOUNT),
        annualPremium: row.decimal("annual_premium", POSITIVE_AMOUNT, "0"),
        singlePremium: row.decimal("single_premium", POSITIVE_AMOUNT, "0"),
        accountValue: row.decimal("account_value", POSITIVE_AMOUNT, "0"),
        balances: null as Balances | null,
        tags: null as Tags | null,
      };
      if (row.valid) policy.tags = readTags(row, policy, files);
      const definition = products.get(product);
      if (definition && hasAccount(definition)) policy.balances = readBalances(row, definition);
      row.flags = (isNil(policy.count) ? 0 : HAS_POLICIES) | (isNil(policy.annualPremium) ? 0 : PAYS_PREMIUM);
      if (policy.count === "1") warnIfUnknown(row, "count", "1");
      if (policy.annualPremium === "0" && policy.singlePremium === "0" && !paysNoPremium(definition))
        warnIfUnknown(row, "annual_premium", "0");
      hasAssurances ||= definition?.type === "term" || definition?.type === "endowment";
      if (row.valid && definition) checkRates(row, policy, definition);
      return policy;
    },
  });
}

/** Streams a segment's policies in batches. Repeated ids are left for the database to find. */
export async function* streamPolicies(files: PolicyFiles, reading: Reading): AsyncGenerator<Policy[]> {
  for (const index of files.sources.keys()) yield* streamFile(files, index, reading);
}
