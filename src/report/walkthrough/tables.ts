import type { Decimal } from "../../core/money.js";
import type { RowFigures } from "../../movement/figures.js";
import { shownAmount } from "../units.js";
import { type Content, type Html, markup } from "./html.js";

export interface Row {
  readonly label: Content;
  readonly cells: readonly Content[];
  readonly isTotal?: boolean | undefined;
}

export function amount(value: Decimal | undefined): Html {
  return markup`<span class="${value?.lt(0) ? "negative" : "amount"}">${value && shownAmount(value, "cents")}</span>`;
}

export const amounts = (figures: RowFigures, columns: readonly string[]): Html[] =>
  columns.map((column) => amount(figures[column]));

/**
 * On a narrow screen, three or four figures go beneath their label. A wider table scrolls within its own box, and
 * takes the focus so that a keyboard can scroll it.
 */
export function table(
  caption: string,
  headings: readonly Content[],
  rows: readonly Row[],
  look: "figures" | "text" = "figures",
): Html {
  const [corner, ...others] = headings;
  const stacks = look === "figures" && [3, 4].includes(others.length);
  return markup`<div class="scroll" role="group" aria-label="${caption}" tabindex="0"><table class="${look}${stacks && " stacks"}">
    <caption>${caption}</caption>
    <thead><tr><th scope="col">${corner}</th>${others.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
    <tbody>${rows.map(({ label, cells, isTotal }) => markup`<tr${isTotal && markup` class="total"`}><th scope="row">${label}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</tbody>
    </table></div>`;
}
