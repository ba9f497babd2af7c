// What is left to say of units once a whole table has been read, with the notes below it.
import path from "node:path";
import { quote } from "../../wording.js";
import type { Sheet } from "../sheet.js";

/** A bare "thousands" or "percent" in a file's name may be about anything. */
const UNIT_IN_FILE_NAME = /\b(in|per) |000|eur|usd|gbp|chf|\p{Sc}/iu;

export function checkUnits(sheet: Sheet<string>): void {
  const { grid, source, log, problems } = sheet;
  const name = source.file ? path.parse(source.named).name.replace(/[-_]/g, " ") : "";
  const hints = [
    ...(UNIT_IN_FILE_NAME.test(name) ? [{ text: name, where: "its name" }] : []),
    ...(grid.hints ?? []),
  ];
  for (const [column, state] of sheet.numbers) {
    if (sheet.doubted.has(column) || !sheet.header.positions.has(column)) continue;
    const [heading, doubt] = [sheet.heading(column), state.lateDoubt()];
    if (doubt) {
      problems.add({ file: grid.name, key: heading }, doubt.message);
      continue;
    }
    const { contradicted } = state;
    if (contradicted) {
      log.warn(
        "unit",
        `says that ${heading} is in ${quote(contradicted.text)}, which is a factor of ${contradicted.factor}, but it is multiplied by ${state.scale!.toString()}. Correct the setting or the file`,
      );
    }
    for (const { text, where } of hints) {
      const unit = state.openUnitIn(text);
      if (!unit) continue;
      log.warn(
        "unit",
        `says ${quote(unit.text)} in ${where}, and ${heading} is read as it stands. ${state.advice(unit)}`,
      );
      break;
    }
  }
}
