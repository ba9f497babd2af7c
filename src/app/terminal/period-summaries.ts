// What reconcile and diff print for a person.
import { COLUMN_WORDING, TEMPLATE_COLUMNS } from "../../bases/mcev/template.js";
import { basisNamed } from "../../bases/registry.js";
import { Decimal, formatCount, sum } from "../../core/money.js";
import { groupBy } from "../../core/records.js";
import { rowsAtRate } from "../../movement/currency.js";
import { type Template, type TemplateRow, balanceRow, mainColumn } from "../../movement/template.js";
import type { TableJson } from "../../report/json.js";
import { chainLine } from "../../report/periods/json.js";
import { runSupersessionLines, supersessionLines } from "../../report/supersession.js";
import type { Diff, Reconciled } from "../public-types.js";
import { bracketed, table } from "./text.js";

const MOST_INPUTS = 40;
const MOST_EXAMPLES = 5;

export function reconcileSummary({ periods, breaks, restatements, same_sign, files }: Reconciled): string {
  const rows = periods.map(({ close, from, to, status, currency, lines, basis = "mcev" }) => {
    const [template, figures]: [Template | undefined, TableJson] = [basisNamed(basis)?.template, lines];
    const parts = template
      ? [
          [balanceRow(template, "opening")],
          rowsAtRate(template, "average"),
          [balanceRow(template, "closing")],
        ]
      : [[], [], []];
    const total = (rows: readonly TemplateRow[]): Decimal =>
      sum(rows.map(({ id }) => new Decimal(figures[id]![mainColumn(template!).id]!)));
    return [
      close,
      from,
      to,
      status,
      currency,
      ...parts.map((rows) => (template ? bracketed(total(rows).toFixed()) : "")),
    ];
  });
  const failed = periods.filter(({ status }) => status !== "reconciled");
  return [
    rows.length
      ? table([["Close", "From", "To", "Status", "", "Opening ", "Earnings ", "Closing "], ...rows], 5)
      : "No period has been closed yet.",
    "",
    chainLine(periods.length, breaks.length, restatements.length),
    ...breaks.map(({ id, message }) => `  break ${id}: ${message}`),
    ...restatements.map(
      ({ id, message, person, reason }) =>
        `  restatement ${id}: ${message}. Accepted by ${person}: ${reason}`,
    ),
    ...failed.map(({ close }) => `  warning: ${close} did not pass its own checks`),
    ...same_sign.map(({ message }) => `  same sign: ${message}`),
    ...(breaks.length
      ? ["", 'To accept one as a restatement: mcev reconcile --accept ID --reason "why"']
      : []),
    "",
    `Workbook: ${files.workbook}`,
  ].join("\n");
}

const brief = (value: string | null): string =>
  (value ?? "none").replace(/\s+/g, " ").replace(/(?<=^.{100}).+/, "…");

function supersededSides(diff: Diff): string[] {
  const lines = (["before", "after"] as const).flatMap((side) =>
    diff.kind === "run"
      ? runSupersessionLines(diff[side], diff.supersession[side].superseded_by)
      : supersessionLines(diff[side], diff.supersession[side]),
  );
  return lines.length ? [[...new Set(lines)].join("\n")] : [];
}

export function diffSummary(diff: Diff): string {
  const { kind, before, after, inputs, rows, moved, status } = diff;
  const changes = [
    ...inputs
      .slice(0, MOST_INPUTS)
      .map((change) => `  ${change.input}: ${brief(change.before)} → ${brief(change.after)}`),
    ...(inputs.length > MOST_INPUTS
      ? [`  and ${formatCount(inputs.length - MOST_INPUTS)} more, which --json lists`]
      : []),
    ...rows.flatMap(({ input, added, removed, altered, examples }) => [
      `  ${input}: ${formatCount(added)} added, ${formatCount(removed)} removed, ${formatCount(altered)} altered`,
      ...examples.slice(-MOST_EXAMPLES).map(({ policy_id, change }) => `    ${policy_id}: ${change}`),
    ]),
  ];
  const tables = [...groupBy(moved, ({ segment, currency }) => `${segment ?? "Total"}, ${currency}`)].map(
    ([title, own]) =>
      table([
        [title, ...TEMPLATE_COLUMNS.map((column) => `${COLUMN_WORDING[column]} `)],
        ...own.map(({ line, step, difference }) => [
          step ? `    ${step}` : `  ${line ?? "value"}`,
          ...TEMPLATE_COLUMNS.map((column) => (difference[column] ? bracketed(difference[column]) : "")),
        ]),
      ]),
  );
  const isOpen = status && !(status.before && status.after);
  return [
    `From the ${kind} ${before} to ${after}${status ? ` (${status.before ?? "not closed"} → ${status.after ?? "not closed"})` : ""}`,
    ...supersededSides(diff),
    changes.length ? ["Inputs that changed", ...changes].join("\n") : "No input changed.",
    ...(tables.length
      ? ["Figures that moved, and by how much", ...tables]
      : [isOpen ? "Close both to see which figures moved." : "No figure moved."]),
  ].join("\n\n");
}
