// What the audit commands print for a person.
import { recordRows } from "../../bases/mcev/report/explain-json.js";
import { COLUMN_WORDING, TEMPLATE_COLUMNS } from "../../bases/mcev/template.js";
import { Decimal, formatAmount, formatCount } from "../../core/money.js";
import { versionedName } from "../../core/provenance.js";
import { keysOf } from "../../core/records.js";
import { counted, signatureLine } from "../../report/status.js";
import { runSupersessionLines, supersessionLines } from "../../report/supersession.js";
import { KINDS } from "../../store/audit/catalogue.js";
import { ROLES } from "../../store/audit/roles.js";
import { VECTORS } from "../../valuation/run/projection.js";
import type { ExplainJson, LogEntry, Packed, SignedOff, Verification } from "../public-types.js";
import { bracketed, cells, table, warningLines } from "./text.js";

const ROWS_SHOWN = 13;

function firstRows<Column extends string>(
  title: string,
  rows: readonly ({ month: number } & Record<Column, string>)[],
  columns: readonly Column[],
): string {
  const shown = rows
    .slice(0, ROWS_SHOWN)
    .map((row) => [String(row.month), ...columns.map((column) => bracketed(row[column]))]);
  const more = rows.length > ROWS_SHOWN ? `\n… to month ${rows.at(-1)!.month}. --json has them all` : "";
  return `${title}\n${table([["month", ...columns.map((column) => `${column} `)], ...shown], 0)}${more}`;
}

function policySummary({
  policy_id,
  opening,
  closing,
  exits,
  before,
  after,
  workbook,
}: NonNullable<ExplainJson["policy"]>): string[] {
  const left = exits.map(
    ({ cause, date, count, row }) => `${cause} of ${count ?? "the whole record"} on ${date} (row ${row})`,
  );
  const sides = Object.entries({ Before: before, After: after }).map(([name, side]) =>
    side
      ? firstRows(
          `${name}: ${formatCount(Number(side.count))} among ${side.population}, with VIF of ${bracketed(side.vif).trim()}`,
          side.months,
          ["premiums", "expenses", "profit", "reserve", "required_capital"],
        )
      : `${name}: not in force`,
  );
  return [
    table([[`Policy ${policy_id}`, "Opening run", "Closing run"], ...recordRows(opening, closing)]),
    `Exits: ${left.join("; ") || "none"}`,
    ...sides,
    ...(workbook ? [`Workbook: ${workbook}`] : []),
  ];
}

export function explainSummary(json: ExplainJson): string {
  const { step, policies, other_policies, cash, policy, vectors, rows } = json;
  const columns = TEMPLATE_COLUMNS.filter((column) => step[column]);
  const row = (label: string, figures: typeof step): string[] => [label, ...cells(figures, columns)];
  const hasPolicies = json.kind === "modelled";
  const parts = [
    ...policies.map((one) => row(`  ${one.policy_id}`, one)),
    row(hasPolicies ? "  Other policies" : "  Not traced to policies", other_policies),
    row(hasPolicies ? "  Cash" : "  Net worth", cash),
  ];
  const superseded = supersessionLines(json.close, json);
  return [
    `${json.close}, ${json.segment}: ${json.label}\n${json.formula}`,
    ...(superseded.length ? [superseded.join("\n")] : []),
    table([
      [json.currency, ...columns.map((column) => `${COLUMN_WORDING[column]} `)],
      ...(json.kind === "reported" ? [] : parts),
      row(json.id, step),
      ...(policy ? [row(`of which ${policy.policy_id}`, policy.figures)] : []),
    ]),
    ...(json.commentary ? [`Commentary: ${json.commentary}`] : []),
    ...(policy ? policySummary(policy) : []),
    ...Object.entries(vectors ?? {}).map(([side, points]) =>
      firstRows(`Vectors ${side} the step`, points, keysOf(VECTORS)),
    ),
    ...(rows
      ? [
          table(
            [
              ["Row", "As printed", ...columns.map((column) => `${COLUMN_WORDING[column]} `)],
              ...rows.map((one) => [
                String(one.row),
                one.label,
                ...columns.map((column) => (one[column] ? bracketed(one[column]) : "")),
              ]),
            ],
            2,
          ),
        ]
      : []),
    table(
      [
        ["Source file", "Of the", "SHA-256"],
        ...json.sources.map(({ path, of, sha256 }) => [path, of, sha256.slice(0, 12)]),
      ],
      3,
    ),
  ].join("\n\n");
}

