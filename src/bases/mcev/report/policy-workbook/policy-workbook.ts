// One policy through one step, as formulas that work its value out again from its record and the assumptions.
import type { Worksheet } from "exceljs";
import { formatCount, toCents } from "../../../../core/money.js";
import { keysOf, recordOf } from "../../../../core/records.js";
import { type Cell, amountCell, amountFormat, inCents, right } from "../../../../report/excel/cells.js";
import { emptyWorkbook, finishPackage } from "../../../../report/excel/package.js";
import { Sheet } from "../../../../report/excel/sheet.js";
import type { Movement } from "../../../../report/movement.js";
import { hasAccount } from "../../../../valuation/products/registry.js";
import type { SegmentMovement, StepMovement } from "../../result.js";
import { COLUMN_WORDING } from "../../template.js";
import { POPULATION_WORDING } from "../../trace/history.js";
import type { PolicySide } from "../../trace/policy.js";
import { type PolicyFacts, recordRows } from "../explain-json.js";
import { formulaOf, settingsOf } from "../step-facts.js";
import { writeAccountProjection } from "./account-projection.js";
import { INPUTS, type Inputs, productOf, writeProjection, writeReserve } from "./policy-projection.js";

const SIDES = ["before", "after"] as const;
const SIDE_WORDING = { before: "Before", after: "After" } as const;
const VALUED = ["reserve", "rc", "pvfp", "tvfog", "fcrc", "crnhr"] as const;
type Formulas = ReturnType<typeof writeProjection>;

function writeInputs(
  worksheet: Worksheet,
  movement: Movement,
  policy: PolicyFacts,
): Record<(typeof SIDES)[number], Inputs> {
  const sheet = new Sheet(worksheet, movement, {
    title: "Inputs to the projections",
    widths: [46, 22, 22],
    headings: ["", right("Before the step"), right("After the step")],
    orientation: "portrait",
  });
  const rows = recordOf(keysOf(INPUTS), (key) => {
    const [label, valueOf] = INPUTS[key];
    const values = SIDES.map((side) => policy[side] && valueOf(policy[side]));
    const isChanged = policy.before && policy.after && values[0] !== values[1];
    return sheet.add(
      [label, ...values.map((value): Cell => ({ value: value ?? "", format: "General", look: "entered" }))],
      isChanged ? "marked" : "ruled",
    );
  });
  sheet.skip();
  sheet.paragraph(
    "Blue figures are entered, here and on the later sheets. All others are formulas. A change on this sheet is marked.",
  );
  return recordOf(SIDES, (side) =>
    recordOf(keysOf(INPUTS), (key) => sheet.reference(2 + SIDES.indexOf(side), rows[key])),
  );
}

