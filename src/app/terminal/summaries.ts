// What each command prints for a person.
import { COLUMNS, COLUMN_WORDING, type LineId } from "../../bases/mcev/template.js";
import { longDate } from "../../core/calendar.js";
import { aboutRun } from "../../core/checks.js";
import { Decimal, formatAmount, formatCount, formatPercent } from "../../core/money.js";
import { type Supersession, versionedName } from "../../core/provenance.js";
import {
  RATE_NAMES,
  balanceRow,
  bodyColumns,
  bodyRows,
  mainColumn,
  takesSteps,
} from "../../movement/template.js";
import type { TableJson } from "../../report/json.js";
import { statusLine } from "../../report/status.js";
import { supersessionLines } from "../../report/supersession.js";
import type { Initialised, Listing, LoadJson, Rendered, ValueJson } from "../public-types.js";
import { bracketed, cells, readingLines, table, warningLines } from "./text.js";

/** The template's longest wordings would push its figures off a terminal. */
const SHORT_WORDING: Partial<Record<string, string>> = {
  expected_reference: "Expected (reference rate)",
  expected_excess: "Expected (excess return)",
  transfers: "Transfers to free surplus",
};

function loadReadings({ runs, close }: LoadJson): string[] {
  return [
    ...runs.flatMap((run) => readingLines(`the run ${versionedName(run)}`, run.tables)),
    ...(close ? readingLines(`the close ${versionedName(close)}`, close.tables) : []),
  ];
}

/** The total's table. MCEV's JSON has it under `lines`, and any other basis's under `tables`. */
function totalRows({ movement, template }: Rendered): string[][] {
  const total: { lines?: TableJson; tables?: Record<string, TableJson> } = movement.total;
  const lines = total.lines ?? total.tables![template.id]!;
  const columns = bodyColumns(template).filter(({ id }) => lines[balanceRow(template, "opening").id]![id]);
  const ids = columns.map(({ id }) => id);
  const rows = bodyRows(template).map((row) => [
    takesSteps(row) ? `  ${SHORT_WORDING[row.id] ?? row.label}` : row.label,
    ...cells(lines[row.id]!, ids),
  ]);
  if (Object.values(movement.segments).some(({ converted }) => converted)) {
    rows.splice(-1, 0, ["    of which exchange variance", ...cells(movement.total.exchange_variance, ids)]);
  }
  return [[movement.currency, ...columns.map(({ label }) => `${label} `)], ...rows];
}

export function movementSummary(rendered: Rendered): string {
  const { movement, files, load, template } = rendered;
  const { close: name, version, period, total, group, checks, warnings } = movement;
  const errors = movement.exhibits.standard_errors?.total?.rows;
  const error =
    errors && ((line: LineId): string => formatAmount(new Decimal(errors[line]!.figures.standard_error!)));
  const returns = Object.entries(total.return_on_opening).flatMap(([kind, ratio]) =>
    ratio === null ? [] : [`${formatPercent(new Decimal(ratio))} ${kind}`],
  );
  const superseded = supersessionLines(versionedName({ name, version }), movement);
  const later = movement.superseded_by ? `, SUPERSEDED by ${versionedName(movement.superseded_by)}` : "";
  return [
    ...(load ? loadReadings(load) : []),
    `${versionedName({ name, version })}: ${longDate(period.from)} to ${longDate(period.to)}${later}`,
    "",
    table(totalRows(rendered)),
    ...(returns.length ? ["", `Return on opening ${mainColumn(template).label}: ${returns.join(", ")}`] : []),
    ...(error
      ? [
          `Standard error of simulation: ${error("closing")} in the closing MCEV, and ${error("total_earnings")} in total earnings`,
        ]
      : []),
    ...(group
      ? [
          `Group MCEV, with non-covered business: ${[group.total.lines.opening, group.total.lines.closing].map((amount) => formatAmount(new Decimal(amount))).join(" to ")}`,
        ]
      : []),
    ...Object.values(movement.exchange_rates).flatMap((rates) =>
      RATE_NAMES.map((name) => `At the ${name} rate, ${rates[name].in_words}`),
    ),
    "",
    statusLine(movement),
    ...checks.filter(({ passed }) => !passed).map(({ message }) => `  not passed: ${message}`),
    ...warningLines(warnings),
    ...(superseded.length ? ["", ...superseded] : []),
    "",
    `Workbook: ${files.workbook}`,
    `Walkthrough: ${files.walkthrough}`,
  ].join("\n");
}

