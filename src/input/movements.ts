// The exits and the ledger: what happened between the two runs.
import { type Period, isInPeriod } from "../model/calendar.js";
import { EXIT_CAUSES, type Exit, type Presence } from "../model/close.js";
import { type Business, LEDGER_ITEMS, type LedgerEntry } from "../model/ledger.js";
import { Decimal } from "../model/money.js";
import type { InputFile, Reading } from "./files.js";
import { Choices, type Row } from "./row.js";
import { readTable, streamTable } from "./table.js";
import { AMOUNT, POSITIVE_AMOUNT } from "./values.js";
import { notOneOf, quote } from "./wording.js";

const CAUSE = new Choices("a cause of exit", EXIT_CAUSES);
const ITEM = new Choices("a ledger item", LEDGER_ITEMS);
const BUSINESS = new Choices<Business>("a kind of business", ["existing", "new"]);

/** What rows are checked against. Either is unknown where a run could not be read. */
export interface Scope {
  readonly period?: Period | undefined;
  readonly segments?: ReadonlyMap<string, Presence> | undefined;
}

export function outsidePeriod(date: string, { from, to }: Period): string {
  return `${quote(date)} is outside the period. Expected a date after ${from} and no later than ${to}`;
}

function readSegment<Column extends string>(row: Row<Column | "segment">, { segments }: Scope): string {
  const name = row.name("segment");
  if (!row.valid || !segments) return name;
  const presence = segments.get(name);
  if (!presence) row.fail("segment", notOneOf(name, "a segment of this close", [...segments.keys()]));
  else if (presence !== "continuing") {
    row.fail("segment", `${quote(name)} is ${presence}, so it has no movements within the period`);
  }
  return name;
}

export function streamExits(file: InputFile, reading: Reading, scope: Scope): AsyncGenerator<Exit[]> {
  return streamTable(file, reading, {
    required: ["segment", "policy_id", "date", "cause"],
    optional: ["count"],
    lookalikes: { count: ["counts", "policycount", "policies"] },
    read(row): Exit {
      const segment = readSegment(row, scope);
      const policyId = row.name("policy_id");
      const date = row.date("date") ?? "";
      if (date && scope.period && !isInPeriod(date, scope.period))
        row.fail("date", outsidePeriod(date, scope.period));
      const count = row.isBlank("count") ? null : row.decimal("count", POSITIVE_AMOUNT);
      return { row: row.number, segment, policyId, date, cause: row.choice("cause", CAUSE), count };
    },
  });
}

export async function readLedger(file: InputFile, reading: Reading, scope: Scope): Promise<LedgerEntry[]> {
  const { rows } = await readTable(file, reading, {
    required: ["segment", "item", "amount"],
    optional: ["business"],
    read: (row): LedgerEntry => ({
      row: row.number,
      segment: readSegment(row, scope),
      item: row.choice("item", ITEM),
      business: row.isBlank("business") ? "existing" : row.choice("business", BUSINESS),
      amount: new Decimal(row.decimal("amount", AMOUNT)),
    }),
  });
  return rows;
}
