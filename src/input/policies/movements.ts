// The exits, the ledger and the blocks of policies: what happened between the two runs.
import { type Period, isInPeriod, yearOf } from "../../core/calendar.js";
import { Decimal } from "../../core/money.js";
import type { CloseSegment } from "../../movement/close.js";
import { type BlockPolicy, EXIT_CAUSES, type Exit } from "../../valuation/policies/policy-entry.js";
import { type Business, LEDGER_ITEMS, type LedgerEntry, direction } from "../../valuation/run/ledger.js";
import { notOneOf, quote } from "../problems.js";
import { Choices, type Row } from "../table/row.js";
import type { Reading, TableSource } from "../table/source.js";
import { readTable, streamTable } from "../table/table.js";
import { AMOUNT, POSITIVE_AMOUNT } from "../values/values.js";
import { EXIT_RULES, ledgerRules } from "./ignored-column-rules.js";

const CAUSE = new Choices("a cause of exit", EXIT_CAUSES, { surrender: "lapse" });
const ITEM = new Choices("a ledger item", LEDGER_ITEMS);
const BUSINESS = new Choices<Business>("a kind of business", ["existing", "new"], {
  newbusiness: "new",
  nb: "new",
  existingbusiness: "existing",
  inforce: "existing",
  null: "existing",
});

function directionOf(text: string): number {
  const item = ITEM.find(text);
  return item ? direction(item) : 0;
}

export type SegmentScope = Pick<CloseSegment, "kind" | "currency" | "presence"> & {
  /** The columns by which the segment's results are shown, which the ledger may have too. */
  readonly dimensions: readonly string[];
};

/** What rows are checked against. The period or the segments are unknown where a run could not be read. */
export interface Scope {
  readonly period?: Period;
  readonly segments?: ReadonlyMap<string, SegmentScope>;
}

export function outsidePeriod(date: string, { from, to }: Period): string {
  return `${quote(date)} is outside the period. Expected a date after ${from} and no later than ${to}`;
}

function readSegment<Column extends string>(row: Row<Column | "segment">, { segments }: Scope): string {
  const name = segments ? row.nameIn("segment", segments) : row.name("segment");
  if (!row.valid || !segments) return name;
  const found = segments.get(name);
  row.currency = found?.currency;
  if (!found) row.fail("segment", notOneOf(name, "a segment of this close", [...segments.keys()]));
  else if (found.presence !== "continuing") {
    row.fail("segment", `${quote(name)} is ${found.presence}, so it has no movements within the period`);
  } else if (found.kind !== "modelled") {
    row.fail(
      "segment",
      `${quote(name)} is ${found.kind}, so this row would not be used. Leave it out, with where`,
    );
  }
  return name;
}

export function streamExits(source: TableSource, reading: Reading, scope: Scope): AsyncGenerator<Exit[]> {
  return streamTable(source, reading, {
    required: ["segment", "policy_id", "date", "cause"],
    optional: ["count"],
    numbers: ["count"],
    dates: ["date"],
    nearYear: scope.period && yearOf(scope.period.to),
    lookalikes: { count: ["counts", "policycount", "policies"] },
    ignoredColumnRules: EXIT_RULES,
    read(row): Exit {
      const segment = readSegment(row, scope);
      const policyId = row.id("policy_id");
      const date = row.date("date") ?? "";
      if (date && scope.period && !isInPeriod(date, scope.period))
        row.fail("date", outsidePeriod(date, scope.period));
      const count = row.takesDefault("count", "the whole record")
        ? null
        : row.decimal("count", POSITIVE_AMOUNT);
      return { row: row.number, segment, policyId, date, cause: row.choice("cause", CAUSE), count };
    },
  });
}

export async function readLedger(
  source: TableSource,
  reading: Reading,
  scope: Scope,
): Promise<LedgerEntry[]> {
  const own = ["segment", "item", "amount", "business"];
  const dimensionsOf = (segment: SegmentScope | undefined): string[] => [
    "product",
    ...(segment?.dimensions ?? []).filter((name) => !own.includes(name)),
  ];
  const dimensions = [undefined, ...(scope.segments?.values() ?? [])].flatMap(dimensionsOf);
  const { rows } = await readTable<string, LedgerEntry>(source, reading, {
    required: ["segment", "item", "amount"],
    optional: ["business", ...dimensions],
    numbers: ["amount"],
    amounts: ["amount"],
    labels: dimensions,
    ignoredColumnRules: ledgerRules(scope.period),
    // A ledger's total may be its income less its outgo, and may leave out the part of the tax that is shown twice.
    totalWeights: [(text) => directionOf(text("item")), (text) => Math.abs(directionOf(text("item")))],
    read(row) {
      const segment = readSegment(row, scope);
      const tagged = dimensionsOf(scope.segments?.get(segment)).filter((name) => !row.isBlank(name));
      const [item, amount] = [row.choice("item", ITEM), row.decimal("amount", AMOUNT)];
      row.addToTotal(`${item} of ${segment}`, amount);
      return {
        row: row.number,
        segment,
        item,
        business: row.takesDefault("business", "existing") ? "existing" : row.choice("business", BUSINESS),
        amount: new Decimal(amount),
        tags: Object.fromEntries(tagged.map((name) => [name, row.label(name)])),
      };
    },
  });
  return rows;
}

/** Streams a block's policies from a list of ids, or from any policy file, whose other columns are ignored. */
export async function* streamBlock(
  source: TableSource,
  reading: Reading,
  of: Pick<BlockPolicy, "segment" | "block">,
): AsyncGenerator<BlockPolicy[]> {
  const reportsBefore = reading.problems.reports;
  let policies = 0;
  for await (const batch of streamTable(source, reading, {
    required: ["policy_id"],
    optional: [],
    numbers: [],
    read: (row): BlockPolicy => ({ ...of, row: row.number, policyId: row.id("policy_id") }),
  })) {
    policies += batch.length;
    yield batch;
  }
  if (!policies && reading.problems.reports === reportsBefore)
    reading.problems.add(source.origin, `${source.shown} lists no policies`);
}
