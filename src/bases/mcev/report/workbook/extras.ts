// What MCEV adds to the workbook that every basis has.
import { formatPercent } from "../../../../core/money.js";
import { listsOf } from "../../../../movement/close.js";
import { rowIn } from "../../../../movement/template.js";
import { amountCell, right } from "../../../../report/excel/cells.js";
import type { ExhibitPage } from "../../../../report/workbook/exhibit-sheets.js";
import type { Setting } from "../../../../report/workbook/provenance-sheet.js";
import type { Grid, WrittenRows } from "../../../../report/workbook/rows.js";
import type { OwnSheet, WorkbookExtras } from "../../../../report/workbook/workbook.js";
import type { Disclosure } from "../../../../valuation/run/disclosure-inputs.js";
import type { McevMovement, SegmentMovement } from "../../result.js";
import { MCEV } from "../../template.js";
import { writeAssumptionsSheet } from "./assumptions-sheet.js";
import { shownBreakdowns, writeBreakdownSheet } from "./breakdown-sheet.js";
import { writeCashSheet } from "./cash-sheet.js";
import { computedFirst, martingaleChart, tornadoChart } from "./exhibit-charts.js";
import { writeGroupSheet } from "./group-sheet.js";
import { writePoliciesSheet } from "./policies-sheet.js";

/** The exhibits that every close has are shown only on request, or once the close discloses anything else. */
function pagesOf({ close, result }: McevMovement): Record<string, ExhibitPage> {
  const isFull = result.exhibits.some(({ template }) =>
    ["sensitivities", "traditional", "solvency2", "ifrs"].includes(template.id),
  );
  const onRequest = (disclosure: Disclosure): { isHidden: boolean } => ({
    isHidden: !isFull && !close.options.disclosures?.[disclosure],
  });
  return {
    Accounts: { title: "Movement in account values", exhibits: ["accounts"] },
    "Standard errors": {
      title: "Standard errors of the simulated figures",
      exhibits: ["standard_errors"],
      unit: "units",
    },
    Scenarios: {
      title: "Martingale and repricing tests",
      exhibits: ["closing_scenarios", "opening_scenarios"],
      chart: martingaleChart,
    },
    Sensitivities: {
      title: "Sensitivities of MCEV and of new business value",
      exhibits: ["sensitivities"],
      arrange: computedFirst,
      chart: tornadoChart,
    },
    "New business": { title: "New business", exhibits: ["new_business"], ...onRequest("new_business") },
    Pricing: { title: "Pricing measures of new business", exhibits: ["pricing"] },
    Traditional: {
      title: "Traditional and European embedded value",
      exhibits: ["traditional", "traditional_movement"],
    },
    "Solvency II": { title: "Solvency II", exhibits: ["solvency2"] },
    IFRS: { title: "Reconciliation to IFRS", exhibits: ["ifrs"] },
    "Balance sheet": {
      title: "The balance-sheet presentation",
      exhibits: ["balance_sheet"],
      ...onRequest("balance_sheet"),
    },
    Earnings: {
      title: "Earnings, returns and their timing",
      exhibits: ["gross_earnings", "returns", "distributable_earnings"],
      ...onRequest("earnings"),
    },
  };
}

function sheetsOf(movement: McevMovement): OwnSheet[] {
  const { close, runs, result } = movement;
  const { segments, group } = result;
  const hasCash =
    segments.some(({ cash }) => cash.length) ||
    close.segments.some((one) => listsOf(one).capitalFlows.length);
  return [
    {
      name: "Group",
      after: "Movement",
      isShown: Boolean(group),
      write: (sheet, { unit, total }) => writeGroupSheet(sheet, movement, unit, group!, total),
    },
    {
      name: "Breakdown",
      after: "Currency",
      isShown: segments.some((segment) => shownBreakdowns(segment).length),
      write: (sheet, written) => writeBreakdownSheet(sheet, movement, written.unit, written.segments),
    },
    {
      name: "Cash flows",
      after: "Currency",
      isShown: hasCash,
      write: (sheet) => writeCashSheet(sheet, movement),
    },
    {
      name: "Assumptions",
      after: "the exhibits",
      isShown: Boolean(runs),
      write: (sheet) => writeAssumptionsSheet(sheet, movement, runs!),
    },
    {
      name: "Policies",
      after: "Checks",
      isShown: segments.some(({ rollForward }) => rollForward),
      write: (sheet) => writePoliciesSheet(sheet, movement),
    },
  ];
}

function writeOrderFree({ sheet, unit }: Grid, { name, steps }: SegmentMovement, written: WrittenRows): void {
  if (!steps.some((step) => step.shapley)) return;
  sheet.section(`${name}: assumption changes over all their orders, in MCEV (not part of the template)`);
  sheet.add(["", "", "", ...["Sequential", "Order-free", "Least", "Greatest"].map(right)], "strong");
  for (const { id, label, figures, shapley, shapleyRange } of steps) {
    if (!shapley || !shapleyRange) continue;
    const others = [shapley.mcev, shapleyRange.min, shapleyRange.max].map((amount) =>
      amountCell(amount, unit),
    );
    const sequential = amountCell(figures.mcev, unit, written.step(id, "mcev"));
    sheet.add([{ value: label, indent: 2 }, { value: id, look: "note" }, "", sequential, ...others], "ruled");
  }
}

export function workbookExtras(movement: McevMovement): WorkbookExtras {
  const { segments, group } = movement.result;
  const { new_business: when, review, classify } = movement.close.options;
  const note = `Modelled new business is valued at ${when === "point_of_sale" ? "the point of sale, on the opening" : `the closing date on the ${when}`} basis.`;
  return {
    totalTitle: group && `${MCEV.title} of covered business`,
    note: (some) => (some.some((index) => segments[index]!.rollForward) ? note : undefined),
    belowSteps: (grid, index, written) => writeOrderFree(grid, segments[index]!, written),
    sheets: sheetsOf(movement),
    pages: pagesOf(movement),
    settings: (common) => [
      ["New business", `on the ${when} basis`],
      ["Review limit for data", `${formatPercent(review.data)} of a segment's opening MCEV`],
      ["Review limit for variances", `${formatPercent(review.variance)} of a segment's opening MCEV`],
      ...common,
      ...Object.keys(classify)
        .sort()
        .map((step): Setting => [`Line for ${step}`, rowIn(MCEV, classify[step]!).label]),
    ],
  };
}
