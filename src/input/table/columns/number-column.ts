// What is known of one column of numbers: its form, its unit and its running totals.
import { type Exact, ExactSums, FLOAT_DIGITS } from "../../../core/exact.js";
import type { Decimal } from "../../../core/money.js";
import { quote } from "../../problems.js";
import { factorValue } from "../../values/numbers.js";
import { type Quantity, type Unit, factorIn, unitInProse, unitOfColumn } from "../../values/units.js";
import { Fault, type Range } from "../../values/values.js";
import type { Display } from "../grid.js";
import type { ScaleSetting } from "../shape.js";
import type { NumberForm } from "./forms.js";

const [PLAIN, WEIGHTED] = [0, 1];

const isPowerOfTen = (value: Decimal): boolean => /^1e/.test(value.toExponential());

export class NumberColumn {
  /** Whether figures stand as they are written, with no unit or scale to consider. */
  isAsWritten: boolean;
  /** The sum of the figures as printed, to check a totals row by. */
  sum = 0;
  /** The range of the last figure that did not carry its own unit, as 2.5% does. */
  bare: Range | undefined;
  /** A stated unit that the scale contradicts. */
  contradicted: Unit | undefined;
  #heading = "";
  #ownUnit = "";
  readonly #statements: string[] = [];
  #stated: { unit: Unit | undefined } | undefined;
  #display: Display | undefined;
  #isAsStored = false;
  #isCompared = false;
  #shown: { display: Display; unit: Unit | undefined } | undefined;
  #last: Exact = 0;
  readonly #exact = new ExactSums();

  constructor(
    private readonly column: string,
    readonly form: NumberForm,
    readonly scale: Decimal | undefined,
    readonly traits: { isAmount: boolean; isSummed: boolean; scaleSetting: ScaleSetting | undefined },
  ) {
    this.isAsWritten = !scale;
  }

  /** A heading that the user has mapped, such as monthly_premium, may hold a unit among its words. */
  noteHeading(heading: string): void {
    this.#heading = heading;
    this.#reconsider();
  }

  /** Notes a unit from the heading's brackets, or from a row of units. */
  noteUnit(unit: string): void {
    this.#ownUnit = [this.#ownUnit, unit].filter(Boolean).join(" ");
    this.#reconsider();
  }

  /** Notes a title or a note that states a unit, which may be that of other columns. */
  noteStatement(text: string): void {
    this.#statements.push(text);
    this.#reconsider();
  }

  /** What to multiply a figure by, if anything, or else the doubt that a setting must settle. */
  multiplier(value: number, range: Range, display: Display | undefined): Decimal | Fault | undefined {
    [this.bare, this.#display] = [range, display];
    if (this.isAsWritten && !display) return undefined;
    const quantity = this.#quantity(range);
    const stated = this.#statedUnit(quantity) ?? this.#unitShown(display, quantity);
    const shownIn = (display?.shownIn === 0.01) === (quantity === "rate") ? (display?.shownIn ?? 1) : 1;
    const isShownScale = shownIn !== 1 && this.scale?.abs().eq(shownIn);

    // The workbook stores the whole figure, so a unit or a scale that describes what it shows is already applied.
    if (shownIn < 1 ? stated || Math.abs(value) < 1 : shownIn > 1 && Number(stated?.factor) === shownIn) {
      this.#isAsStored ||= Boolean(stated ?? isShownScale);
      return isShownScale ? this.scale!.div(shownIn) : this.scale;
    }
    if (shownIn > 1 && isShownScale && !stated) {
      return new Fault(
        `is stored whole, as ${value}, and only shown divided by ${shownIn}. Leave out ${this.#setting(String(shownIn))}. If the stored figures do need it, name the unit that is shown in a title`,
      );
    }
    const isPartlyShown = stated?.factor && shownIn > 1 && Number(stated.factor) > shownIn;
    return this.#settled(
      isPartlyShown ? { ...stated, factor: String(Number(stated.factor) / shownIn) } : stated,
    );
  }

