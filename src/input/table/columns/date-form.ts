// The form of one column of dates: the order of day and month, and what a bare number of days counts from.
import { type IsoDate, isDate } from "../../../core/calendar.js";
import {
  type DateOrder,
  EPOCHS,
  type Epoch,
  isEpoch,
  monthDate,
  plainDate,
  serialDate,
} from "../../values/dates.js";
import { quote } from "../../problems.js";
import { ColumnForm } from "./forms.js";
import { type Cell, type Grid, textOf } from "../grid.js";
import type { TableSource } from "../source.js";

/** A date such as 24-01-31 may start with its year. With slashes or points that form is too rare to allow for. */
const MAY_START_WITH_YEAR = /^\d\d-\d\d?-\d\d?(?!\d)/;

/** An ISO date reads the same in every order. Every cell is tested, so no regular expression is used. */
const hasIsoShape = (cell: Cell): boolean =>
  typeof cell === "string" && cell.length === 10 && cell[4] === "-" && cell[7] === "-";

const SERIAL = /^\d{5}([.,]\d+)?$/;
const DAY_AND_MONTH = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?\d{2,4}\b/;

const swapped = (date: IsoDate): IsoDate => `${date.slice(0, 5)}${date.slice(8)}-${date.slice(5, 7)}`;
const canSwap = (date: IsoDate): boolean => date.slice(8) <= "12";

export class DateForm extends ColumnForm<DateOrder> {
  readonly #seen = new Set<Cell>();
  /** A million policies have only a few thousand dates, and parsing one is slow. */
  readonly #readings = new Map<Cell, string[]>();
  readonly #epoch: Epoch;
  #latestSerial = 0;
  #hasOtherDates = false;
  #hasMonths = false;
  /** Whether the cells seen so far rule out that a spreadsheet converted only the dates that it could misread. */
  #isWhole = false;
  #leftAsText: string | undefined;
  #converted: IsoDate | undefined;
  /** A date that no spreadsheet can have swapped. */
  #afterTwelfth: IsoDate | undefined;
  /** The days of the dates that a program has interpreted, for as long as all are early in January. */
  #januaryDays: Set<string> | undefined = new Set();
  #doubt: { message: string | undefined } | undefined;

  constructor(
    private readonly source: TableSource,
    grid: Grid,
    /** The year that settles the century of a two-digit one. */
    private readonly nearYear: number | undefined,
  ) {
    const { dates } = source;
    const order = isEpoch(dates) ? undefined : (dates ?? grid.dateOrder);
    super(
      order ? [order] : ["day_first", "month_first", "year_first"],
      "Set dates: day_first, month_first or year_first",
    );
    this.#epoch = isEpoch(dates) ? dates : grid.is1904 ? "serial_1904" : "serial_1900";
  }

  override get isInDoubt(): boolean {
    return super.isInDoubt || this.doubt() !== undefined;
  }

