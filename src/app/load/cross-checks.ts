// Faults that show only when one file's rows meet another's, which the database is best placed to find.
import type { NamedRun } from "../../bases/mcev/input/close-rules.js";
import { monthsBetween } from "../../core/calendar.js";
import { Decimal, formatCount } from "../../core/money.js";
import { missingInTables } from "../../input/mortality/mortality.js";
import { MOST_FOR_ONE_FILE, type Problems, quote } from "../../input/problems.js";
import type { TableSource } from "../../input/table/source.js";
import type { CloseOptions } from "../../movement/close.js";
import { type BlockRows, misplacedInBlocks, withoutBlocks } from "../../store/closes/blocks.js";
import { type ExitRows, excessExits, exitsWithLostZeros } from "../../store/closes/exits.js";
import { type PolicyRows, exampleIn, readCohorts } from "../../store/runs/policies.js";
import type { Db } from "../../store/tables.js";
import { productsOf } from "../../valuation/run/run.js";

export interface RunWithPolicies extends NamedRun {
  readonly policies: ReadonlyMap<string, PolicyRows>;
}

export async function checkExitCounts(
  tx: Db,
  exits: { rows: ExitRows; source: TableSource },
  opening: RunWithPolicies,
  problems: Problems,
): Promise<void> {
  for (const [segment, policies] of opening.policies) {
    const { listed, found } = await excessExits(tx, exits.rows, segment, policies, MOST_FOR_ONE_FILE);
    for (const excess of listed) {
      const [exited, count] = [excess.exits, excess.count].map((text) => formatCount(new Decimal(text)));
      problems.add(
        { file: exits.source.shown, row: excess.source_row, key: "count" },
        `${quote(excess.policy_id)} has more exits than policies: ${exited} up to this row, and ${count} in the opening run`,
      );
    }
    problems.addUnlisted(found - listed.length);

    const [slip] = (await exitsWithLostZeros(tx, exits.rows, segment, policies)).listed;
    if (!slip) continue;
    const width = Math.max(slip.policy_id.length, slip.opening_id.length);
    problems.add(
      { file: exits.source.shown, row: slip.source_row, key: "policy_id" },
      `${quote(slip.policy_id)} is not in the opening run, but ${quote(slip.opening_id)} is. If a spreadsheet has dropped the zeros, give that file id_width: ${width}`,
    );
  }
}

/** A block's policies are in one run and not the other, or part of their value would pass as experience. */
export async function checkBlocks(
  tx: Db,
  rows: BlockRows,
  blocks: readonly { segment: string; id: string; event: "acquired" | "divested"; source: TableSource }[],
  runs: Record<"opening" | "closing", RunWithPolicies>,
  problems: Problems,
): Promise<void> {
  for (const { segment, id, event, source } of blocks) {
    const [own, other] =
      event === "acquired" ? (["closing", "opening"] as const) : (["opening", "closing"] as const);
    const [inOwn, inOther] = [runs[own].policies.get(segment), runs[other].policies.get(segment)];
    if (!inOwn || !inOther) continue;
    const { listed, found } = await misplacedInBlocks(
      tx,
      rows,
      { segment, id, inOwn, inOther },
      MOST_FOR_ONE_FILE,
    );
    const wording = {
      repeated: "is listed twice among the segment's blocks",
      missing: `is not in the ${own} run, so it cannot be ${event}`,
      kept: `is in the ${other} run too, so it cannot be ${event}`,
    };
    for (const { policy_id, source_row, fault } of listed) {
      problems.add(
        { file: source.shown, row: source_row, key: "policy_id" },
        `${quote(policy_id)} ${wording[fault]}`,
      );
    }
    problems.addUnlisted(found - listed.length);
  }
}

/**
 * Each run's tables are known to cover its own policies. The bridge needs more: closing policies on the opening
 * tables, and new ones from their first month for the cost of cover.
 */
export async function checkBridgeRates(
  tx: Db,
  { opening, closing }: Record<"opening" | "closing", RunWithPolicies>,
  blocks: BlockRows,
  newBusiness: CloseOptions["new_business"],
  problems: Problems,
): Promise<void> {
  const months = monthsBetween(opening.run.date, closing.run.date);
  for (const [segment, policies] of closing.policies) {
    if (!opening.policies.has(segment)) continue;
    const reported = new Set<string>();
    const carried = withoutBlocks(policies, blocks, segment);
    for (const cohort of await readCohorts(tx, carried, months)) {
      const needs = [
        ...(!cohort.isNew || newBusiness !== "closing"
          ? [
              {
                side: opening,
                from: cohort.isNew && newBusiness === "point_of_sale" ? 0 : cohort.leastDuration,
              },
            ]
          : []),
        ...(cohort.isNew ? [{ side: closing, from: 0 }] : []),
      ];
      for (const { side, from } of needs) {
        const product = productsOf(side.run.segments.get(segment)).get(cohort.product);
        const message = product && missingInTables(product, cohort, from);
        if (!message || reported.has(message)) continue;
        reported.add(message);
        problems.add(
          side.place("segments", segment, "products", cohort.product),
          `${message}, which the bridge needs for the closing policy ${quote(await exampleIn(tx, carried, cohort))}`,
        );
      }
    }
  }
}
