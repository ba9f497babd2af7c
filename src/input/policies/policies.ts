import { type IsoDate, monthEnd, monthsBetween, yearOf } from "../../core/calendar.js";
import { recordOf } from "../../core/records.js";
import { cohortNumber } from "../../valuation/policies/book.js";
import {
  POLICY_COLUMNS,
  type Policy,
  type PolicyColumn,
  STANDARD_COLUMNS,
  type Tags,
} from "../../valuation/policies/columns.js";
import { definitionOf } from "../../valuation/products/registry.js";
import { LIMITING_AGE, type Product } from "../../valuation/run/product.js";
import { SEX } from "../mortality/mortality-rows.js";
import { missingInTables } from "../mortality/mortality.js";
import { notOneOf, quote } from "../problems.js";
import type { Row } from "../table/row.js";
import type { Reading, TableSource } from "../table/source.js";
import { streamTable } from "../table/table.js";
import { POSITIVE_AMOUNT, type Range } from "../values/values.js";
import { HAS_POLICIES, PAYS_PREMIUM, policyRules } from "./ignored-column-rules.js";

/** A row's columns are not a closed set, because `results_by` names more. */
type PolicyRow = Row<string>;

export interface PolicyFiles {
  readonly sources: readonly TableSource[];
  readonly dimensions: readonly string[];
  readonly date: IsoDate;
  readonly currency?: string;
  /** A product that could not itself be read is listed with no definition. */
  readonly products: ReadonlyMap<string, Product | undefined>;
}

const namesWhere = (test: (column: PolicyColumn) => unknown): string[] =>
  POLICY_COLUMNS.filter(test).map(({ name }) => name);
const isNumber = ({ type }: PolicyColumn): boolean => !["name", "sex", "date"].includes(type);

/** What the table reader needs to know of the columns. The record of a load lists the required ones first. */
const SHAPE = {
  required: namesWhere(({ required }) => required),
  optional: namesWhere(({ required }) => !required),
  oneOf: ["issue_date", "duration_months"],
  numbers: [true, false].flatMap((first) =>
    namesWhere((column) => isNumber(column) && Boolean(column.required) === first),
  ),
  amounts: namesWhere(({ type }) => type === "amount"),
  perPolicy: namesWhere(({ type, kind }) => type === "amount" && kind === "standard"),
  dates: namesWhere(({ type }) => type === "date"),
  aliases: Object.fromEntries(POLICY_COLUMNS.map(({ name, otherSpellings }) => [name, otherSpellings])),
  lookalikes: Object.fromEntries(POLICY_COLUMNS.map(({ name, lookalikes }) => [name, lookalikes])),
  fullRows: true,
};

function rangeOf({ type, min = 0, max = POSITIVE_AMOUNT.max }: PolicyColumn): Range {
  return { min, max, whole: type === "whole number", ratio: type === "rate" };
}

type CellValue = string | number | null | undefined;

/** A standard column keeps its amounts as exact text. The other kinds are stored as JSON, and so as floats. */
function cellReader(column: PolicyColumn): (row: PolicyRow) => CellValue {
  const [{ name, type, kind, ifBlank }, range] = [column, rangeOf(column)];
  if (kind === "standard" && ifBlank) {
    const read = cellReader({ ...column, ifBlank: undefined });
    return (row) => (row.takesDefault(name, ifBlank) ? null : read(row));
  }
  if (type === "name") return (row) => row.name(name);
  if (type === "sex") return (row) => row.choice(name, SEX);
  if (type === "date") return (row) => row.date(name);
  if (kind === "standard" && (type === "amount" || type === "number"))
    return (row) => row.decimal(name, range, column.default);
  return (row) => row.float(name, range, column.default);
}

/** These columns are checked against the segment or against each other, so each has code of its own below. */
const CROSS_CHECKED = ["policy_id", "product", "issue_date", "duration_months"];

const READERS = recordOf(["standard", "balance", "cohort"], (kind) =>
  POLICY_COLUMNS.filter((column) => column.kind === kind && !CROSS_CHECKED.includes(column.name)).map(
    (column) => ({ name: column.name, read: cellReader(column) }),
  ),
);
const ACCOUNT_READERS = [...READERS.balance, ...READERS.cohort];
const DURATION_MONTHS = rangeOf(POLICY_COLUMNS.find(({ name }) => name === "duration_months")!);

/** The filled cells of the columns that share the jsonb column. */
function readOtherColumns(row: PolicyRow, product: Product): Record<string, CellValue> | null {
  const { account } = definitionOf(product);
  // A missing account would pass as an empty one, and make every guarantee look expensive.
  for (const column of account ? ["account_value", ...(account.requiredColumns?.(product) ?? [])] : [])
    if (row.isBlank(column))
      row.fail(row.hasColumn(column) ? column : "product", `this ${product.type} policy needs its ${column}`);
  let values: Record<string, CellValue> | null = null;
  for (const { name, read } of account ? ACCOUNT_READERS : READERS.cohort)
    if (!row.isBlank(name)) (values ??= {})[name] = read(row);
  return values;
}

