// Sums of millions of decimals, exact and so the same in any order, at nearly the speed of floats.
import { Decimal } from "./money.js";

/** An exact decimal. One of up to 15 digits is held as a float, and a longer one as text. */
export type Exact = number | string;

export const FLOAT_DIGITS = 15;

const PLACES = 4;
const UNIT = 10 ** PLACES;
const TOO_MANY_DIGITS = 10 ** FLOAT_DIGITS;

/** The decimal units / 10^places */
interface Scaled {
  readonly units: bigint;
  readonly places: number;
}

function scaledOf(value: Exact): Scaled {
  const written = String(value);
  const text = written.includes("e") ? new Decimal(written).toFixed() : written;
  const point = text.indexOf(".");
  return point < 0
    ? { units: BigInt(text), places: 0 }
    : { units: BigInt(text.slice(0, point) + text.slice(point + 1)), places: text.length - point - 1 };
}

const POWERS: bigint[] = [];
const power = (places: number): bigint => (POWERS[places] ??= 10n ** BigInt(places));

function plus(a: Scaled, b: Scaled): Scaled {
  if (a.places < b.places) return plus(b, a);
  return { units: a.units + b.units * power(a.places - b.places), places: a.places };
}

/** Many running totals, numbered from 0. */
export class ExactSums {
  /** The totals in ten-thousandths, for as long as a float holds them exactly. */
  #units = new Float64Array(16);
  readonly #rest = new Map<number, Scaled>();

  /** Adds count × amount to one total. */
  add(at: number, count: Exact, amount: Exact): void {
    if (amount === 0) return;
    if (at >= this.#units.length) this.#grow(at);
    if (typeof count === "number" && typeof amount === "number" && Number.isInteger(count)) {
      const each = Math.round(amount * UNIT);
      const units = count * each;
      const total = this.#units[at]! + units;
      const isExact = Math.abs(each) < TOO_MANY_DIGITS && each / UNIT === amount;
      if (
        isExact &&
        Math.abs(units) <= Number.MAX_SAFE_INTEGER &&
        Math.abs(total) <= Number.MAX_SAFE_INTEGER
      ) {
        this.#units[at] = total;
        return;
      }
    }
    this.#addLong(at, scaledOf(count), scaledOf(amount));
  }

  decimal(at: number): Decimal {
    return new Decimal(this.#text(at));
  }

  /** The nearest float. */
  float(at: number): number {
    return this.#rest.has(at) ? Number(this.#text(at)) : (this.#units[at] ?? 0) / UNIT;
  }

  #grow(at: number): void {
    const units = new Float64Array(2 * at);
    units.set(this.#units);
    this.#units = units;
  }

  #addLong(at: number, a: Scaled, b: Scaled): void {
    const before = this.#rest.get(at);
    const product = { units: a.units * b.units, places: a.places + b.places };
    this.#rest.set(at, before ? plus(before, product) : product);
  }

  #text(at: number): string {
    const quick = { units: BigInt(this.#units[at] ?? 0), places: PLACES };
    const { units, places } = plus(quick, this.#rest.get(at) ?? { units: 0n, places: 0 });
    return `${units}e-${places}`;
  }
}
