import type { SourceFile } from "../../core/provenance.js";
import { addFigures, balanceOf, isNilRow, mainFigure } from "../../movement/figures.js";
import type { SegmentTable } from "../../movement/result.js";
import { type Template, mainColumn } from "../../movement/template.js";
import { type Content, type Html, markup } from "./html.js";
import { type Row, amount, table } from "./tables.js";

export interface StepSource extends SourceFile {
  readonly of: "opening run" | "closing run" | "close";
}

export function sourcesTable(caption: string, sources: readonly StepSource[]): Html {
  return table(
    caption,
    ["File", "Of the", "SHA-256"],
    sources.map(({ path, of, sha256 }) => ({ label: path, cells: [of, markup`<code>${sha256}</code>`] })),
    "text",
  );
}

/** What a basis may add to the panel of a step. */
export interface StepExtras {
  readonly formula?: string | undefined;
  /** What the step changed, which is shown before its figures. */
  readonly changes?: Content;
  /** Further rows of the table of the segment before and after the step. */
  readonly balances?: readonly Row[];
  readonly workings?: Content;
  readonly sources: readonly StepSource[];
}

/** Every step is a difference of two states, so each state is the opening one with the steps before it. */
function states(
  template: Template,
  { lines, steps }: SegmentTable,
  index: number,
  more: readonly Row[],
): Html {
  const before = addFigures([
    balanceOf(template, lines, "opening"),
    ...steps.slice(0, index).map(({ figures }) => figures),
  ]);
  const sides = [before, steps[index]!.figures, addFigures([before, steps[index]!.figures])];
  const rows = template.columns
    .filter(({ id }) => before[id])
    .map(({ id, label }) => ({
      label,
      cells: sides.map((side) => amount(side[id])),
      isTotal: id === mainColumn(template).id,
    }));
  return table("The segment before and after", ["", "Before", "This step", "After"], [...rows, ...more]);
}

export function stepDetails(
  template: Template,
  segment: SegmentTable,
  index: number,
  anchor: string,
  extras: StepExtras,
): Html {
  const { id, label, figures, commentary } = segment.steps[index]!;
  return markup`<details class="step${isNilRow(figures) && " nil"}" id="${anchor}">
    <summary><span>${label} <code>${id}</code></span>${amount(mainFigure(template, figures))}</summary>
    <p>Step ${index + 1} of ${segment.steps.length}. ${extras.formula}</p>
    ${commentary && markup`<blockquote><strong>Commentary.</strong> ${commentary}</blockquote>`}
    ${extras.changes}${states(template, segment, index, extras.balances ?? [])}${extras.workings}
    <div class="sources">${sourcesTable("Source files", extras.sources)}</div>
  </details>`;
}
