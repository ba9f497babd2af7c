// Sobol points. Each batch of scenarios has the start of the sequence under a random shift and scrambling of its own,
// so a mean over a batch has no bias, and the batches are independent of one another.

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

/** The bits of a point's index, which are enough for the most scenarios that a run may have. */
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
const unvetted: number[][] = [];
const taken = SIZES.map((bits) => new Float64Array(2 ** bits));

/** Picks the candidate direction numbers that move least with the earlier dimensions, in samples of each size. */
function directionsOf(dimension: number): number[] {
  const candidate = (of: number, attempt: number): number[] =>
    directionNumbers(of, INDEX_BITS, (bit) => randomBits(of, attempt, bit));
  if (dimension >= VETTED) return (unvetted[dimension] ??= candidate(dimension, 0));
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

function reversed(bits: number): number {
  bits = ((bits >>> 1) & 0x55555555) | ((bits & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  bits = ((bits >>> 8) & 0x00ff00ff) | ((bits & 0x00ff00ff) << 8);
  return (bits >>> 16) | (bits << 16);
}

/**
 * Owen's scrambling: whether a digit is flipped depends on the key and on the digits before it. The first digit is the
 * lowest bit, since sums and products carry only upwards. No two inputs give one output, so a uniform point stays so.
 */
function scrambled(digits: number, key: number): number {
  digits ^= Math.imul(digits, 0x85ebca6a);
  digits = Math.imul(digits + key, (key >>> 16) | 1);
  digits ^= Math.imul(digits, 0xc2b2ae36);
  return digits ^ Math.imul(digits, 0x9e3779ba);
}

/** One batch's copy of the sequence in some dimensions, in Gray-code order. Digits are held in reverse. */
export class Sobol {
  readonly #directions: Int32Array;
  readonly #point: Int32Array;
  readonly #keys: Int32Array;
  #index = 0;

  constructor(seed: number, batch: number, dimensions: readonly number[]) {
    this.#point = Int32Array.from(dimensions, (dimension) => randomBits(seed, batch, dimension, 0));
    this.#keys = Int32Array.from(dimensions, (dimension) => randomBits(seed, batch, dimension, 1));
    this.#directions = new Int32Array(INDEX_BITS * dimensions.length);
    dimensions.forEach((dimension, place) => {
      directionsOf(dimension).forEach((number, bit) => {
        this.#directions[bit * dimensions.length + place] = reversed(number);
      });
    });
  }

  /** Fills in the next point, each coordinate strictly between 0 and 1. */
  next(uniforms: Float64Array): void {
    const [point, directions, keys] = [this.#point, this.#directions, this.#keys];
    this.#index++;
    const from = degreeOf(this.#index & -this.#index) * point.length;
    for (let place = 0; place < point.length; place++) {
      uniforms[place] = ((reversed(scrambled(point[place]!, keys[place]!)) >>> 0) + 0.5) / 2 ** BITS;
      point[place]! ^= directions[from + place]!;
    }
  }
}
