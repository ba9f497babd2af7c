// Faults that show only when one file's rows meet another's, which the database is best placed to find.
import type { NamedRun } from "../input/close-rules.js";
import type { InputFile } from "../input/files.js";
import { describeMissingRate } from "../input/mortality.js";
import { MOST_FOR_ONE_FILE, type Problems } from "../input/problems.js";
import { quote } from "../input/wording.js";
import { monthsBetween } from "../model/calendar.js";
import type { CloseOptions } from "../model/close.js";
import { Decimal, formatCount } from "../model/money.js";
import { entry } from "../model/records.js";
import { readCohorts } from "../store/books.js";
import { type ExitRows, excessExits } from "../store/exits.js";
import type { PolicyRows } from "../store/policies.js";
import type { Db } from "../store/tables.js";
import { missingRate } from "../valuation/mortality.js";

export interface RunWithPolicies extends NamedRun {
  readonly policies: ReadonlyMap<string, PolicyRows>;
}

export async function checkExitCounts(
  tx: Db,
  exits: { rows: ExitRows; file: InputFile },
  opening: RunWithPolicies,
  problems: Problems,
): Promise<void> {
  for (const [segment, policies] of opening.policies) {
    const { listed, found } = await excessExits(tx, exits.rows, segment, policies, MOST_FOR_ONE_FILE);
    for (const excess of listed) {
      const [exited, count] = [excess.exits, excess.count].map((text) => formatCount(new Decimal(text)));
      problems.add(
        { file: exits.file.shown, row: excess.source_row, key: "count" },
        `${quote(excess.policy_id)} has more exits than policies: ${exited} up to this row, and ${count} in the opening run`,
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
  newBusiness: CloseOptions["new_business"],
  problems: Problems,
): Promise<void> {
  const months = monthsBetween(opening.run.date, closing.run.date);
  for (const segment of closing.run.segments.keys()) {
    if (!opening.run.segments.has(segment)) continue;
    const reported = new Set<string>();
    for (const cohort of await readCohorts(tx, entry(closing.policies, segment), months)) {
      const needs = [
        ...(!cohort.isNew || newBusiness === "opening"
          ? [{ side: opening, from: cohort.leastDuration }]
          : []),
        ...(cohort.isNew ? [{ side: closing, from: 0 }] : []),
      ];
      for (const { side, from } of needs) {
        const product = entry(side.run.segments, segment).products.get(cohort.product);
        const missing = product && missingRate(product, cohort, from);
        const message = missing && describeMissingRate(missing, cohort.sex);
        if (!message || reported.has(message)) continue;
        reported.add(message);
        problems.add(
          side.place("segments", segment, "products", cohort.product),
          `${message}, which the bridge needs for the closing policy ${quote(cohort.examplePolicy)}`,
        );
      }
    }
  }
}
