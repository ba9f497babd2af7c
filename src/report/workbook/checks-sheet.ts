import type { Worksheet } from "exceljs";
import {
  ARITHMETIC_CAVEAT,
  CHECK_KIND_WORDING,
  type Check,
  type CheckKind,
  checksOfKind,
} from "../../core/checks.js";
import type { Cell } from "../excel/cells.js";
import { Sheet } from "../excel/sheet.js";
import type { Movement } from "../movement.js";

function outcome({ id, passed }: Check): Cell {
  if (passed) return { value: "Passed", look: "good" };
  return id === "review"
    ? { value: "NEEDS REVIEW", look: "needs_review" }
    : { value: "FAILED", look: "failed" };
}

export function writeChecksSheet(worksheet: Worksheet, movement: Movement): void {
  const { checks, warnings } = movement.result;
  const sheet = new Sheet(worksheet, movement, {
    title: "Checks and warnings",
    widths: [16, 24, 115],
    headings: ["Outcome", "Check", "Finding"],
    orientation: "landscape",
  });

  const writeChecks = (kind: CheckKind): void => {
    sheet.section(CHECK_KIND_WORDING[kind]);
    const own = checksOfKind(checks, kind);
    for (const check of own) sheet.add([outcome(check), check.id, check.message], "ruled");
    if (!own.length) sheet.paragraph("None.", "plain");
  };

  writeChecks("data");

  sheet.section("Warnings");
  for (const { id, message } of warnings)
    sheet.add([{ value: "Warning", look: "marked" }, id, message], "ruled");
  if (!warnings.length) sheet.paragraph("None.", "plain");

  writeChecks("arithmetic");
  sheet.paragraph(ARITHMETIC_CAVEAT);
}
