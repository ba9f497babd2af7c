/** Keeps the largest few of very many items, whatever the order in which they come. */
export class TopPolicies<Item> {
  #candidates: { item: Item; size: number }[] = [];

  constructor(
    private readonly most: number,
    private readonly breakTie: (a: Item, b: Item) => number,
    /** The smallest size that can still be among the largest. */
    public least: number = 0,
  ) {}

  add(item: Item, size: number): void {
    if (size < this.least || this.#candidates.push({ item, size }) < 2 * this.most + 100) return;
    this.#trim();
    this.least = this.#candidates.at(-1)?.size ?? Infinity;
  }

  /** The items that are kept, with the largest first. */
  get all(): Item[] {
    this.#trim();
    return this.#candidates.map(({ item }) => item);
  }

  #trim(): void {
    const ranked = this.#candidates.sort((a, b) => b.size - a.size || this.breakTie(a.item, b.item));
    this.#candidates = ranked.slice(0, this.most);
  }
}
