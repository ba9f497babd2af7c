import type { ColumnType, Generated, Kysely } from "kysely";
import type { Status, Warning } from "../core/checks.js";
import type { TableReading } from "../core/reading.js";
import type { Block, CapitalFlow, CloseSegment, NonCovered, Presence } from "../movement/close.js";
import type { Dimensions, StatementStep } from "../movement/statement.js";
import type { FigureKind, RateName, Template } from "../movement/template.js";
import type { Tags } from "../valuation/policies/columns.js";
import type { ScenarioFile } from "../valuation/run/economics.js";
import type { Business, LedgerItem } from "../valuation/run/ledger.js";
import type { Sex } from "../valuation/run/product.js";
import type { VECTORS } from "../valuation/run/projection.js";
import type { Segment } from "../valuation/run/run.js";
import type { StoredBasisSegment, StoredOptions } from "./format1/close.js";

/** Arrives as exact text. */
type Numeric = ColumnType<string, string | number, never>;
type Json<Value> = ColumnType<Value, string, never>;
type MaybeNumeric = ColumnType<string | null, string | null | undefined, never>;
type VectorColumns = { month: number } & Record<keyof typeof VECTORS, Numeric>;

interface Stored {
  id: Generated<number>;
  content_hash: string;
  product_version: string;
  stored_at: Generated<Date>;
}

interface Versioned extends Stored {
  name: string;
  version: number;
  tables_read: ColumnType<TableReading[] | null, string, never>;
  load_warnings: ColumnType<Warning[] | null, string, never>;
}

interface Source {
  path: string;
  sha256: string;
  bytes: Numeric;
  keys: readonly string[];
}

type OfRun<Columns> = { run_id: number } & Columns;
type OfClose<Columns> = { close_id: number; segment: string } & Columns;
type OfResult<Columns> = { result_id: number; segment: string } & Columns;
type Note = { result_id: number; position: number; id: string; segment: string | null; message: string };

/** The tables of schema `mcev`. Policies, exits and blocks' policies are handled only in bulk, by SQL of their own, and most of format 1's results only through a view. */
export interface Tables {
  run: Versioned & { date: string };
  run_source: OfRun<Source>;
  economics: OfRun<{
    currency: string;
    inflation: Numeric;
    curve_method: Json<unknown>;
    curve_date: string | null;
    scenarios: ColumnType<unknown, string | null, never>;
  }>;
  scenario: OfRun<{ currency: string; scenario: number } & Record<keyof ScenarioFile, readonly number[]>>;
  curve_rate: OfRun<{ currency: string; term: Numeric; rate: Numeric }>;
  mortality_table: OfRun<{ table_hash: string; file: string }>;
  mortality_rate: OfRun<{ table_hash: string; sex: Sex | null; age: number; duration: number; q: Numeric }>;
  segment: OfRun<{
    segment: string;
    position: number;
    kind: Segment["kind"];
    currency: string;
    net_worth: Numeric;
    assumptions: Json<unknown>;
    dimensions: readonly string[];
    policy_files: readonly string[];
    policies_hash: string | null;
    policy_records: number;
  }>;
  projection: OfRun<{ segment: string } & VectorColumns>;
  product: OfRun<{
    segment: string;
    product: string;
    type: string;
    assumptions: Json<unknown>;
  }>;

  close: Versioned & {
    currency: string;
    opening_run_id: number | null;
    closing_run_id: number | null;
    period_from: string;
    period_to: string;
    options: Json<StoredOptions>;
    basis: string | null;
    basis_segments: ColumnType<StoredBasisSegment[] | null, string | undefined, never>;
    exits_hash: string;
    blocks_hash: string;
    reason: string | null;
  };
  close_source: { close_id: number } & Source;
  close_segment: OfClose<{
    position: number;
    kind: CloseSegment["kind"];
    currency: string;
    presence: Presence;
    tolerance: Numeric;
  }>;
  capital_flow: OfClose<{
    position: number;
    label: string;
    date: string;
    amount: Numeric;
    timing: CapitalFlow["timing"];
  }>;
  commentary: OfClose<{ step: string; text: string; amount: MaybeNumeric }>;
  ledger: OfClose<{
    item: LedgerItem;
    business: Business;
    amount: Numeric;
    tags: Json<Tags>;
    source_row: number;
  }>;
  block: OfClose<{ block: string; position: number; label: string; event: Block["event"]; assets: Numeric }>;
  bridge_run: OfClose<{
    step: string;
    position: number;
    line: string;
    label: string;
    adopt: readonly string[];
    net_worth_change: Numeric;
  }>;
  bridge_projection: OfClose<{ step: string } & VectorColumns>;
  reported_row: OfClose<
    { step: string; position: number; line: string; label: string; source_row: number } & Record<
      "fs" | "rc" | "vif" | "mcev",
      MaybeNumeric
    >
  >;
  exchange_rate: { close_id: number; currency: string } & Record<RateName, Numeric>;
  non_covered: {
    close_id: number;
    business: string;
    position: number;
    currency: string;
    tolerance: Numeric;
  } & Record<keyof NonCovered["stated"], Numeric>;

  result: Stored & {
    close_id: number;
    status: Status;
    reason: string | null;
    format: number | null;
    method_version: number | null;
    node_version: string | null;
  };
  result_template: { result_id: number; position: number; template: string; definition: Json<Template> };
  statement: {
    result_id: number;
    position: number;
    template_position: number;
    segment: string | null;
    currency: string | null;
    is_converted: boolean;
    steps: Json<Omit<StatementStep, "figures">[]>;
  };
  statement_entry: {
    result_id: number;
    statement: number;
    row_id: string;
    step: string | null;
    dimensions: Dimensions | null;
    column_id: string;
    amount: string;
  };
  result_segment: OfResult<{ position: number }>;
  step: OfResult<{ step: string; line: string; label: string; commentary: string | null }>;
  policy_exception: OfResult<{ position: number; policy_id: string; kind: string; detail: string }>;
  exhibit: {
    result_id: number;
    position: number;
    exhibit: string;
    title: string;
    columns: Json<Template["columns"]>;
  } & Record<"subject" | "currency" | "note", string | null>;
  exhibit_row: {
    result_id: number;
    exhibit_position: number;
    item: string;
    position: number;
    label: string;
    kind: FigureKind | null;
    sums: readonly string[] | null;
    note: string | null;
  };
  check_outcome: Note & { passed: boolean };
  warning: Note;
}

/** A connection or a transaction. */
export type Db = Kysely<Tables>;
