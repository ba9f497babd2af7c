// The JSON that users' scripts read, on any basis. Keys may be added, and none may change.
import { type Check, type CheckKind, type Status, type Warning, kindOf } from "../core/checks.js";
import { type Decimal, formatPercent } from "../core/money.js";
import type { LoadRecord, Origin, Reloaded, Signature, Supersession, Version } from "../core/provenance.js";
import { groupBy, recordOf } from "../core/records.js";
import { basisIdOf } from "../movement/close.js";
import { rateInWords } from "../movement/currency.js";
import { figureAt } from "../movement/exhibit.js";
import {
  type FiguresAsText,
  type TableFigures,
  figuresAsText,
  returnOnOpening,
} from "../movement/figures.js";
import { totalMemo } from "../movement/result.js";
import type { Statement } from "../movement/statement.js";
import {
  type FigureKind,
  RATE_NAMES,
  type RateName,
  type Template,
  type TemplateColumn,
  type TemplateRow,
  bodyRows,
  kindAt,
} from "../movement/template.js";
import type { Movement } from "./movement.js";
import { shownAmount } from "./units.js";

export interface ExhibitJson {
  title: string;
  currency: string | null;
  columns: Record<string, { label: string; kind: FigureKind }>;
  /** By row, each column's figure as text, or null where it has none. Ratios are decimals. */
  rows: Record<
    string,
    { label: string; figures: Record<string, string | null>; kind?: FigureKind; total?: true; note?: string }
  >;
  note?: string;
}

/** The exhibits by id, each for the total and for its segments or currencies. */
export type ExhibitsJson = Record<string, { total?: ExhibitJson; by: Record<string, ExhibitJson> }>;

export const figureText = (statement: Statement, row: TemplateRow, column: TemplateColumn): string | null =>
  figureAt(statement, row.id, column.id)?.toFixed(kindAt(row, column) === "amount" ? 2 : 6) ?? null;

function exhibitJson(exhibit: Statement): ExhibitJson {
  const [{ title, columns, rows, note }, { currency }] = [exhibit.template, exhibit];
  const entries = rows.map((row) => {
    const figures = Object.fromEntries(
      columns.map((column) => [column.id, figureText(exhibit, row, column)]),
    );
    const more = {
      ...(row.kind && { kind: row.kind }),
      ...(row.sums && { total: true as const }),
      ...(row.note && { note: row.note }),
    };
    return [row.id, { label: row.label, figures, ...more }] as const;
  });
  return {
    title,
    currency: currency ?? null,
    columns: Object.fromEntries(columns.map(({ id, label, kind }) => [id, { label, kind }])),
    rows: Object.fromEntries(entries),
    ...(note && { note }),
  };
}

export function exhibitsJson(exhibits: readonly Statement[]): ExhibitsJson {
  return Object.fromEntries(
    [...groupBy(exhibits, ({ template }) => template.id)].map(([id, own]) => {
      const total = own.find(({ segment }) => segment === undefined);
      const by = own.flatMap((one) =>
        one.segment === undefined ? [] : [[one.segment, exhibitJson(one)] as const],
      );
      return [id, { ...(total && { total: exhibitJson(total) }), by: Object.fromEntries(by) }];
    }),
  );
}

export function exhibitHeading(
  title: string,
  subject: string | undefined,
  currency: string | null | undefined,
): string {
  return `${title}${subject === undefined ? "" : `: ${subject}`}${currency ? `, ${currency}` : ""}`;
}

export function shownFigure(figure: Decimal, kind: FigureKind): string {
  if (kind === "amount") return shownAmount(figure, "cents");
  return kind === "ratio" ? formatPercent(figure) : figure.toFixed();
}

/** A table's figures by row and then by column, as text with two decimals. */
export type TableJson = Record<string, FiguresAsText>;

export const tableJson = (template: Template, lines: TableFigures): TableJson =>
  Object.fromEntries(bodyRows(template).map(({ id }) => [id, figuresAsText(lines[id]!)]));

