import type { Worksheet } from "exceljs";
import { longDate } from "../../core/calendar.js";
import type { Status } from "../../core/checks.js";
import { versionedName } from "../../core/provenance.js";
import type { Movement } from "../movement.js";
import { statusLine } from "../status.js";
import { type SupersessionNotice, supersessionNotice } from "../supersession.js";
import { UNITS, type UnitName } from "../units.js";
import { type Cell, address } from "./cells.js";
import { EXCEL, checkLimit } from "./limits.js";
import { FONT_SIZE, type Look, STATUS_COLOURS, styleOf } from "./styles.js";
import { asText, fittedToCell, linesNeeded } from "./text.js";

export type CellInput = Cell | string | undefined;

export interface Layout {
  readonly title: string;
  /** The unit of the sheet's amounts, if it has any. */
  readonly unit?: UnitName;
  /** The sheet's currency, where that is not the close's. */
  readonly currency?: string | undefined;
  /** The least width of each column, in characters. A column grows to fit its numbers, and text wraps. */
  readonly widths: readonly number[];
  /** The headings are frozen, and repeated on every printed page. A sheet of several tables has none. */
  readonly headings: readonly CellInput[];
  readonly orientation: "portrait" | "landscape";
}

/** The one currency that some segments share, or else what to say of theirs. */
export function currencyOf(segments: readonly { readonly currency: string }[]): string {
  const currencies = new Set(segments.map(({ currency }) => currency));
  return currencies.size === 1 ? segments[0]!.currency : "Currencies as headed";
}

/** What every sheet of one workbook says of itself. */
export interface SheetHeader {
  readonly subject: readonly string[];
  readonly currency?: string;
  readonly qualifier?: string | undefined;
  readonly status: Status;
  readonly verdict: string;
  readonly notice?: SupersessionNotice | undefined;
  /** The footer holds no user's text, since & starts a code there and its length is limited. */
  readonly footer: string;
}

function sheetHeaderOf({ close: { currency, period }, result, provenance }: Movement): SheetHeader {
  return {
    subject: [versionedName(provenance.close), `${longDate(period.from)} to ${longDate(period.to)}`],
    currency,
    qualifier: result.template.qualifier,
    status: result.status,
    verdict: statusLine(result),
    notice: supersessionNotice(provenance),
    footer: `mcev ${provenance.productVersion}, result ${provenance.resultHash.slice(0, 12)}`,
  };
}

const A4 = 9;
const LINE_POINTS = 13.5;
const ROW_PADDING = 2.5;
/** Widths in characters. A wider sheet prints on several pages across, since one page would be too small to read. */
const [WIDEST_ON_ONE_PAGE, PAGE_WIDTH] = [450, 200];

const SUBTITLE_ROW = 2;
const SEPARATOR = "  ·  ";
const APPROXIMATE = `Excel keeps ${EXCEL.digits} digits, so the last digits of the largest amounts here are approximate. The JSON has every cent`;

/** Writes one sheet from the top down, under the title, status and headings that every sheet has. */
export class Sheet {
  /** The number of the next row to be written. */
  next = 1;
  readonly headerRow: number;
  readonly #widths: number[];
  readonly #subtitle: string;
  #isApproximate = false;
  #pageBreaks = 0;