function readIssue(row: PolicyRow, date: IsoDate): { issueDate: IsoDate | null; durationMonths: number } {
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
    const {
      product,
      sex,
      issue_age: issueAge,
      term_years: termYears,
      duration_months: durationMonths,
    } = policy;
    const termMonths = 12 * (termYears ?? LIMITING_AGE - issueAge);
    const cohort = { product, sex, issueAge, termMonths, paysPremium: Number(policy.annual_premium) > 0 };
    const checked = checkedFrom.get(definition) ?? checkedFrom.set(definition, new Map()).get(definition)!;
    const key = cohortNumber(cohort);
    if (durationMonths >= (checked.get(key) ?? Infinity)) return;
    checked.set(key, durationMonths);
    const message = missingInTables(definition, cohort, durationMonths);
    if (!message || reported.has(message)) return;
    reported.add(message);
    row.fail("issue_age", `policy ${quote(policy.policy_id)} was issued at age ${issueAge}, and ${message}`);
  };
}

/** Dimensions that follow from what is read anyway, so that M and male are one. */
const DERIVED = new Map<string, (policy: Policy, date: IsoDate) => string>([
  ["sex", ({ sex }) => sex],
  ["issue_age", ({ issue_age }) => String(issue_age)],
  ["term_years", ({ term_years }) => String(term_years ?? "")],
  [
    "issue_year",
    ({ issue_date, duration_months }, date) =>
      String(yearOf(issue_date ?? monthEnd(date, 1 - duration_months))),
  ],
]);

function readTags(row: PolicyRow, policy: Policy, { dimensions, date }: PolicyFiles): Tags | null {
  if (!dimensions.length) return null;
  const valueOf = (name: string): string =>
    DERIVED.get(name)?.(policy, date) ?? (row.isBlank(name) ? "" : row.label(name));
  return Object.fromEntries(dimensions.map((name) => [name, valueOf(name)]));
}

const isNil = (digits: string): boolean => digits.startsWith("0") && Number(digits) === 0;

/** A blank takes its default, but "n/a" for a count or a policy's only premium may be a figure that was lost. */
function warnIfUnknown(row: PolicyRow, column: string, taken: string): void {
  const text = row.text(column);
  if (!text || !row.isBlank(column)) return;
  const setting = `codes: {${column}: {${quote(text)}: ${taken}}}`;
  row.warn(column, "missing_figure", `${quote(text)} is read as ${taken}. If that is right, set ${setting}`);
}

/** Every policy is a copy of this one, because objects of one shape are quicker to fill and to read. */
const BLANK_POLICY = recordOf(
  [...STANDARD_COLUMNS, "balances", "tags", "source_file", "source_row"],
  () => null,
);

function streamFile(files: PolicyFiles, index: number, reading: Reading): AsyncGenerator<Policy[]> {
  const { sources, date, products, dimensions } = files;
  const checkRates = rateChecker();
  let [hasAssurances, isMixed] = [false, false];
  let isFirstMarked: boolean | undefined;
  return streamTable<string, Policy>(sources[index]!, reading, {
    ...SHAPE,
    alsoRequired: dimensions.filter((name) => !DERIVED.has(name)),
    nearYear: yearOf(date),
    currency: files.currency,
    labels: dimensions.filter((name) => !POLICY_COLUMNS.some((column) => column.name === name)),
    ignoredColumnRules: policyRules(date, () => hasAssurances),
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
      const values: Record<string, unknown> = { ...BLANK_POLICY };
      values.source_file = index + 1;
      values.source_row = row.number;
      values.policy_id = id;
      values.product = product;
      values.issue_date = issueDate;
      values.duration_months = durationMonths;
      for (const { name, read } of READERS.standard) values[name] = read(row);
      const policy = values as unknown as Policy;
      if (row.valid) values.tags = readTags(row, policy, files);
      const definition = products.get(product);
      if (definition) values.balances = readOtherColumns(row, definition);

      const needsPremium = definition && definitionOf(definition).needsPremium;
      row.flags =
        (isNil(policy.count) ? 0 : HAS_POLICIES) | (isNil(policy.annual_premium) ? 0 : PAYS_PREMIUM);
      if (policy.count === "1") warnIfUnknown(row, "count", "1");
      if (policy.annual_premium === "0" && policy.single_premium === "0" && needsPremium !== false)
        warnIfUnknown(row, "annual_premium", "0");
      hasAssurances ||= needsPremium === true;
      if (row.valid && definition) checkRates(row, policy, definition);
      return policy;
    },
  });
}

/** Streams a segment's policies in batches. Repeated ids are left for the database to find. */
export async function* streamPolicies(files: PolicyFiles, reading: Reading): AsyncGenerator<Policy[]> {
  for (const index of files.sources.keys()) yield* streamFile(files, index, reading);
}
