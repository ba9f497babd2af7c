import { type Column, type FullFigures, figuresAsText } from "../model/figures.js";
import { entry } from "../model/records.js";
import type { Warning } from "../model/result.js";
import type { Run } from "../model/run.js";

type ValueFigures = Record<Column, string>;

export interface ValueJson {
  run: string;
  date: string;
  /** `by` has each member of each dimension, at its required capital and VIF. */
  segments: Record<
    string,
    ValueFigures & { currency: string; by: Record<string, Record<string, ValueFigures>> }
  >;
  warnings: Warning[];
}

interface ValuedSegment {
  readonly name: string;
  readonly figures: FullFigures;
  readonly by: ReadonlyMap<string, ReadonlyMap<string, FullFigures>>;
  readonly warnings: readonly Warning[];
}

function mapped<From, To>(map: ReadonlyMap<string, From>, convert: (value: From) => To): Record<string, To> {
  return Object.fromEntries([...map].map(([key, value]) => [key, convert(value)]));
}

export function valueJson(run: Run, segments: readonly ValuedSegment[]): ValueJson {
  return {
    run: run.name,
    date: run.date,
    segments: mapped(
      new Map(segments.map((segment) => [segment.name, segment])),
      ({ name, figures, by }) => ({
        ...figuresAsText(figures),
        currency: entry(run.segments, name).currency,
        by: mapped(by, (members) => mapped(members, (member) => figuresAsText(member))),
      }),
    ),
    warnings: segments.flatMap(({ warnings }) => warnings),
  };
}
