// Draws any template as a table of the walkthrough.
import { figureAt } from "../../movement/exhibit.js";
import { type RowFigures, type TableFigures, balanceOf, mainFigure } from "../../movement/figures.js";
import type { Statement } from "../../movement/statement.js";
import { type Template, type TemplateRow, bodyRows, kindAt, rowIn } from "../../movement/template.js";
import { exhibitHeading, shownFigure } from "../json.js";
import { shownColumns } from "../movement.js";
import { type Content, type Html, markup } from "./html.js";
import { type Row, amount, table } from "./tables.js";

/** Anchors are made of numbers and a template's ids, never of a user's text. */
export const lineAnchor = (scope: string, line: string): string => `${scope}-${line}`;

/** With a `scope`, each figure is a link to what it is made of. */
export function templateTable(
  caption: string,
  template: Template,
  lines: TableFigures,
  scope?: string,
): Html {
  const columns =
    template.use === "movement"
      ? shownColumns(template, balanceOf(template, lines, "opening"))
      : template.columns;
  const rows = bodyRows(template).map((row): Row => {
    // The keyboard stops once on a row, at its label.
    const linked = (content: Content, isStop: boolean): Content =>
      scope
        ? markup`<a href="#${lineAnchor(scope, row.id)}"${!isStop && markup` tabindex="-1"`}>${content}</a>`
        : content;
    const cells = columns.map((column) => {
      const [figure, kind] = [figureAt({ lines }, row.id, column.id), kindAt(row, column)];
      return linked(kind === "amount" ? amount(figure) : figure && shownFigure(figure, kind), false);
    });
    const label = [linked(row.label, true), row.note && markup` <span class="muted">${row.note}</span>`];
    return { label, cells, isTotal: row.role === "opening" || Boolean(row.sums) };
  });
  const drawn = table(caption, ["", ...columns.map(({ label }) => label)], rows);
  return scope ? markup`<div class="template">${drawn}</div>` : drawn;
}

export function figuresTable(
  caption: string,
  template: Template,
  rows: readonly { label: Content; figures: RowFigures; isTotal?: boolean }[],
): Html {
  const columns = shownColumns(template, rows.at(-1)!.figures);
  return table(
    caption,
    ["", ...columns.map(({ label }) => label)],
    rows.map((row) => ({ ...row, cells: columns.map(({ id }) => amount(row.figures[id])) })),
  );
}

/** A panel for each row. A subtotal's panel lists its parts, and the caller fills the others. */
export function linePanels(
  template: Template,
  lines: TableFigures,
  scope: string,
  contentOf: (row: TemplateRow) => Content,
): Html[] {
  return bodyRows(template).map((row) => {
    const parts = row.sums && [
      ...row.sums.map((part) => ({
        label: markup`<a href="#${lineAnchor(scope, part)}">${rowIn(template, part).label}</a>`,
        figures: lines[part]!,
      })),
      { label: row.label, figures: lines[row.id]!, isTotal: true },
    ];
    return markup`<details class="line${parts && " subtotal"}" id="${lineAnchor(scope, row.id)}">
      <summary><span>${row.label}</span>${amount(mainFigure(template, lines[row.id]!))}</summary>
      ${parts ? figuresTable("The lines that it adds", template, parts) : contentOf(row)}
    </details>`;
  });
}

export function exhibitDetails({ template, segment, currency, lines }: Statement): Html {
  const heading = exhibitHeading(template.title, segment, currency);
  return markup`<details class="step"><summary><span>${heading}</span></summary>
    ${templateTable(heading, template, lines)}${template.note && markup`<p class="muted">${template.note}</p>`}</details>`;
}
