// The columns of a policy file. Reading, storing, hashing, `diff`, `explain` and the manual all follow from this list.
import type { IsoDate } from "../../core/calendar.js";
import { LIMITING_AGE, type Sex } from "../run/product.js";

/** What each type of column holds once it is read. Counts and amounts stay exact, as decimal text. */
interface ColumnTypes {
  name: string;
  sex: Sex;
  date: IsoDate;
  "whole number": number;
  number: string;
  amount: string;
  rate: number;
}

export interface PolicyColumn {
  readonly name: string;
  readonly type: keyof ColumnTypes;
  /**
   * How the column is stored, and how it reaches the valuation. A new column is one of the last two, which share the
   * jsonb column `balances`. A blank cell adds nothing there, so a run that does not use the column keeps its hash.
   *
   * - `standard`: a column of the table `mcev.policy`.
   * - `balance`: a number that is read for account products only. It is a field of `Account`, and NaN if blank.
   * - `cohort`: a number or a name for any product. Policies that differ in it are projected apart, and the
   *   valuation finds it in `CohortKey.columns`.
   */
  readonly kind: "standard" | "balance" | "cohort";
  /** Whether the header must have the column. */
  readonly required?: boolean;
  /** Other headings that are read as this column, in lower case and without spaces or underscores. */
  readonly otherSpellings?: readonly string[];
  /** Headings that probably mean this column. A file that has one in its place is refused, with advice. */
  readonly lookalikes?: readonly string[];
  /** A number's range, which is 0 to 1e15 unless stated. */
  readonly min?: number;
  readonly max?: number;
  /** The value that a blank cell of a standard column takes. */
  readonly default?: string;
  /** What a blank cell means, in words, where the cell stays blank. */
  readonly ifBlank?: string;
  /** The sentence that the manual shows for the column. */
  readonly description: string;
}

// prettier-ignore
const COLUMNS = [
  { name: "policy_id", type: "name", kind: "standard", required: true,
    description: "Identifies the policy or model point. It must be unique within the segment, and the same in every run." },
  { name: "product", type: "name", kind: "standard", required: true,
    description: "One of the segment's products in run.yaml." },
  { name: "sex", type: "sex", kind: "standard", required: true, otherSpellings: ["gender"],
    description: "M or F. The words male and female are understood too." },
  { name: "issue_date", type: "date", kind: "standard", ifBlank: "follows from duration_months",
    description: "The policy is taken to start on the first day of this month. Give this column or duration_months." },
  { name: "duration_months", type: "whole number", kind: "standard", min: 1, max: 12 * LIMITING_AGE,
    description: "The months that the policy has run, counting its month of issue. Give this column or issue_date." },
  { name: "issue_age", type: "whole number", kind: "standard", required: true, max: LIMITING_AGE - 1,
    description: "The insured person's age when the policy was issued." },
  { name: "term_years", type: "whole number", kind: "standard", required: true, min: 1, max: LIMITING_AGE, ifBlank: "for life",
    description: "The years from issue until the policy ends." },
  { name: "count", type: "number", kind: "standard", max: 1e10, default: "1",
    lookalikes: ["counts", "policycount", "policies", "initpolsif"],
    description: "How many policies the row stands for, which may be a fraction. The row's amounts are for each of them." },
  { name: "benefit", type: "amount", kind: "standard", required: true,
    description: "The sum insured, an annuity's yearly payment, or a variable annuity's guaranteed amount." },
  { name: "annual_premium", type: "amount", kind: "standard", default: "0", lookalikes: ["premium", "annualprem"],
    description: "The regular premium for a whole year, however often it is paid." },
  { name: "single_premium", type: "amount", kind: "standard", default: "0", lookalikes: ["singleprem"],
    description: "The premium that was paid once, at issue." },
  { name: "account_value", type: "amount", kind: "standard", default: "0",
    description: "The policyholder's account at the run's date. Every policy of an account product must give it." },
  { name: "death_base", type: "amount", kind: "balance", ifBlank: "the benefit",
    description: "The amount that a variable annuity now guarantees on death." },
  { name: "withdrawal_base", type: "amount", kind: "balance", ifBlank: "the benefit",
    description: "The amount on which a variable annuity's lifetime withdrawals are calculated." },
  { name: "shadow_account", type: "amount", kind: "balance", min: -1e15,
    description: "The balance of a universal life policy's no-lapse guarantee. It is required if the product has a shadow_account." },
  { name: "minimum_value", type: "amount", kind: "balance", ifBlank: "follows from the single premium",
    description: "The least that an indexed annuity now pays on surrender." },
  { name: "index_growth", type: "rate", kind: "balance", min: -1, max: 10, ifBlank: "0",
    description: "The rise in an indexed annuity's index since the policy's last anniversary." },
  { name: "cap", type: "rate", kind: "balance", max: 1, ifBlank: "solved from the option budget",
    description: "The most that an indexed annuity can be credited at its next anniversary." },
] as const satisfies readonly PolicyColumn[];

export const POLICY_COLUMNS: readonly PolicyColumn[] = COLUMNS;

type ColumnOf<Kind> = Extract<(typeof COLUMNS)[number], { kind: Kind }>;
export type PolicyColumnName = (typeof COLUMNS)[number]["name"];

const namesOf = <Kind extends PolicyColumn["kind"]>(kind: Kind): ColumnOf<Kind>["name"][] =>
  POLICY_COLUMNS.filter((column) => column.kind === kind).map(({ name }) => name as ColumnOf<Kind>["name"]);

export const STANDARD_COLUMNS = namesOf("standard");
export const BALANCES = namesOf("balance");
export const COHORT_COLUMNS: readonly string[] = namesOf("cohort");

export type Balances = Readonly<Partial<Record<(typeof BALANCES)[number], number>>>;
export type CohortColumns = {
  readonly [Column in ColumnOf<"cohort"> as Column["name"]]?: Column["type"] extends "name" | "sex" | "date"
    ? string
    : number;
};

/** A policy's or a ledger row's value in each dimension for which it has one. */
export type Tags = Readonly<Record<string, string>>;

/** One policy as the table `mcev.policy` holds it. */
export type StoredPolicy = {
  readonly [Column in ColumnOf<"standard"> as Column["name"]]:
    ColumnTypes[Column["type"]] | (Column extends { ifBlank: string } ? null : never);
} & { readonly balances: Balances | null; readonly tags: Tags | null };

/** One row of a policy file, on its way to the database. `source_file` counts the segment's files from 1. */
export type Policy = StoredPolicy & { readonly source_file: number; readonly source_row: number };

/** A policy's stored values, with the file and the row that they came from. */
export type StoredRecord = Omit<StoredPolicy, "policy_id"> & { readonly file: string; readonly row: number };
