import type { ColumnType, Generated, Kysely } from "kysely";
import type { CapitalFlow, CloseOptions, Presence } from "../model/close.js";
import type { Column } from "../model/figures.js";
import type { Business, LedgerItem } from "../model/ledger.js";
import type { CashExperience, Status } from "../model/result.js";
import type { CountItem, ExceptionKind } from "../model/roll-forward.js";
import type { Product, ProductType, Segment, SegmentAssumptions, Sex } from "../model/run.js";
import type { LineId, MovementLine } from "../model/template.js";

/** Arrives as exact text. */
type Numeric = ColumnType<string, string | number, never>;
type Json<Value> = ColumnType<Value, string, never>;
type FigureColumns = Record<Column, Numeric>;

interface Stored {
  id: Generated<number>;
  content_hash: string;
  product_version: string;
  stored_at: Generated<Date>;
}

interface Versioned extends Stored {
  name: string;
  version: number;
}

interface Source {
  path: string;
  sha256: string;
  bytes: Numeric;
}

type OfRun<Columns> = { run_id: number } & Columns;
type OfClose<Columns> = { close_id: number; segment: string } & Columns;
type OfResult<Columns> = { result_id: number; segment: string } & Columns;
type Note = { result_id: number; position: number; id: string; segment: string | null; message: string };

/** The tables of schema `mcev`. Policies and exits are handled only in bulk, by SQL of their own. */
export interface Tables {
  run: Versioned & { date: string };
  run_source: OfRun<Source>;
  economics: OfRun<{ currency: string; inflation: Numeric }>;
  spot_rate: OfRun<{ currency: string; term: Numeric; rate: Numeric }>;
  mortality_table: OfRun<{ table_hash: string; file: string }>;
  mortality_rate: OfRun<{ table_hash: string; sex: Sex | null; age: number; duration: number; q: Numeric }>;
  segment: OfRun<{
    segment: string;
    position: number;
    kind: Segment["kind"];
    currency: string;
    net_worth: Numeric;
    assumptions: Json<SegmentAssumptions>;
    policies_hash: string;
    policy_records: number;
  }>;
  product: OfRun<{
    segment: string;
    product: string;
    type: ProductType;
    assumptions: Json<Omit<Product<string>, "type">>;
  }>;

  close: Versioned & {
    currency: string;
    opening_run_id: number;
    closing_run_id: number;
    options: Json<CloseOptions>;
    exits_hash: string;
  };
  close_source: { close_id: number } & Source;
  close_segment: OfClose<{ position: number; presence: Presence; tolerance: Numeric }>;
  capital_flow: OfClose<{
    position: number;
    label: string;
    date: string;
    amount: Numeric;
    timing: CapitalFlow["timing"];
  }>;
  commentary: OfClose<{ step: string; text: string }>;
  ledger: OfClose<{ item: LedgerItem; business: Business; amount: Numeric; source_row: number }>;

  result: Stored & { close_id: number; status: Status };
  result_segment: OfResult<{ position: number; currency: string }>;
  total_line: { result_id: number; line: LineId; position: number } & FigureColumns;
  line: OfResult<{ line: LineId; position: number } & FigureColumns>;
  step: OfResult<
    FigureColumns & {
      step: string;
      position: number;
      line: MovementLine;
      label: string;
      reserve_change: Numeric;
      commentary: string | null;
    }
  >;
  shapley: OfResult<{ step: string } & FigureColumns>;
  cash_experience: OfResult<{
    item: CashExperience["item"];
    position: number;
    expected: Numeric;
    actual: Numeric;
  }>;
  policy_count: OfResult<{ item: CountItem; count: Numeric }>;
  exception_count: OfResult<{ kind: ExceptionKind; records: number }>;
  policy_exception: OfResult<{ position: number; policy_id: string; kind: ExceptionKind; detail: string }>;
  check_outcome: Note & { passed: boolean };
  warning: Note;
}

/** A connection or a transaction. */
export type Db = Kysely<Tables>;
