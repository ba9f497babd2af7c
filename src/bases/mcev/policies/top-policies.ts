/** The largest few of very many, whatever the order in which they come. */
export class TopPolicies<Item> {
  #entrants: { item: Item; size: number }[] = [];

  constructor(
    private readonly most: number,
    private readonly breakTie: (a: Item, b: Item) => number,
    /** Nothing smaller can still get in. */
    public least: number = 0,
  ) {}

  add(item: Item, size: number): void {
    if (size < this.least || this.#entrants.push({ item, size }) < 2 * this.most + 100) return;
    this.#trim();
    this.least = this.#entrants.at(-1)?.size ?? Infinity;
  }

  /** Largest first. */
  get all(): Item[] {
    this.#trim();
    return this.#entrants.map(({ item }) => item);
  }

  #trim(): void {
    const ranked = this.#entrants.sort((a, b) => b.size - a.size || this.breakTie(a.item, b.item));
    this.#entrants = ranked.slice(0, this.most);
  }
}
