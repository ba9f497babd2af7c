import type { Worksheet } from "exceljs";
import { formatCount } from "../../../../core/money.js";
import { keysOf } from "../../../../core/records.js";
import { right } from "../../../../report/excel/cells.js";
import { Sheet } from "../../../../report/excel/sheet.js";
import {
  COUNT_WORDING,
  EXCEPTION_WORDING,
  type RollForward,
  exceptionTotal,
} from "../../policies/policy-counts.js";
import type { McevMovement } from "../../result.js";

/** Each segment keeps thousands of exceptions, so a few hundred segments could fill all of Excel's rows. */
const MOST_EXCEPTIONS = 100_000;

/** The most that any one segment may list. Those with fewer leave their room to the others. */
function exceptionsEach(counts: readonly number[]): number {
  let room = MOST_EXCEPTIONS;
  for (const [index, count] of counts.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(room / (counts.length - index));
    if (count > share) return share;
    room -= count;
  }
  return MOST_EXCEPTIONS;
}

function writeCounts(sheet: Sheet, { counts }: RollForward): void {
  const digits = Object.values(counts).every((count) => count.isInteger()) ? "#,##0" : "#,##0.0000";
  const first = sheet.next;
  for (const item of keysOf(COUNT_WORDING)) {
    const isEnd = item === "opening" || item === "closing";
    const count = {
      value: counts[item].toNumber(),
      formula: item === "closing" ? `SUM(B${first}:B${sheet.next - 1})` : undefined,
      format: `${digits}_);\\(${digits}\\);"–"_)`,
      shown: `${formatCount(counts[item].round())}.0000`,
    };
    sheet.add([{ value: COUNT_WORDING[item], indent: Number(!isEnd) }, count], isEnd ? "subtotal" : "ruled");
  }
}

function writeExceptions(sheet: Sheet, rollForward: RollForward, most: number): void {
  const exceptions = rollForward.exceptions.slice(0, most);
  const total = exceptionTotal(rollForward);
  if (total > exceptions.length) {
    sheet.paragraph(
      `Of ${formatCount(total)}, the ${formatCount(exceptions.length)} with the largest benefits are listed.`,
      "bad",
    );
  }
  if (rollForward.exceptions.length > most)
    sheet.paragraph(
      `This sheet has no room for more. movement.json lists ${formatCount(rollForward.exceptions.length)}.`,
      "bad",
    );
  if (total === 0) sheet.paragraph("None.", "plain");
  else sheet.add(["Exception", right("Policy"), { value: "Detail", indent: 2 }], "strong");
  for (const { policyId, kind, detail } of exceptions) {
    sheet.add([EXCEPTION_WORDING[kind], right(policyId), { value: detail, indent: 2 }], "ruled");
  }
}

/** Every segment's roll-forward comes before any list of exceptions, which may be long. */
export function writePoliciesSheet(worksheet: Worksheet, movement: McevMovement): void {
  const sheet = new Sheet(worksheet, movement, {
    title: "Policy counts and exceptions",
    widths: [42, 22, 66],
    headings: ["", right("Policies")],
    orientation: "portrait",
  });
  const segments = movement.result.segments.flatMap(({ name, rollForward }) =>
    rollForward ? [{ name, rollForward }] : [],
  );
  for (const { name, rollForward } of segments) {
    sheet.section(`${name}: roll-forward`);
    writeCounts(sheet, rollForward);
  }
  const most = exceptionsEach(segments.map(({ rollForward }) => rollForward.exceptions.length));
  for (const { name, rollForward } of segments) {
    sheet.section(`${name}: exceptions`);
    writeExceptions(sheet, rollForward, most);
  }
  sheet.skip();
  sheet.paragraph(
    "The value of a policy that is altered, appears with an old issue date or goes with no exit falls in the step " +
      "policy_changes. An exit of a policy in neither run changes no count: either the policy was sold and ended within " +
      "the period, or its id is wrong.",
  );
}