function writeValue(
  sheet: Sheet,
  policy: PolicyFacts,
  formulas: Partial<Record<(typeof SIDES)[number], Formulas>>,
): void {
  const { figures, ofReserve } = policy;
  const isDifference = ofReserve !== undefined;
  const rows = recordOf(VALUED, (part) => {
    const values = SIDES.map((side): Cell => ({
      value: policy[side]?.valuation[part] ?? 0,
      // TVFOG is simulated, so it is entered.
      formula: part === "tvfog" ? undefined : formulas[side]?.[part],
      format: amountFormat("cents"),
    }));
    const [before, after] = values.map(({ value }) => Number(value));
    const change = part === "reserve" ? toCents(after! - before!) : figures[part];
    const effect =
      isDifference || part !== "reserve"
        ? amountCell(change, "cents", isDifference ? inCents(`C${sheet.next}-B${sheet.next}`) : undefined)
        : "";
    return sheet.add([part === "reserve" ? "Reserve" : COLUMN_WORDING[part], ...values, effect], "ruled");
  });

  const vif = (column: string): string =>
    `${column}${rows.pvfp}-${column}${rows.tvfog}-${column}${rows.fcrc}-${column}${rows.crnhr}`;
  const vifOf = ({ valuation: { pvfp, tvfog, fcrc, crnhr } }: PolicySide): number =>
    pvfp - tvfog - fcrc - crnhr;
  const sides = SIDES.map((side, index): Cell => ({
    value: policy[side] ? vifOf(policy[side]) : 0,
    formula: vif("BC"[index]!),
    format: amountFormat("cents"),
  }));
  const vifRow = sheet.add(
    ["VIF", ...sides, amountCell(figures.vif, "cents", inCents(vif("D")))],
    "subtotal",
  );
  const funds = SIDES.map((side): Cell => ({
    value: policy[side]?.projection.separateAccount[0] ?? 0,
    format: amountFormat("cents"),
  }));
  const fundRow = policy.hasOwnFunds && sheet.add(["The policyholder's own fund", ...funds], "ruled");
  const fundGain = fundRow ? `+C${fundRow}-B${fundRow}` : "";
  const released = isDifference
    ? inCents(`(B${rows.reserve}-C${rows.reserve}${fundGain})*${ofReserve}`)
    : undefined;
  const netWorthRow = sheet.add(
    ["Net worth, apart from cash", "", "", amountCell(figures.fs.plus(figures.rc), "cents", released)],
    "ruled",
  );
  sheet.add(
    ["MCEV", "", "", amountCell(figures.mcev, "cents", inCents(`D${vifRow}+D${netWorthRow}`))],
    "total",
  );
  if (!isDifference) {
    sheet.paragraph(
      "This policy's part is not the second value less the first: the step is cash alone, or is one of the three that share the year's expected movement.",
    );
  }
}

function writeRecords(sheet: Sheet, { opening, closing, exits }: PolicyFacts): void {
  sheet.section("Its records");
  sheet.add(["", right("Opening run"), right("Closing run")], "strong");
  for (const [field, ...values] of recordRows(opening, closing))
    sheet.add([field, ...values.map(right)], "ruled");
  sheet.section("Its exits");
  for (const { cause, date, count, row } of exits)
    sheet.paragraph(`${date}: ${cause} of ${count ?? "the whole record"} (row ${row})`, "ruled");
  if (!exits.length) sheet.paragraph("None.", "plain");
}

export async function policyWorkbook(
  movement: Movement,
  segment: SegmentMovement,
  step: StepMovement,
  policy: PolicyFacts,
): Promise<Uint8Array> {
  const workbook = emptyWorkbook("One policy's projections", movement.close.period.to);
  const summary = workbook.addWorksheet("Policy");
  const inputs = writeInputs(workbook.addWorksheet("Inputs"), movement, policy);
  const formulas = recordOf(SIDES, (name) => {
    const side = policy[name];
    if (!side) return undefined;
    const projection = workbook.addWorksheet(SIDE_WORDING[name]);
    if (hasAccount(productOf(side)))
      return writeAccountProjection(
        projection,
        movement,
        `Certainty-equivalent projection, ${name} the step`,
        side,
        inputs[name],
      );
    const reserve =
      productOf(side).reserve &&
      writeReserve(
        workbook.addWorksheet(`Reserve ${name}`),
        movement,
        `Net premium reserve, ${name} the step`,
        side,
        inputs[name],
      );
    return writeProjection(
      projection,
      movement,
      `Monthly projection, ${name} the step`,
      side,
      inputs[name],
      reserve,
    );
  });

  const sheet = new Sheet(summary, movement, {
    title: `Policy ${policy.id} in ${segment.name}: ${step.label}`,
    unit: "cents",
    currency: segment.currency,
    widths: [40, 22, 22, 22],
    headings: ["", ...["Before the step", "After the step", "Its part of the step"].map(right)],
    orientation: "portrait",
  });
  writeValue(sheet, policy, formulas);
  sheet.skip();
  sheet.paragraph(formulaOf(settingsOf(movement, segment.name), step), "plain");
  for (const name of SIDES) {
    const side = policy[name];
    sheet.paragraph(
      `${SIDE_WORDING[name]}: ${side ? `${formatCount(side.record.count)} among ${POPULATION_WORDING[side.population]}` : "not in force"}.`,
      "plain",
    );
  }
  writeRecords(sheet, policy);
  return finishPackage(workbook, []);
}
