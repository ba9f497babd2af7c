import { type Exhibit, kindAt } from "../../movement/exhibit.js";
import { exhibitHeading, shownFigure } from "../exhibits.js";
import { type Content, markup } from "./html.js";
import { amount, table } from "./tables.js";

function exhibitDetails({ title, subject, currency, columns, rows, note }: Exhibit): Content {
  const heading = exhibitHeading(title, subject, currency);
  const lines = rows.map((row) => ({
    label: markup`${row.label}${row.note && markup` <span class="muted">${row.note}</span>`}`,
    isTotal: Boolean(row.sums),
    cells: columns.map((column) => {
      const [figure, kind] = [row.figures[column.id], kindAt(row, column)];
      return kind === "amount" ? amount(figure) : figure && shownFigure(figure, kind);
    }),
  }));
  return markup`<details class="step"><summary><span>${heading}</span></summary>
    ${table(heading, ["", ...columns.map(({ label }) => label)], lines)}${note && markup`<p class="muted">${note}</p>`}</details>`;
}

export function exhibitsSection(exhibits: readonly Exhibit[]): Content {
  return (
    exhibits.length > 0 &&
    markup`<section id="exhibits"><h2>Beside the movement</h2>${exhibits.map(exhibitDetails)}</section>`
  );
}