  override observe(cell: Cell | undefined, row: number): void {
    if (cell === undefined || (this.#isWhole && hasIsoShape(cell)) || this.#seen.has(cell)) return;
    this.#seen.add(cell);
    this.#doubt = undefined;
    const text = textOf(cell);
    const [stored, [, first, second] = []] = [this.#storedDate(text), DAY_AND_MONTH.exec(text) ?? []];
    if (stored && SERIAL.test(text)) this.#latestSerial = Math.max(this.#latestSerial, parseInt(text));
    else if (stored ?? first) this.#hasOtherDates = true;
    if (stored ? !canSwap(stored) : first && Number(first) <= 12 && Number(second) <= 12)
      this.#isWhole = true;
    else if (stored && stored !== swapped(stored)) this.#converted ??= stored;
    else if (first) this.#leftAsText ??= text;
    if (stored && !canSwap(stored)) this.#afterTwelfth ??= stored;
    if (stored?.slice(5, 7) === "01" && canSwap(stored)) this.#januaryDays?.add(stored.slice(8));
    else if (stored ?? first) this.#januaryDays = undefined;
    if (!stored) super.observe(cell, row);
  }

  /** What is in doubt about the column as a whole, with the setting that settles it. */
  doubt(): string | undefined {
    return (this.#doubt ??= { message: this.#findDoubt() }).message;
  }

  /** Where every date is the first of a month, a spreadsheet can misread them all, and leaves no text to show it. */
  warning(): string | undefined {
    if ((this.#januaryDays?.size ?? 0) < 3 || this.source.swapped_dates !== undefined) return undefined;
    return "only dates from 1 to 12 January. A spreadsheet gives those when it takes the first of each month for January. If it did, set swapped_dates: true, and if not, swapped_dates: false";
  }

  #findDoubt(): string | undefined {
    if (this.source.swapped_dates && this.#afterTwelfth)
      return `has the date ${this.#afterTwelfth}, so a spreadsheet has not swapped its days and months. Leave out swapped_dates`;
    const [converted, text] = [this.#converted, this.#leftAsText];
    if (converted && text && !this.#isWhole && this.source.swapped_dates === undefined) {
      return `has dates such as ${converted}, none after the 12th, among text such as ${quote(text)}. A spreadsheet does that when it takes days for months, so the date may be ${swapped(converted)}. If so, set swapped_dates: true, and if not, swapped_dates: false`;
    }
    const serial = this.#latestSerial;
    if (!serial || this.#hasOtherDates || isEpoch(this.source.dates) || !this.nearYear) return undefined;
    const possible = (["serial_1960", "serial_1970"] as const).filter(
      (epoch) => serialDate(serial, epoch)! < `${this.nearYear! + 1}`,
    );
    if (!possible.length) return undefined;
    const readings = [...possible, this.#epoch].map(
      (epoch) => `dates: ${epoch} for ${serialDate(serial, epoch)}, as ${EPOCHS[epoch].usedBy}`,
    );
    return `has numbers of days, the latest ${serial}, and does not say from when they count. Set ${readings.join("; or ")}`;
  }

  datesIn(cell: Cell): IsoDate[] {
    let dates = this.#readings.get(cell);
    if (dates) return dates;
    const text = textOf(cell);
    const stored = this.#storedDate(text);
    dates = stored
      ? [this.source.swapped_dates && canSwap(stored) ? swapped(stored) : stored]
      : this.readings(text);
    const month = dates.length ? undefined : monthDate(text, this.nearYear);
    if (month) [dates, this.#hasMonths] = [[month], true];
    this.#readings.set(cell, dates);
    return dates;
  }

  override notes(): string[] {
    return [
      ...super.notes(),
      ...(this.#latestSerial ? [`numbers as days in the ${this.#epoch.slice(-4)} system`] : []),
      ...(this.#hasMonths ? ["a month as its first day"] : []),
      ...(this.source.swapped_dates ? ["day and month swapped back"] : []),
    ];
  }

  /** A date that a program has already interpreted, and written as a number of days or with its year first. */
  #storedDate(text: string): IsoDate | undefined {
    const isCount = SERIAL.test(text) || (EPOCHS[this.#epoch].least < 0 && /^-?\d{1,5}$/.test(text));
    if (isCount) return serialDate(Number(text.replace(",", ".")), this.#epoch);
    if (/^(?:19|20)\d\d-\d\d-\d\d$/.test(text)) return isDate(text) ? text : undefined;
    return /^\d{4}-\d\d-\d\d/.test(text) ? plainDate(text, "year_first") : undefined;
  }

  protected readIn(text: string, order: DateOrder): IsoDate | undefined {
    const isUnlikely = order === "year_first" && this.forms.length > 1 && !MAY_START_WITH_YEAR.test(text);
    return isUnlikely && /^\d\d?[-/.] ?\d/.test(text) ? undefined : plainDate(text, order, this.nearYear);
  }

  protected isRoutine(): boolean {
    return false;
  }

  /** No country writes the month first with points. */
  protected preferred(text: string): DateOrder | undefined {
    return /^\d\d?\./.test(text) ? "day_first" : undefined;
  }
}
