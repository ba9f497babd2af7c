import { formatCount } from "../../core/money.js";
import { EXCEL } from "./limits.js";

/** The characters that XML 1.0 forbids. With the flag u, a surrogate matches only where it stands alone. */
// eslint-disable-next-line no-control-regex
export const NOT_IN_XML: RegExp = /[\0-\x08\v\f\x0E-\x1F\uFFFE\uFFFF\p{Cs}]/gu;

const escaped = (character: string): string =>
  `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;

/**
 * Text that a spreadsheet shows just as it was typed: _x0041_ would otherwise be read as the letter A, and exceljs
 * would drop a control character.
 */
export function asText(text: string): string {
  return text
    .replace(/_(?=x[0-9a-f]{1,4}(?:_|(?![\t\n])\p{Cc}))|(?![\t\n])\p{Cc}/giu, escaped)
    .replace(NOT_IN_XML, "\uFFFD");
}

/** A text's rough width in digits, which is how a column is measured. */
function textWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (character > "\u2E7F") width += 2;
    else if (/[A-Zmw%@]/.test(character)) width += 1.25;
    else width += /[ .,:;'ijltfr()]/.test(character) ? 0.6 : 1;
  }
  return width;
}

/** The lines that wrapped text takes. A spreadsheet does not fit the height of a merged cell by itself. */
export function linesNeeded(text: string, columnWidth: number): number {
  const room = columnWidth - 1;
  let lines = 0;
  for (const paragraph of text.split("\n")) {
    let used = 0;
    lines++;
    for (const word of paragraph.split(" ")) {
      const width = textWidth(word);
      if (used > 0 && used + width > room) [lines, used] = [lines + 1, 0];
      lines += Math.floor(width / room);
      used += (width % room) + 0.6;
    }
  }
  return lines;
}

const HEADING_LINES = 4;

/** A column's width at which a name takes only a few lines, or else `least`. A tall frozen heading would fill the screen. */
export function widthFor(name: string, least: number): number {
  return Math.max(least, Math.ceil(textWidth(name) / HEADING_LINES));
}

/** Excel limits a row's height to about this many lines. */
const MOST_LINES = 24;

/** Text cut between words into pieces that each fit one row. */
export function inRows(text: string, columnWidth: number): string[] {
  const rows = [""];
  for (const word of text.match(/\S{1,500}\s?|\s/gu) ?? []) {
    if (linesNeeded(rows.at(-1) + word, columnWidth) > MOST_LINES) rows.push("");
    rows[rows.length - 1] += word;
  }
  return rows;
}

/** Leaves room in a cell for the words that say it was cut. */
const LONGEST_KEPT = EXCEL.cellCharacters - 100;

/** As much of a text as one cell can hold, after words that say so where that is not all of it. */
export function fittedToCell(text: string): string {
  if (text.length <= EXCEL.cellLineFeeds) return text;
  const lines = text.split("\n");
  const joined = lines.length - 1 > EXCEL.cellLineFeeds ? lines.join(" ") : text;
  if (joined.length <= EXCEL.cellCharacters) return joined;
  const start = joined.slice(0, LONGEST_KEPT).replace(/\p{Cs}$/u, "");
  return `[Cut short: a cell cannot hold all ${formatCount(text.length)} characters.] ${start}…`;
}