  constructor(
    readonly worksheet: Worksheet,
    about: Movement | SheetHeader,
    layout: Layout,
  ) {
    const { subject, status, verdict, footer, ...header } = "close" in about ? sheetHeaderOf(about) : about;
    const { title, unit, currency = header.currency ?? "", widths, headings, orientation } = layout;
    // exceljs would fail on a column past Excel's last before the workbook could be checked.
    checkLimit(`the sheet ${worksheet.name}`, widths.length, "columns", EXCEL.columns);
    this.#widths = [...widths];
    widths.forEach((width, index) => (worksheet.getColumn(index + 1).width = width));
    const amounts = unit
      ? [
          `${currency}${/^[A-Z]{3}/.test(currency) || !UNITS[unit].suffix ? "" : ", in"}${UNITS[unit].suffix}${header.qualifier ? `, ${header.qualifier}` : ""}`,
        ]
      : [];
    this.paragraph(title, "title");
    this.#subtitle = [...subject, ...amounts].join(SEPARATOR);
    this.paragraph(this.#subtitle, "muted");
    const { notice } = header;
    const isSuperseded = notice?.level === "superseded";
    // Green would say that figures which have been replaced can be relied on.
    this.#atLeast(this.paragraph(verdict, isSuperseded && status === "reconciled" ? "muted" : status), 22);
    // The notice takes the place of the blank row, so that every figure keeps its address.
    if (notice) this.#atLeast(this.paragraph(notice.lines.join("\n"), notice.level), 22);
    else this.worksheet.getRow(this.next++).height = 6;
    this.headerRow = headings.length ? this.#atLeast(this.add(headings, "header"), 20) : this.next - 1;

    worksheet.views = [{ state: "frozen", ySplit: this.headerRow, showGridLines: false }];
    if (status !== "reconciled") worksheet.properties.tabColor = STATUS_COLOURS[status];
    else if (isSuperseded) worksheet.properties.tabColor = STATUS_COLOURS.superseded;
    const across = widths.reduce((a, b) => a + b);
    worksheet.pageSetup = {
      ...worksheet.pageSetup,
      paperSize: A4,
      orientation,
      fitToPage: true,
      fitToWidth: 1,
      ...(across > WIDEST_ON_ONE_PAGE && {
        fitToWidth: Math.ceil(across / PAGE_WIDTH),
        printTitlesColumn: "A:A",
      }),
      fitToHeight: 0,
      horizontalCentered: true,
      printTitlesRow: `1:${this.headerRow}`,
      margins: { left: 0.5, right: 0.5, top: 0.6, bottom: 0.7, header: 0.3, footer: 0.3 },
    };
    worksheet.headerFooter.oddFooter = `&L&8${footer}&C&8&A&R&8Page &P of &N`;
    if (notice) worksheet.headerFooter.oddHeader = `&C&B${notice.headline}`;
  }

  get columns(): number {
    return this.#widths.length;
  }

  /** A cell of this sheet, as a formula on another refers to it. */
  reference(column: number, row: number): string {
    return `'${this.worksheet.name}'!${address(column, row)}`;
  }

  /** A cell, or the two corners of some, as a chart refers to them. */
  range(...corners: (readonly [column: number, row: number])[]): string {
    const fixed = corners.map((corner) => address(...corner).replace(/^(\D+)/, "$$$1$$"));
    return `'${this.worksheet.name}'!${fixed.join(":")}`;
  }

  /** Writes a row and returns its number. */
  add(cells: readonly CellInput[], look: Look = "plain"): number {
    const number = this.next++;
    let height = LINE_POINTS;
    let column = 1;
    for (let index = 0; column <= this.columns; index++) {
      const input = cells[index] ?? "";
      const cell = typeof input === "string" ? { value: input } : input;
      height = Math.max(height, this.#write(number, column, cell, look));
      column += cell.span ?? 1;
    }
    this.worksheet.getRow(number).height = Math.min(EXCEL.rowHeight, height + ROW_PADDING);
    return number;
  }

  /** Text across the whole sheet. */
  paragraph(text: string, look: Look = "note"): number {
    return this.add([{ value: text, span: this.columns }], look);
  }

  section(title: string): void {
    this.skip();
    this.paragraph(title, "section");
  }

  skip(): void {
    this.worksheet.getRow(this.next++).height = 9;
  }

  /** Past the number that Excel allows, tables follow one another without a new page. */
  pageBreak(): void {
    if (++this.#pageBreaks > EXCEL.pageBreaks) return;
    // By default exceljs ends a break at column 16,839, which Excel does not have.
    this.worksheet.getRow(this.next - 1).addPageBreak(1, EXCEL.columns);
  }

  #noteApproximation(): void {
    if (this.#isApproximate) return;
    this.#isApproximate = true;
    const value = this.#subtitle + SEPARATOR + APPROXIMATE;
    const height = this.#write(SUBTITLE_ROW, 1, { value, span: this.columns }, "muted");
    this.#atLeast(SUBTITLE_ROW, height + ROW_PADDING);
  }

  #atLeast(number: number, points: number): number {
    const row = this.worksheet.getRow(number);
    row.height = Math.max(row.height, points);
    return number;
  }

  /** Returns the height that the cell needs. */
  #write(row: number, column: number, cell: Cell, rowLook: Look): number {
    const { value, formula, format, shown, indent = 0, align, span = 1 } = cell;
    const target = this.worksheet.getCell(row, column);
    const isText = typeof value === "string";

    if (formula) target.value = { formula, result: value };
    else if (value !== "") target.value = isText ? asText(fittedToCell(value)) : value;
    target.style = styleOf({
      rowLook,
      look: cell.look ?? "plain",
      // As Text, a name that starts like a formula stays a name even after someone edits its cell.
      format: format ?? (isText && !formula && /^[=+\-@]/.test(value) ? "@" : undefined),
      horizontal: align ?? (isText ? "left" : "right"),
      wraps: isText,
      indent,
    });
    // mergeCells would compare each merge with all the earlier ones, which takes minutes on a long sheet.
    for (let next = 1; next < span; next++) this.worksheet.getCell(row, column + next).merge(target);
    if (cell.isApproximate) this.#noteApproximation();

    if (shown && shown.length + 3 > this.#widths[column - 1]!) {
      this.worksheet.getColumn(column).width = this.#widths[column - 1] = Math.min(
        EXCEL.columnWidth,
        shown.length + 3,
      );
    }
    if (!isText) return LINE_POINTS;
    const width = this.#widths.slice(column - 1, column - 1 + span).reduce((a, b) => a + b) - 1.5 * indent;
    const scale = target.font.size! / FONT_SIZE;
    return linesNeeded(value, width / scale) * LINE_POINTS * scale;
  }
}
