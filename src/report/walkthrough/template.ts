// The sixteen lines. Each figure is a link to what it is made of.
import { type Figures, TEMPLATE_COLUMNS } from "../../movement/figures.js";
import type { Lines } from "../../movement/result.js";
import { LINES, LINE_WORDING, type LineId, SUBTOTALS, isMovement, isSubtotal } from "../../movement/template.js";
import { type Content, type Html, markup } from "./html.js";
import { type Row, amount, amounts, headingsOf, table } from "./tables.js";

const shownColumns = (figures: Figures) => TEMPLATE_COLUMNS.filter((column) => figures[column]);

/** Anchors are made of numbers and line ids, never of a user's text. */
export const lineAnchor = (scope: string, line: LineId): string => `${scope}-${line}`;

export function templateTable(caption: string, lines: Lines, scope: string): Html {
  const columns = shownColumns(lines.opening);
  const rows = LINES.map((line): Row => {
    const href = `#${lineAnchor(scope, line)}`;
    return {
      label: markup`<a href="${href}">${LINE_WORDING[line]}</a>`,
      // The keyboard stops once on a row, at its label.
      cells: columns.map(
        (column) => markup`<a href="${href}" tabindex="-1">${amount(lines[line][column])}</a>`,
      ),
      isTotal: !isMovement(line),
    };
  });
  return markup`<div class="template">${table(caption, ["", ...headingsOf(columns)], rows)}</div>`;
}

export function figuresTable(
  caption: string,
  rows: readonly { label: Content; figures: Figures; isTotal?: boolean }[],
): Html {
  const columns = shownColumns(rows.at(-1)!.figures);
  return table(
    caption,
    ["", ...headingsOf(columns)],
    rows.map((row) => ({ ...row, cells: amounts(row.figures, columns) })),
  );
}

/** A panel for each line. A subtotal's lists its parts, and the caller fills the others. */
export function linePanels(lines: Lines, scope: string, contentOf: (line: LineId) => Content): Html[] {
  return LINES.map((line) => {
    const parts = isSubtotal(line) && [
      ...SUBTOTALS[line].map((part) => ({
        label: markup`<a href="#${lineAnchor(scope, part)}">${LINE_WORDING[part]}</a>`,
        figures: lines[part],
      })),
      { label: LINE_WORDING[line], figures: lines[line], isTotal: true },
    ];
    return markup`<details class="line${parts && " subtotal"}" id="${lineAnchor(scope, line)}">
      <summary><span>${LINE_WORDING[line]}</span>${amount(lines[line].mcev)}</summary>
      ${parts ? figuresTable("The lines that it adds", parts) : contentOf(line)}
      </details>`;
  });
}
