import { createCipheriv, createHash } from "node:crypto";

const BLOCK = Buffer.alloc(1 << 16);

/** Seeded random numbers that are the same on every machine: a cipher's key stream. */
export class Random {
  readonly #stream;
  #bytes = Buffer.alloc(0);
  #used = 0;

  constructor(seed: string) {
    this.#stream = createCipheriv(
      "aes-256-ctr",
      createHash("sha256").update(seed).digest(),
      Buffer.alloc(16),
    );
  }

  /** From 0 up to, but not including, 1. */
  uniform(): number {
    if (this.#used === this.#bytes.length) [this.#bytes, this.#used] = [this.#stream.update(BLOCK), 0];
    this.#used += 4;
    return this.#bytes.readUInt32LE(this.#used - 4) / 2 ** 32;
  }

  /** Both ends included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.uniform() * (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)]!;
  }
}
