import type { Status } from "../../core/checks.js";
import { versionedName } from "../../core/provenance.js";
import { type FiguresAsText, figuresAsText } from "../../movement/figures.js";
import type { Acceptance, Break, JudgedBreak, Reconciliation } from "../../movement/periods/breaks.js";
import { byFinancialYear, yearToDate } from "../../movement/periods/series.js";
import { runWording, variancesOf } from "../../movement/periods/trends.js";
import { type TableJson, tableJson } from "../json.js";

export interface BreakJson<Figures = FiguresAsText> {
  id: string;
  kind: Break["kind"];
  closes: string[];
  date: string;
  segment: string | null;
  currency: string | null;
  difference: Figures | null;
  message: string;
}

export interface ReconciliationJson<Figures = FiguresAsText, Lines = TableJson, Line = string> {
  /** Whether every break has been accepted. */
  reconciled: boolean;
  periods: {
    close: string;
    from: string;
    to: string;
    status: Status;
    currency: string;
    lines: Lines;
    /** The reporting basis, which is left out for MCEV. */
    basis?: string;
  }[];
  breaks: BreakJson<Figures>[];
  restatements: (BreakJson<Figures> & Acceptance)[];
  years: { year_end: string; closes: string[]; currency: string; lines: Lines; between: Figures }[];
  same_sign: {
    segment: string;
    line: Line;
    step: string | null;
    periods: number;
    total: string;
    message: string;
  }[];
}

function breakJson({
  id,
  kind,
  closes,
  date,
  segment,
  currency,
  difference,
  message,
}: JudgedBreak): BreakJson {
  return {
    id,
    kind,
    closes: closes.map(versionedName),
    date,
    segment: segment ?? null,
    currency: currency ?? null,
    difference: difference ? figuresAsText(difference) : null,
    message,
  };
}

export function reconciliationJson({ periods, series, breaks, yearEnd }: Reconciliation): ReconciliationJson {
  return {
    reconciled: breaks.every(({ accepted }) => accepted),
    periods: periods.map((period) => ({
      close: versionedName(period),
      ...period.close.period,
      status: period.result.status,
      currency: period.close.currency,
      lines: tableJson(period.result.template, period.result.total),
      ...(period.close.basis && { basis: period.close.basis.id }),
    })),
    breaks: breaks.filter(({ accepted }) => !accepted).map(breakJson),
    restatements: breaks.flatMap((one) => (one.accepted ? [{ ...breakJson(one), ...one.accepted }] : [])),
    years: series.flatMap(({ currency, template, periods }) =>
      [...byFinancialYear(periods, yearEnd)].map(([year_end, own]) => {
        const { lines, between } = yearToDate(
          template,
          own.map(({ result }) => result.total),
        );
        return {
          year_end,
          closes: own.map(versionedName),
          currency,
          lines: tableJson(template, lines),
          between: figuresAsText(between),
        };
      }),
    ),
    same_sign: series
      .flatMap(({ periods }) => variancesOf(periods))
      .flatMap((variance) => {
        const { segment, line, step = null, label, run } = variance;
        const message = `${segment}: ${label} is ${runWording(variance)}`;
        return run
          ? [{ segment, line, step, periods: run.periods, total: run.total.toFixed(2), message }]
          : [];
      }),
  };
}

/** The verdict on the chain, in one line. */
export function chainLine(periods: number, open: number, accepted: number): string {
  const restated = accepted
    ? `. ${accepted} accepted as ${accepted === 1 ? "a restatement" : "restatements"}`
    : "";
  const among = `${periods} ${periods === 1 ? "close" : "closes"}`;
  return open
    ? `BROKEN: ${open} ${open === 1 ? "break" : "breaks"} among ${among}${restated}`
    : `RECONCILED: no open break among ${among}${restated}`;
}