  /** The doubt that a note raises, once the figures above the note have been read. */
  lateDoubt(): Fault | undefined {
    const multiplier = this.bare && this.multiplier(0, this.bare, this.#display);
    return multiplier instanceof Fault ? multiplier : undefined;
  }

  /** The unit that some text states for this column, if no scale or number format has dealt with one. */
  openUnitIn(text: string): Unit | undefined {
    if (!this.bare || this.scale || (this.#display?.shownIn ?? 1) !== 1) return undefined;
    return this.#unitIn(text, this.#quantity(this.bare));
  }

  advice({ factor }: Unit): string {
    if (!factor)
      return `Say what to multiply it by under scale, or give ${this.#setting("1")} to read it as it stands`;
    if (this.traits.scaleSetting)
      return `Say how many currency units that is, as in ${this.#setting(factor)}`;
    return `Say what to multiply it by, as in ${this.#setting(factor)}, or give 1 if the unit is not this column's`;
  }

  /** Adds a value, as it was taken, to the control total. */
  take(value: Exact): void {
    if (!this.traits.isSummed) return;
    this.#last = typeof value === "string" && value.length <= FLOAT_DIGITS ? Number(value) : value;
    this.#exact.add(PLAIN, 1, this.#last);
  }

  /** Adds the row's value times the row's count to the weighted total. */
  addWeighted(count: NumberColumn): void {
    this.#exact.add(WEIGHTED, count.#last, this.#last);
    this.#last = 0;
  }

  total(isWeighted: boolean = false): string {
    return this.#exact.decimal(isWeighted ? WEIGHTED : PLAIN).toFixed();
  }

  notes(): string[] {
    const scale = this.scale && `times ${this.scale.toSignificantDigits(12).toFixed()}`;
    const taken = this.#isAsStored ? "as stored, since the number format applies the unit" : scale;
    return [...(taken ? [taken] : []), ...this.form.notes()];
  }

  #setting(factor: string): string {
    return this.traits.scaleSetting?.(factor) ?? `scale: {${this.column}: ${factor}}`;
  }

  #settled(stated: Unit | undefined): Decimal | Fault | undefined {
    const { scale } = this;
    if (!scale) return stated && new Fault(`is said to be in ${quote(stated.text)}. ${this.advice(stated)}`);
    if (stated?.factor && !scale.eq(1) && !this.contradicted && !this.#isCompared) {
      const ratio = scale.abs().div(factorValue(stated.factor));
      // A scale may also turn monthly figures to yearly ones, which no power of ten does.
      if (!ratio.eq(1) && (isPowerOfTen(ratio) || ratio.lt(0.05) || ratio.gt(60))) this.contradicted = stated;
      this.#isCompared = true;
    }
    return scale;
  }

  #quantity(range: Range): Quantity {
    if (range.ratio) return "rate";
    return this.traits.isAmount || this.column === "count" ? "amount" : "time";
  }

  #unitIn(text: string, quantity: Quantity): Unit | undefined {
    const isOfCounts = /\b(counts?|numbers? of)\b/i.test(text.replace(/\bexcept\b.*/i, ""));
    return this.column !== "count" || isOfCounts ? unitInProse(text, quantity) : undefined;
  }

  #unitFor(quantity: Quantity): Unit | undefined {
    const factor = this.#heading && factorIn(this.#heading, this.column, quantity);
    const own = this.#ownUnit ? unitOfColumn(this.#ownUnit, this.column, quantity) : undefined;
    if (factor && factor !== "1") return { text: this.#heading, factor };
    return own ?? this.#statements.map((text) => this.#unitIn(text, quantity)).find(Boolean);
  }

  #statedUnit(quantity: Quantity): Unit | undefined {
    return (this.#stated ??= { unit: this.#unitFor(quantity) }).unit;
  }

  #unitShown(display: Display | undefined, quantity: Quantity): Unit | undefined {
    if (!display?.unit) return undefined;
    if (this.#shown?.display !== display)
      this.#shown = { display, unit: unitOfColumn(display.unit, this.column, quantity) };
    return this.#shown.unit;
  }

  /** Only a cell's range says whether the column is a rate, so both cases are tried here. */
  #reconsider(): void {
    [this.#stated, this.#isCompared] = [undefined, false];
    const asRate = !this.traits.isAmount && this.#unitFor("rate")?.factor;
    this.isAsWritten = !this.scale && !asRate && !this.#unitFor(this.#quantity({ min: 0, max: 0 }));
  }
}
