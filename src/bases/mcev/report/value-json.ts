import type { Warning } from "../../../core/checks.js";
import { toCents } from "../../../core/money.js";
import type { LoadRecord } from "../../../core/provenance.js";
import type { TableReading } from "../../../core/reading.js";
import { entry } from "../../../core/records.js";
import { figuresAsText } from "../../../movement/figures.js";
import type { Run } from "../../../valuation/run/run.js";
import { standardError } from "../../../valuation/scenarios/market.js";
import { atRequiredCapital } from "../segments/breakdown.js";
import { type State, figuresOf } from "../segments/state.js";
import type { Column } from "../template.js";

/** The standard error is of TVFOG, where that is simulated. */
type ValueFigures = Record<Column, string> & { standard_error?: string };

export interface ValueJson {
  run: string;
  date: string;
  /** `by` has each member of each dimension, at its required capital and VIF. */
  segments: Record<
    string,
    ValueFigures & { currency: string; by: Record<string, Record<string, ValueFigures>> }
  >;
  warnings: Warning[];
  /** What was read from each table. */
  tables: readonly TableReading[];
}

interface ValuedSegment {
  readonly name: string;
  readonly state: State;
  readonly by: ReadonlyMap<string, ReadonlyMap<string, State>>;
  readonly warnings: readonly Warning[];
}

function mapped<From, To>(map: ReadonlyMap<string, From>, convert: (value: From) => To): Record<string, To> {
  return Object.fromEntries([...map].map(([key, value]) => [key, convert(value)]));
}

const errorOf = ({ batches }: State): Pick<ValueFigures, "standard_error"> =>
  batches ? { standard_error: toCents(standardError(batches)).toFixed(2) } : {};

export function valueJson(run: Run, segments: readonly ValuedSegment[], read: LoadRecord): ValueJson {
  return {
    run: run.name,
    date: run.date,
    segments: mapped(new Map(segments.map((segment) => [segment.name, segment])), ({ name, state, by }) => ({
      ...figuresAsText(figuresOf(state)),
      ...errorOf(state),
      currency: entry(run.segments, name).currency,
      by: mapped(by, (members) =>
        mapped(members, (member) => ({
          ...figuresAsText(atRequiredCapital(figuresOf(member))),
          ...errorOf(member),
        })),
      ),
    })),
    warnings: [...read.warnings, ...segments.flatMap(({ warnings }) => warnings)],
    tables: read.tables,
  };
}
