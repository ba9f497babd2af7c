import { type Figures, TEMPLATE_COLUMNS, addFigures, columnsOf } from "../../../../movement/figures.js";
import { type Decimal, sum } from "../../../../core/money.js";
import type { StepMovement } from "../../../../movement/result.js";
import type { Movement } from "../../../../report/movement.js";
import { type StepSource, formulaOf, sourcesOf } from "../step-facts.js";
import { type SegmentFacts, changesOf } from "./changes.js";
import { type Content, type Html, markup } from "../../../../report/walkthrough/html.js";
import { type Row, amount, amounts, headingsOf, table } from "../../../../report/walkthrough/tables.js";

export function sourcesTable(caption: string, sources: readonly StepSource[]): Html {
  return table(
    caption,
    ["File", "Of the", "SHA-256"],
    sources.map(({ path, of, sha256 }) => ({ label: path, cells: [of, markup`<code>${sha256}</code>`] })),
    "text",
  );
}

/** Every step is a difference of two states, so each state is the opening one with the steps before it. */
function states({ segment: { lines, steps, openingReserve } }: SegmentFacts, step: StepMovement): Html {
  const earlier = steps.slice(0, steps.indexOf(step));
  const before = addFigures([lines.opening, ...earlier.map(({ figures }) => figures)]);
  const sides: Figures[] = [before, step.figures, addFigures([before, step.figures])];
  const columns = columnsOf(before);
  const rows: Row[] = columns.map((column, index) => ({
    label: headingsOf(columns)[index],
    cells: sides.map((side) => amount(side[column])),
    isTotal: column === "mcev",
  }));
  if (openingReserve && step.reserveChange) {
    const reserve: Decimal = sum([openingReserve, ...earlier.map(({ reserveChange }) => reserveChange!)]);
    rows.push({
      label: "Reserve",
      cells: [reserve, step.reserveChange, reserve.plus(step.reserveChange)].map(amount),
    });
  }
  return table("The segment before and after", ["", "Before", "This step", "After"], rows);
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
  return table("The leading policies", ["Policy", ...headingsOf(TEMPLATE_COLUMNS)], rows);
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

export function stepDetails(
  movement: Movement,
  facts: SegmentFacts,
  step: StepMovement,
  anchor: string,
): Html {
  const { settings, segment } = facts;
  const isNil = Object.values(step.figures).every((figure) => figure.isZero());
  return markup`<details class="step${isNil && " nil"}" id="${anchor}">
    <summary><span>${step.label} <code>${step.id}</code></span>${amount(step.figures.mcev)}</summary>
    <p>Step ${segment.steps.indexOf(step) + 1} of ${segment.steps.length}. ${formulaOf(settings, step)}</p>
    ${step.commentary && markup`<blockquote><strong>Commentary.</strong> ${step.commentary}</blockquote>`}
    ${changesOf(facts, step)}${states(facts, step)}${orderFree(step)}${leadingPolicies(step)}
    <div class="sources">${sourcesTable("Source files", sourcesOf(movement, settings, step))}</div>
    </details>`;
}
