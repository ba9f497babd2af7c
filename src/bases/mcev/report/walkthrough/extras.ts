// What MCEV adds to the walkthrough that every basis has.
import { formatCount, sum } from "../../../../core/money.js";
import { versionedName } from "../../../../core/provenance.js";
import { recordOf } from "../../../../core/records.js";
import type { CloseSegment } from "../../../../movement/close.js";
import type { RowFigures } from "../../../../movement/figures.js";
import { type TemplateRow, bodyRows, columnsLabelled } from "../../../../movement/template.js";
import type { Movement } from "../../../../report/movement.js";
import { capitalised } from "../../../../report/status.js";
import { shownAmount } from "../../../../report/units.js";
import { experienceChart, runOffChart } from "../../../../report/walkthrough/charts.js";
import { type Content, type Html, markup } from "../../../../report/walkthrough/html.js";
import { type Row, amount, amounts, table } from "../../../../report/walkthrough/tables.js";
import { templateTable } from "../../../../report/walkthrough/template.js";
import type { WalkthroughExtras } from "../../../../report/walkthrough/walkthrough.js";
import { GROUP_MCEV, type GroupMovement, businessAmount } from "../../group.js";
import type { McevMovement, SegmentMovement, StepMovement } from "../../result.js";
import { COLUMN_WORDING, type Figures, TEMPLATE_COLUMNS } from "../../template.js";
import { compareAssumptions } from "../assumptions.js";
import { formulaOf, sourcesOf } from "../step-facts.js";
import { changesOf } from "./changes.js";

function experience({ exits, cash, currency }: SegmentMovement): Content {
  const expenses = cash.find(({ item }) => item === "expenses");
  if (!expenses) return undefined;
  return markup`<div class="three">
    ${exits.map(({ cause, expected, actual }) => experienceChart(capitalised(cause), expected, actual, (count) => formatCount(count.toDecimalPlaces(1))))}
    ${experienceChart(`Expenses, ${currency}`, expenses.expected, expenses.actual, (value) => shownAmount(value, "units"))}
    </div>`;
}

function leadingPolicies({ drivers, figures }: StepMovement): Content {
  if (!drivers?.policies.length) return undefined;
  const row = (label: string, part: Figures, isTotal?: boolean): Row => ({
    label,
    cells: amounts(part, TEMPLATE_COLUMNS),
    isTotal,
  });
  const rows = [
    ...drivers.policies.map(({ id, figures }) => row(id, figures)),
    row("Other policies, and rounding", drivers.others),
    row("Cash", drivers.cash),
    row("This step", figures, true),
  ];
  return table(
    "The leading policies",
    ["Policy", ...TEMPLATE_COLUMNS.map((column) => COLUMN_WORDING[column])],
    rows,
  );
}

function orderFree({ figures, shapley, shapleyRange }: StepMovement): Content {
  if (!shapley || !shapleyRange) return undefined;
  const cells = [figures.mcev, shapley.mcev, shapleyRange.min, shapleyRange.max].map(amount);
  return table(
    "Over all orders of the four assumption steps",
    ["", "Sequential", "Order-free", "Least", "Greatest"],
    [{ label: "MCEV", cells }],
  );
}

function reserveRows({ steps, openingReserve }: SegmentMovement, index: number): Row[] {
  const { reserveChange } = steps[index]!;
  if (!openingReserve || !reserveChange) return [];
  const before = sum([openingReserve, ...steps.slice(0, index).map((step) => step.reserveChange!)]);
  return [{ label: "Reserve", cells: [before, reserveChange, before.plus(reserveChange)].map(amount) }];
}

function groupTable({ lines, businesses }: GroupMovement, currency: string): Html {
  const exchange: TemplateRow = {
    id: "exchange_variance",
    role: "figure",
    label: "Foreign exchange variance, within the closing adjustments",
  };
  const rows = [...bodyRows(GROUP_MCEV), exchange];
  const names = Object.fromEntries(businesses.map(({ name }, index) => [`business ${index}`, name]));
  const across = (row: string): RowFigures => ({
    ...lines[row],
    ...Object.fromEntries(businesses.map((one, index) => [`business ${index}`, businessAmount(one, row)])),
  });
  return templateTable(
    `Group MCEV in ${currency}, with non-covered business at IFRS net assets`,
    { ...GROUP_MCEV, rows, columns: columnsLabelled({ covered: "Covered", ...names, total: "Group" }) },
    recordOf(
      rows.map(({ id }) => id),
      across,
    ),
  );
}

function openingOf({ provenance }: Movement, { kind, presence }: CloseSegment): string {
  if (kind === "reported") return "As the table reports it.";
  return presence === "acquired"
    ? "Nil, as it was acquired within the period."
    : `The value of the run ${versionedName(provenance.opening!)}.`;
}

export function walkthroughExtras(movement: McevMovement): WalkthroughExtras {
  const { close, runs, result } = movement;
  const compared = runs ? compareAssumptions(runs.opening, runs.closing) : [];
  return {
    belowTotal: result.group && groupTable(result.group, close.currency),
    segment(index) {
      const [segment, settings] = [result.segments[index]!, close.segments[index]!];
      const { name, currency, steps, runOff } = segment;
      const facts = {
        settings,
        segment,
        assumptions: compared.filter(({ segments }) => segments.includes(name)),
      };
      return {
        description: `A ${settings.kind} segment, in ${currency}${settings.presence === "continuing" ? "" : `, ${settings.presence} within the period`}.`,
        opening: openingOf(movement, settings),
        charts: [experience(segment), runOff.length > 0 && runOffChart(runOff, currency)],
        step: (place) => ({
          formula: formulaOf(settings, steps[place]!),
          changes: changesOf(facts, steps[place]!),
          balances: reserveRows(segment, place),
          workings: [orderFree(steps[place]!), leadingPolicies(steps[place]!)],
          sources: sourcesOf(movement, settings, steps[place]!),
        }),
      };
    },
  };
}
