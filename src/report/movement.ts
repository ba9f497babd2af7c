import type { Provenance } from "../core/provenance.js";
import type { Close } from "../movement/close.js";
import { rateInWords } from "../movement/currency.js";
import type { RowFigures } from "../movement/figures.js";
import type { ClosedPeriod } from "../movement/periods/closed-period.js";
import type { ResultTables } from "../movement/result.js";
import { RATE_NAMES, type Template, type TemplateColumn, bodyColumns } from "../movement/template.js";
import type { Run } from "../valuation/run/run.js";

/** A stored close with its result: all that a report may show. */
export interface Movement<Tables extends ResultTables = ResultTables> {
  readonly close: Close;
  /** Absent where the close names no runs. */
  readonly runs: Readonly<Record<"opening" | "closing", Run>> | undefined;
  readonly result: Tables;
  readonly provenance: Provenance;
  /** The comparative is no part of the close, so a pack does not have it. */
  readonly prior?: ClosedPeriod | undefined;
}

/** Every rate that a close converts at, under a label such as "USD, opening". */
export function ratesInWords({
  currency,
  fx,
}: Pick<Close, "currency" | "fx">): [label: string, words: string][] {
  return [...fx].flatMap(([other, rates]) =>
    RATE_NAMES.map((name): [string, string] => [
      `${other}, ${name}`,
      rateInWords(other, currency, rates[name]),
    ]),
  );
}

/** The columns of the main table that these figures have. */
export const shownColumns = (template: Template, figures: RowFigures): TemplateColumn[] =>
  bodyColumns(template).filter(({ id }) => figures[id]);
