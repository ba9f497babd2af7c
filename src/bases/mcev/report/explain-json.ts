import { Decimal, ZERO, toCents } from "../../../core/money.js";
import { type Supersession, versionedName } from "../../../core/provenance.js";
import { keysOf, recordOf } from "../../../core/records.js";
import { type CloseSegment, type ReportedRow, listsOf } from "../../../movement/close.js";
import { figuresAsText } from "../../../movement/figures.js";
import type { StepSource } from "../../../report/walkthrough/step.js";
import type { StoredRecord } from "../../../valuation/policies/columns.js";
import type { StoredExit } from "../../../valuation/policies/policy-entry.js";
import { POLICY_ITEMS, type PolicyItem } from "../../../valuation/run/ledger.js";
import { type Point, type Projection, VECTORS, pointsOf } from "../../../valuation/run/projection.js";
import type { Drivers, McevMovement, SegmentMovement, StepMovement } from "../result.js";
import { figuresOf, stateOf } from "../segments/state.js";
import { type Figures, type MovementLine, movementLine } from "../template.js";
import { POPULATION_WORDING } from "../trace/history.js";
import type { PolicySide, PolicyTrace } from "../trace/policy.js";
import type { FiguresJson } from "./json.js";
import { formulaOf, settingsOf, sourcesOf } from "./step-facts.js";

export interface PolicyFacts extends PolicyTrace {
  readonly id: string;
  readonly opening: StoredRecord | null;
  readonly closing: StoredRecord | null;
  readonly exits: readonly StoredExit[];
}

interface SideJson extends Record<
  "count" | "reserve" | "rc" | "vif" | "pvfp" | "tvfog" | "fcrc" | "crnhr",
  string
> {
  population: string;
  duration_months: number;
  months: (Point<string> & Record<PolicyItem | "policies" | "account_value", string>)[];
}

export interface ExplainJson extends Supersession {
  /** The close, as NAME@N. */
  close: string;
  segment: string;
  kind: CloseSegment["kind"];
  currency: string;
  id: string;
  line: MovementLine;
  label: string;
  formula: string;
  commentary?: string;
  /** The step's figures, which the policies, the other policies and the cash add up to. */
  step: FiguresJson;
  policies: ({ policy_id: string } & FiguresJson)[];
  other_policies: FiguresJson;
  cash: FiguresJson;
  policy?: Pick<PolicyFacts, "opening" | "closing" | "exits"> & {
    policy_id: string;
    figures: FiguresJson;
    before: SideJson | null;
    after: SideJson | null;
    workbook?: string;
  };
  /** The vectors around the step, for a segment valued from the user's model results. */
  vectors?: Partial<Record<"before" | "after", Point<string>[]>>;
  /** A reported segment's rows, as they were printed. */
  rows?: ({ row: number; label: string } & Partial<FiguresJson>)[];
  sources: Omit<StepSource, "keys">[];
}

const cents = (amount: number): string => toCents(amount).toFixed(2);

function pointsJson(projection: Projection): Point<string>[] {
  return pointsOf(projection).map((point) => ({
    month: point.month,
    ...recordOf(keysOf(VECTORS), (column) => cents(point[column])),
  }));
}

function sideJson({ population, record, projection, valuation }: PolicySide): SideJson {
  const { rc, vif, pvfp, tvfog, fcrc, crnhr } = figuresAsText(figuresOf(stateOf(ZERO, valuation)));
  const counted = (count: number): string => new Decimal(count).toDecimalPlaces(8).toFixed();
  return {
    population: POPULATION_WORDING[population],
    count: counted(record.count),
    duration_months: record.duration,
    reserve: cents(valuation.reserve),
    ...{ rc, vif, pvfp, tvfog, fcrc, crnhr },
    months: pointsJson(projection).map((point, t) => ({
      ...point,
      policies: counted(projection.policies[t]!),
      account_value: cents(projection.account[t]!),
      ...recordOf(POLICY_ITEMS, (item) => cents(projection.cash[item][t]!)),
    })),
  };
}

/** Each field of a policy's two records, as text. */
export function recordRows(
  ...records: readonly (StoredRecord | null)[]
): [field: string, ...values: string[]][] {
  const flat = records.map((record): Record<string, string | number | null | undefined> => ({
    ...record,
    tags: undefined,
    balances: undefined,
    ...record?.balances,
  }));
  const fields = [...new Set(flat.flatMap((record) => Object.keys(record)))].filter(
    (field) => field !== "tags" && field !== "balances",
  );
  return fields.map((field) => [field, ...flat.map((record) => String(record[field] ?? ""))]);
}

/** The printed row behind a step. The whole table is behind what is unexplained. */
export function printedRows(settings: CloseSegment, { id }: StepMovement): ReportedRow[] {
  return listsOf(settings).rows.filter((row) => id === "unexplained" || row.id === id);
}

export function explainJson(
  movement: McevMovement,
  segment: SegmentMovement,
  step: StepMovement,
  {
    drivers,
    policy,
    vectors,
    workbook,
  }: {
    drivers: Drivers;
    policy: PolicyFacts | undefined;
    vectors: Partial<Record<string, Projection>> | undefined;
    workbook: string | undefined;
  },
): ExplainJson {
  const settings = settingsOf(movement, segment.name);
  const { id, row: line, label, commentary } = step;
  return {
    close: versionedName(movement.provenance.close),
    ...movement.provenance.supersession,
    segment: segment.name,
    kind: settings.kind,
    currency: segment.currency,
    id,
    line: movementLine(line),
    label,
    formula: formulaOf(settings, step),
    ...(commentary && { commentary }),
    step: figuresAsText(step.figures),
    policies: drivers.policies.map((one) => ({ policy_id: one.id, ...figuresAsText(one.figures) })),
    other_policies: figuresAsText(drivers.others),
    cash: figuresAsText(drivers.cash),
    ...(policy && {
      policy: {
        policy_id: policy.id,
        figures: figuresAsText(policy.figures),
        opening: policy.opening,
        closing: policy.closing,
        exits: policy.exits,
        before: policy.before ? sideJson(policy.before) : null,
        after: policy.after ? sideJson(policy.after) : null,
        ...(workbook && { workbook }),
      },
    }),
    ...(vectors && {
      vectors: Object.fromEntries(
        Object.entries(vectors).map(([side, projection]) => [side, pointsJson(projection!)]),
      ),
    }),
    ...(settings.kind === "reported" && {
      rows: printedRows(settings, step).map(({ row, label, printed }) => ({
        row,
        label,
        ...figuresAsText(printed as Figures),
      })),
    }),
    sources: sourcesOf(movement, settings, step).map(({ of, path, sha256, bytes }) => ({
      of,
      path,
      sha256,
      bytes,
    })),
  };
}
