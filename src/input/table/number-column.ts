// What is known of one column of numbers: its form, its unit and its running totals.
import { ExactSums, FLOAT_DIGITS } from "../../model/exact.js";
import type { Decimal } from "../../model/money.js";
import type { NumberForm } from "./forms.js";

export class NumberColumn {
  /** A stated unit in which the figures may not mean what they say. */
  unit: string | undefined;
  /** Of the figures as printed, to tell a totals row that has no label. */
  sum = 0;
  readonly #exact = new ExactSums();

  constructor(
    readonly form: NumberForm,
    readonly scale: Decimal | undefined,
    /** Whether the column has a control total. */
    readonly isSummed: boolean,
  ) {}

  /** Adds a value, as it was taken, to the control total. */
  take(value: number | string): void {
    if (!this.isSummed) return;
    this.#exact.add(0, 1, typeof value === "string" && value.length <= FLOAT_DIGITS ? Number(value) : value);
  }

  total(): string {
    return this.#exact.decimal(0).toFixed();
  }

  notes(): string[] {
    return [...(this.scale ? [`times ${this.scale.toFixed()}`] : []), ...this.form.notes()];
  }
}
