// Works a stored close out again, and says whether any difference is the data's or the product's.
import type { Status } from "../../core/checks.js";
import { formatAmount, formatCount } from "../../core/money.js";
import { type Calculator, describeCalculator } from "../../core/provenance.js";
import { METHOD_VERSION, NODE_VERSION, VERSION } from "../../core/version.js";
import { counted } from "../../report/status.js";
import type { Subject } from "../../store/audit/audit-log.js";
import type { Db } from "../../store/tables.js";
import { perform } from "../close/perform.js";
import { readResult } from "../lookup.js";
import type { Session } from "../session.js";
import { type Comparison, STEP_ROUNDING, compareResults } from "./compare.js";
import type { Findings } from "./findings.js";
import { describe } from "./integrity.js";

const MOST_DIFFERENCES = 20;
const CURRENT: Calculator = {
  productVersion: VERSION,
  methodVersion: METHOD_VERSION,
  nodeVersion: NODE_VERSION,
};

function report(
  { differences, rounded, withdrawn }: Comparison,
  earlier: Calculator,
  findings: Findings,
): void {
  const [closedBy, now] = [earlier, CURRENT].map(describeCalculator);
  const [isSame, isIntact] = [closedBy === now, findings.all.length === 0];
  const versions = `it was closed by ${closedBy}, and re-performed by ${now}`;
  if (rounded.length) {
    const example = rounded.find((one) => one.includes(".steps.")) ?? rounded[0];
    findings.notes.push(
      `${versions}. Rounding moved ${counted(rounded.length, "figure")}, within the ${formatAmount(STEP_ROUNDING)} allowed for each step: ${example}`,
    );
  } else if (!differences.length && !isSame) findings.notes.push(`${versions} with the same figures`);
  if (withdrawn.length) {
    const more = withdrawn.length > 3 ? ` and ${formatCount(withdrawn.length - 3)} more` : "";
    findings.notes.push(
      `its disclosures show 0.00 for figures that were not worked out: ${withdrawn.slice(0, 3).join(", ")}${more}`,
    );
  }

  const cause = isIntact && !isSame ? "product_version" : "data";
  if (differences.length && isIntact) {
    const why = isSame
      ? "Either they and the log were rewritten together, or this is not the released mcev"
      : "The product has changed, not the data, which are intact";
    findings.add(cause, `every stored row has its hash, but the figures differ: ${versions}. ${why}`);
  }
  for (const difference of differences.slice(0, MOST_DIFFERENCES)) findings.add(cause, difference);
  if (differences.length > MOST_DIFFERENCES)
    findings.add(cause, `and ${formatCount(differences.length - MOST_DIFFERENCES)} more differ`);
}

/** Returns the stored status. The hashes must be checked first, since they say whether the rows are intact. */
export async function reperform(
  session: Session,
  db: Db,
  { close, result }: Record<"close" | "result", Subject>,
  findings: Findings,
): Promise<Status | null> {
  let status: Status | null = null;
  await findings.attempt("data", `${describe(close)} cannot be re-performed`, async () => {
    const { result: stored, calculator } = await readResult(db, result.subject_id);
    const found = await perform(session, db, close.subject_id);
    const comparison = compareResults(stored, found.result, found.stored.close, [calculator, CURRENT]);
    [status, findings.checked.figures] = [stored.status, comparison.figures];
    report(comparison, calculator, findings);
  });
  return status;
}
