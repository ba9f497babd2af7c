// Sobol points, randomised by a digital shift and in their last digits, so that each point is uniform and a mean over
// them has no bias.
import type { Sampling } from "./market.js";

const BITS = 32;

/** Later dimensions take all their direction numbers at random, as a polynomial of high degree nearly does. */
const HIGHEST_DEGREE = 10;

function isPrimitive(polynomial: number, degree: number): boolean {
  let [power, order] = [1, 0];
  do {
    power <<= 1;
    if (power >> degree) power ^= polynomial;
    order++;
  } while (power !== 1);
  return order === 2 ** degree - 1;
}

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

const POLYNOMIALS = Array.from({ length: 2 ** HIGHEST_DEGREE - 1 }, (_, index) => 2 * index + 3).filter(
  (polynomial) => isPrimitive(polynomial, degreeOf(polynomial)),
);

/** 32 bits that follow from the keys alone, so that no number depends on which others were drawn. */
function randomBits(...keys: number[]): number {
  let bits = 0;
  for (const key of keys) {
    bits = (bits ^ key) + 0x9e3779b9;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    bits ^= bits >>> 16;
  }
  return bits;
}

function directionNumbers(dimension: number, count: number, random: (bit: number) => number): number[] {
  const polynomial = POLYNOMIALS[dimension - 1];
  const degree = polynomial ? degreeOf(polynomial) : BITS;
  const numbers: number[] = [];
  for (let bit = 0; bit < count; bit++) {
    if (bit < degree) {
      numbers.push((dimension === 0 ? 1 : random(bit) | 1) << (BITS - 1 - bit));
      continue;
    }
    let number = numbers[bit - degree]! >>> degree;
    for (let back = 1; back <= degree; back++)
      if ((polynomial! >> (degree - back)) & 1) number ^= numbers[bit - back]!;
    numbers.push(number);
  }
  return numbers;
}

/** Enough for the most scenarios that a run may have. */
const INDEX_BITS = 18;
const [VETTED, CANDIDATES] = [300, 24];
const SIZES = [6, 8, 10, 12, 14];

/** Which bits of a point's index decide each sum of its first three digits. Two dimensions that share one move together. */
function leadingDigits(numbers: readonly number[]): { pattern: number; weight: number }[] {
  const [a, b, c] = [1, 2, 3].map((digit) =>
    numbers.reduce((row, number, bit) => row | (((number >>> (BITS - digit)) & 1) << bit), 0),
  ) as [number, number, number];
  return [a, b, a ^ b, c, a ^ c, b ^ c, a ^ b ^ c].map((pattern, index) => ({
    pattern,
    weight: 4 ** -degreeOf(index + 1),
  }));
}

const chosen: number[][] = [];
const taken = SIZES.map((bits) => new Float64Array(2 ** bits));

/** Of some candidates, those that move least with the earlier dimensions, in samples of each size. */
function directionsOf(dimension: number): number[] {
  const candidate = (of: number, attempt: number): number[] =>
    directionNumbers(of, INDEX_BITS, (bit) => randomBits(of, attempt, bit));
  if (dimension >= VETTED) return candidate(dimension, 0);
  for (let next = chosen.length; next <= dimension; next++) {
    const tried = Array.from({ length: CANDIDATES }, (_, attempt) => {
      const numbers = candidate(next, attempt);
      const digits = leadingDigits(numbers);
      let clash = 0;
      for (const uses of taken)
        for (const { pattern, weight } of digits)
          clash += weight * uses.length * uses[pattern & (uses.length - 1)]!;
      return { numbers, digits, clash };
    });
    const { numbers, digits } = tried.reduce((best, one) => (one.clash < best.clash ? one : best));
    for (const uses of taken)
      for (const { pattern, weight } of digits) uses[pattern & (uses.length - 1)]! += weight / (10 + next);
    chosen.push(numbers);
  }
  return chosen[dimension]!;
}

/** The sequence in some dimensions, in Gray-code order from any point of it on. */
export class Sobol {
  readonly #directions: Int32Array;
  readonly #point: Int32Array;
  #index: number;

  constructor({ seed, count }: Sampling, from: number, dimensions: readonly number[]) {
    const bits = BITS - Math.clz32(count);
    this.#index = from;
    this.#point = Int32Array.from(dimensions, (dimension) => randomBits(seed, dimension, BITS));
    this.#directions = new Int32Array(bits * dimensions.length);
    dimensions.forEach((dimension, place) => {
      directionsOf(dimension)
        .slice(0, bits)
        .forEach((leading, bit) => {
          const number = leading ^ (randomBits(seed, dimension, bit, BITS) >>> Math.max(bit + 1, bits - 1));
          this.#directions[bit * dimensions.length + place] = number;
          if (((from ^ (from >> 1)) >> bit) & 1) this.#point[place]! ^= number;
        });
    });
  }

  /** Fills in the next point, each coordinate strictly between 0 and 1. */
  next(uniforms: Float64Array): void {
    const [point, directions] = [this.#point, this.#directions];
    this.#index++;
    const from = degreeOf(this.#index & -this.#index) * point.length;
    for (let place = 0; place < point.length; place++) {
      uniforms[place] = ((point[place]! >>> 0) + 0.5) / 2 ** BITS;
      point[place]! ^= directions[from + place]!;
    }
  }
}
