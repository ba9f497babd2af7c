// Format 2 of a result: its templates, statements and entries, as they are stored and hashed. Signed closes depend on
// every key written here, so a key may be added and none may change.
import { createHash } from "node:crypto";
import { CompiledQuery } from "kysely";
import { Decimal } from "../../core/money.js";
import { entry, groupBy } from "../../core/records.js";
import type { Result } from "../../movement/result.js";
import {
  type Dimensions,
  type PlacedAmount,
  type Statement,
  type StatementStep,
  entriesOf,
  statementFrom,
} from "../../movement/statement.js";
import type { Template, TemplateColumn, TemplateRow } from "../../movement/template.js";
import { COPY_NULL, copyText, insertAll } from "../bulk.js";
import { CopyData } from "../connection/driver.js";
import { type PartReader, numbered } from "../rows.js";
import type { Db } from "../tables.js";

// prettier-ignore
const TEMPLATE_KEYS = Object.keys({
  id: 0, use: 0, title: 0, columns: 0, rows: 0, main: 0, returns: 0, qualifier: 0, note: 0, label: 0, short: 0, role: 0,
  sums: 0, rate: 0, within: 0, kind: 0, isCost: 0, convertsWith: 0, partsApart: 0, key: 0, row: 0,
} satisfies Record<keyof (Template & TemplateRow & TemplateColumn) | "key" | "row", 0>);

/** A result keeps its templates, so that it reads the same whatever a later release does to them. */
const templateText = (template: Template): string => JSON.stringify(template, TEMPLATE_KEYS);

const stepHeadings = ({ steps = [] }: Statement): Omit<StatementStep, "figures">[] =>
  steps.map(({ id, row, label, commentary }) => ({ id, row, label, commentary }));

function dimensionsText(dimensions: Dimensions | undefined): string | undefined {
  return dimensions && JSON.stringify(dimensions, Object.keys(dimensions).sort());
}

/** A fold over the result's entries, in order. */
export function entriesHash({ status, statements, checks, warnings, exceptions }: Result): string {
  const hash = createHash("sha256");
  const add = (...fields: unknown[]): unknown => hash.update(`${JSON.stringify(fields)}\n`);
  add(status);
  for (const statement of statements) {
    const { template, segment, currency, isConverted = false } = statement;
    add("statement", templateText(template), segment, currency, isConverted, stepHeadings(statement));
    for (const { row, step, dimensions, column, amount } of entriesOf(statement))
      add("entry", row, step, dimensionsText(dimensions), column, amount.toFixed());
  }
  for (const { id, segment, passed, message } of checks) add("check", id, segment, passed, message);
  for (const { id, segment, message } of warnings) add("warning", id, segment, message);
  for (const { segment, policyId, kind, detail } of exceptions)
    add("exception", segment, policyId, kind, detail);
  return hash.digest("hex");
}

const STATEMENTS_A_COPY = 200;

export async function insertStatements(
  tx: Db,
  result_id: number,
  statements: readonly Statement[],
): Promise<void> {
  const texts = statements.map(({ template }) => templateText(template));
  const templates = new Map(texts.map((text, index) => [text, statements[index]!.template.id]));
  const positions = new Map([...templates.keys()].map((text, index) => [text, index + 1]));
  await insertAll(
    tx,
    "result_template",
    numbered([...templates], ([definition, template]) => ({ result_id, template, definition })),
  );
  const rows = statements.map((statement, index) => ({
    result_id,
    position: index + 1,
    template_position: entry(positions, texts[index]!),
    segment: statement.segment ?? null,
    currency: statement.currency ?? null,
    is_converted: statement.isConverted ?? false,
    steps: JSON.stringify(stepHeadings(statement)),
  }));
  await insertAll(tx, "statement", rows);
  const field = (text: string | undefined): string => (text === undefined ? COPY_NULL : copyText(text));
  for (let start = 0; start < statements.length; start += STATEMENTS_A_COPY) {
    const lines = statements.slice(start, start + STATEMENTS_A_COPY).flatMap((statement, index) =>
      entriesOf(statement).map(({ row, step, dimensions, column, amount }, position) => {
        const place = [row, step, dimensionsText(dimensions), column].map(field).join("\t");
        return `${result_id}\t${start + index + 1}\t${position + 1}\t${place}\t${amount.toFixed(Math.max(2, amount.decimalPlaces()))}\n`;
      }),
    );
    await tx.executeQuery(CompiledQuery.raw("mcev.statement_entry", [new CopyData(lines.join(""))]));
  }
}

export interface EntryRow {
  readonly statement: number;
  readonly row_id: string;
  readonly step: string | null;
  readonly dimensions: Dimensions | null;
  readonly column_id: string;
  readonly amount: string;
}

export const placedAmount = ({ row_id, step, dimensions, column_id, amount }: EntryRow): PlacedAmount => ({
  row: row_id,
  step: step ?? undefined,
  dimensions: dimensions ?? undefined,
  column: column_id,
  amount: new Decimal(amount),
});

export async function readStatements(rowsOf: PartReader<"result">): Promise<Statement[]> {
  const templates = new Map((await rowsOf("result_template")).map((row) => [row.position, row]));
  const entries = groupBy(await rowsOf("statement_entry"), ({ statement }) => statement);
  return (await rowsOf("statement")).map(
    ({ position, template_position, segment, currency, is_converted, steps }) => {
      // The id comes from the column that users query, so that the hash covers that too.
      const { template: id, definition } = entry(templates, template_position);
      const heading = {
        template: { ...definition, id },
        segment: segment ?? undefined,
        currency: currency ?? undefined,
        isConverted: is_converted,
      };
      return statementFrom(heading, steps, (entries.get(position) ?? []).map(placedAmount));
    },
  );
}
