import type { Worksheet } from "exceljs";
import type { Check } from "../../model/result.js";
import type { Movement } from "../movement.js";
import type { Cell } from "./cells.js";
import { Sheet } from "./sheet.js";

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

  sheet.section("Checks");
  const failedFirst = [...checks].sort((a, b) => Number(a.passed) - Number(b.passed));
  for (const check of failedFirst) sheet.add([outcome(check), check.id, check.message], "ruled");

  sheet.section("Warnings");
  for (const { id, message } of warnings)
    sheet.add([{ value: "Warning", look: "marked" }, id, message], "ruled");
  if (!warnings.length) sheet.paragraph("None.", "plain");
}