export const returnsJson = (template: Template, lines: TableFigures): Record<string, string | null> =>
  Object.fromEntries(
    (template.returns ?? []).map(({ id, row }) => [
      id,
      returnOnOpening(template, lines, row)?.toDecimalPlaces(6).toFixed(6) ?? null,
    ]),
  );

/** What the JSON of a close has on every basis, around its tables. */
export interface CloseJson extends Supersession {
  close: string;
  version: number;
  status: Status;
  currency: string;
  period: { from: string; to: string };
  exhibits: ExhibitsJson;
  /** By currency, for each but the close's own: the close's currency for one unit, and that rate said both ways. */
  exchange_rates: Record<string, Record<RateName, { rate: string; in_words: string }>>;
  checks: (Check & { kind: CheckKind })[];
  warnings: Warning[];
  provenance: {
    product_version: string;
    method_version: number;
    /** The Node release is null for a result of mcev 0.1.0. */
    node_version: string | null;
    result_hash: string;
    close: Origin;
    opening?: Origin;
    closing?: Origin;
    reloaded?: readonly Reloaded[];
    signatures: Signature[];
    reason?: string;
  };
}

export function closeJson<Tables extends object>(
  { close, result, provenance }: Movement,
  tables: Tables,
): CloseJson & Tables {
  const { productVersion, resultHash, opening, closing, signatures, reason, reloaded } = provenance;
  return {
    close: close.name,
    version: provenance.close.version,
    status: result.status,
    ...provenance.supersession,
    currency: close.currency,
    period: { ...close.period },
    ...tables,
    exhibits: exhibitsJson(result.exhibits),
    exchange_rates: Object.fromEntries(
      [...close.fx].map(([other, rates]) => [
        other,
        recordOf(RATE_NAMES, (name) => ({
          rate: rates[name].toFixed(),
          in_words: rateInWords(other, close.currency, rates[name]),
        })),
      ]),
    ),
    checks: result.checks.map((check) => ({ ...check, kind: kindOf(check) })),
    warnings: [...result.warnings],
    provenance: {
      product_version: productVersion,
      method_version: provenance.methodVersion,
      node_version: provenance.nodeVersion ?? null,
      result_hash: resultHash,
      close: provenance.close,
      ...(opening && closing && { opening, closing }),
      ...(reloaded?.length && { reloaded }),
      signatures: [...signatures],
      ...(reason && { reason }),
    },
  };
}

/** The JSON of a basis that has no form of its own. */
export function standardJson(movement: Movement): CloseJson {
  const { template, total, segments } = movement.result;
  const tables = (lines: TableFigures): object => ({ tables: { [template.id]: tableJson(template, lines) } });
  const own = segments.map(({ name, currency, lines, steps, converted }) => {
    const stepsJson = steps.map(({ figures, ...step }) => ({ ...step, figures: figuresAsText(figures) }));
    const other = converted && {
      ...tables(converted.lines),
      exchange_variance: figuresAsText(converted.exchange_variance),
    };
    return [
      name,
      { currency, ...tables(lines), steps: stepsJson, ...(other && { converted: other }) },
    ] as const;
  });
  return closeJson(movement, {
    basis: basisIdOf(movement.close),
    total: {
      ...tables(total),
      return_on_opening: returnsJson(template, total),
      exchange_variance: figuresAsText(totalMemo(movement.result, "exchange_variance")),
    },
    segments: Object.fromEntries(own),
  });
}

/** `stored` is false where that version was there already. */
type LoadedVersion = Version & LoadRecord & { stored: boolean };

export interface LoadJson {
  runs: LoadedVersion[];
  close?: LoadedVersion;
}

type Saved = Version & LoadRecord & { isNew: boolean };

export function loadJson({ runs, close }: { runs: readonly Saved[]; close?: Saved }): LoadJson {
  const loaded = ({ name, version, hash, isNew, tables, warnings }: Saved): LoadedVersion => ({
    name,
    version,
    hash,
    stored: isNew,
    tables,
    warnings,
  });
  return { runs: runs.map(loaded), ...(close && { close: loaded(close) }) };
}