export function valueSummary({ run, date, segments, warnings, tables: read }: ValueJson): string {
  const all = Object.entries(segments);
  const rows = COLUMNS.map((column) => [
    COLUMN_WORDING[column],
    ...all.map(([, figures]) => bracketed(figures[column])),
  ]);
  if (all.some(([, figures]) => figures.standard_error))
    rows.push(["Standard error", ...all.map(([, { standard_error = "0" }]) => bracketed(standard_error))]);
  const header = ["", ...all.map(([name, { currency }]) => `${name} (${currency}) `)];
  const parts = ["rc", "vif"] as const;
  const breakdowns = all.flatMap(([segment, { by }]) =>
    Object.entries(by)
      .filter(([, members]) => Object.keys(members).length > 1)
      .map(([dimension, members]) =>
        table([
          [`${segment} by ${dimension}`, ...parts.map((column) => `${COLUMN_WORDING[column]} `)],
          ...Object.entries(members).map(([name, figures]) => [
            `  ${name || "(blank)"}`,
            ...cells(figures, parts),
          ]),
        ]),
      ),
  );
  const tables = [`${run} at ${longDate(date)}`, table([header, ...rows]), ...breakdowns];
  return [...readingLines(`the run ${run}`, read), tables.join("\n\n"), ...warningLines(warnings)].join("\n");
}

export function loadSummary(loaded: LoadJson): string {
  const { runs, close } = loaded;
  const line = (kind: string, one: LoadJson["runs"][number]): string[] => [
    kind,
    versionedName(one),
    one.stored ? "stored" : "already stored",
  ];
  return [
    ...loadReadings(loaded),
    table([...runs.map((run) => line("run", run)), ...(close ? [line("close", close)] : [])], 3),
    ...warningLines([
      ...runs.flatMap((run) => aboutRun(`the run ${run.name}`, run.warnings)),
      ...(close?.warnings ?? []),
    ]),
  ].join("\n");
}

/** Adds the column "Superseded by", unless every version listed is current. */
function listTable(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  listed: readonly Pick<Supersession, "superseded_by">[],
): string {
  const later = listed.map(({ superseded_by }) => (superseded_by ? versionedName(superseded_by) : ""));
  const column = later.some(Boolean) ? ["Superseded by", ...later] : [];
  return table(
    [headings, ...rows].map((row, index) => [...row, ...column.slice(index, index + 1)]),
    4,
  );
}

export function listSummary({ runs, closes }: Listing): string {
  if (!runs.length && !closes.length) return "Nothing is stored yet. Start with: mcev run close.yaml";
  const runRows = runs.map((run) => [
    versionedName(run),
    run.date,
    run.stored_at,
    run.hash.slice(0, 12),
    formatCount(run.policy_records),
  ]);
  const closeRows = closes.map((close) => [
    versionedName(close),
    close.opening ?? "-",
    close.closing ?? "-",
    close.status,
    close.closing_mcev ? `${formatAmount(new Decimal(close.closing_mcev))} ${close.currency}` : "",
  ]);
  // The later runs and results of a version that is itself superseded would only lengthen the list.
  const superseded = closes.flatMap((close) =>
    supersessionLines(versionedName(close), close).slice(0, close.superseded_by ? 1 : undefined),
  );
  return [
    ...(runs.length ? [listTable(["Run", "Date", "Stored", "Hash", "Policy records"], runRows, runs)] : []),
    ...(closes.length
      ? [listTable(["Close", "Opening run", "Closing run", "Status", "Closing MCEV"], closeRows, closes)]
      : []),
    ...(superseded.length ? [superseded.join("\n")] : []),
  ].join("\n\n");
}

export function initSummary({ close, policies }: Initialised): string {
  const file = /\s/.test(close) ? `"${close}"` : close;
  return `Wrote a simulated close with ${formatCount(policies)} opening ${policies === 1 ? "policy" : "policies"}. Next:\n\n  mcev run ${file}`;
}