function sourcesLines(sources: Verification["sources"]): string[] {
  if (!sources) return [];
  if (!sources.included) return ["Sources: the pack has no original files, so none was loaded again"];
  if (!sources.reloads.length) return ["Sources: the pack's original files were not loaded again"];
  const outcomes = {
    same: "loaded again, to the same rows and content hash",
    same_values: "loaded again, to the same values. A note says what else differs",
    different: "loaded again, to DIFFERENT rows",
    refused: "REFUSED when loaded again",
    not_loaded: "NOT loaded again, as it was read in part from Postgres",
  };
  return [
    `Sources: the pack has ${originalFiles(sources)}, each with the hash that was sealed when it was loaded`,
    ...sources.reloads.map(({ of, name, outcome }) => `  the ${of} ${name}: ${outcomes[outcome]}`),
  ];
}

const originalFiles = ({ files }: Packed["sources"]): string =>
  counted(new Set(files.map(({ in_pack }) => in_pack)).size, "original file");

export function verifySummary(verification: Verification): string {
  const { name, kind, verified, checked, findings, notes, signatures, log_hash } = verification;
  const counts = `${formatCount(checked.log_entries)} log entries, ${formatCount(checked.hashes)} hashes and ${formatCount(checked.figures)} figures`;
  return [
    verified ? `VERIFIED: ${name}. ${counts} agree` : `NOT VERIFIED: ${name}`,
    ...(kind === "run"
      ? runSupersessionLines(name, verification.superseded_by)
      : supersessionLines(name, verification)),
    ...findings.map(({ cause, message }) => `  ${cause.replace("_", " ")}: ${message}`),
    ...notes.map((note) => `  note: ${note}`),
    ...sourcesLines(verification.sources),
    ...(verified ? [signatureLine(signatures), `Last log entry: ${log_hash}`] : []),
  ].join("\n");
}

function reviewedLines({ reviewed }: SignedOff): string[] {
  if (!reviewed.length) return ["No step is beyond its review limit"];
  return [
    "These steps are beyond their review limits, and pass on their commentary alone:",
    ...reviewed.flatMap(({ segment, step, currency, mcev, commentary, explains }) => [
      `  ${segment}, ${step}: ${formatAmount(new Decimal(mcev))} ${currency}${explains ? "" : " (the commentary states no amount)"}`,
      ...(commentary ?? "")
        .trimEnd()
        .split("\n")
        .map((line) => `    ${line}`),
    ]),
  ];
}

export function signOffSummary(signed: SignedOff): string {
  if (!signed.verified) return `${verifySummary(signed)}\nNothing was signed`;
  return [
    ...reviewedLines(signed),
    ...warningLines(signed.warnings),
    "",
    verifySummary(signed),
    `Close's hash: ${signed.hash}`,
  ].join("\n");
}

export function packSummary({ sources, ...packed }: Packed): string {
  const included = [
    `Sources: the pack has ${originalFiles(sources)}. To load them again, run mcev verify on the pack`,
    ...sources.postgres_tables.map(
      ({ of, path }) =>
        `  the ${of} read ${path} from Postgres. That has no file, so the ${of} cannot be loaded again`,
    ),
    "The original files may hold personal data, even in columns and sheets that mcev did not read. Check who may receive this pack",
  ];
  return [
    verifySummary(packed),
    ...(sources.included
      ? included
      : ["Sources: the pack has no original files. --sources FOLDER includes them"]),
    `Pack: ${packed.file}`,
    `Its SHA-256: ${packed.sha256}`,
  ].join("\n");
}

/** A result goes by its close's name, and only what is stored in versions has a number. */
function subjectOf(entry: LogEntry): string {
  const name = KINDS.some((kind) => kind === entry.kind) ? versionedName(entry) : entry.name;
  return `${entry.kind === "result" ? "close" : entry.kind} ${name}`;
}

export function logSummary({ entries }: { entries: readonly LogEntry[] }): string {
  if (!entries.length) return "The log has no such entries.";
  const rows = entries.map((entry) => [
    String(entry.position),
    entry.at,
    entry.person,
    entry.action,
    subjectOf(entry),
    entry.hash.slice(0, 12),
    entry.detail,
  ]);
  return table([["Entry", "When", "Who", "Did", "To", "Entry's hash", ""], ...rows], 7);
}

export function rolesSummary({ applied, sql }: { applied: boolean; sql: readonly string[] }): string {
  if (!applied) return sql.map((statement) => `${statement};`).join("\n");
  return `${table(Object.entries(ROLES), 2)}\n\nGive each person a login in one of them, such as: create role ann login in role mcev_preparer`;
}
