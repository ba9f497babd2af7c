import { EXCEL } from "./limits.js";

/** Excel ignores case, and a few letters meet in only one of the two. */
const inBothCases = (name: string): string[] => [name.toLowerCase(), name.toUpperCase()];

/** Gives sheets names from users' text: legal, unlike one another, and safe within a formula's quotes. */
export class SheetNames {
  readonly #taken: Set<string>;
  /** The last number given to each name, so that thousands which start alike need not each count from 1. */
  readonly #copies = new Map<string, number>();

  constructor(reserved: readonly string[]) {
    // Excel keeps History for itself.
    this.#taken = new Set([...reserved, "History"].flatMap(inBothCases));
  }

  take(text: string): string {
    const legal = (
      text
        .replace(/[\\/?*[\]:'"!,\uFFFE\uFFFF\p{Cc}]/gu, " ")
        .replace(/_(?=x[0-9a-f]{1,4}_)/gi, " ")
        .replace(/\s+/g, " ")
        .trim() || "Segment"
    ).slice(0, EXCEL.sheetNameCharacters);
    for (let copy = (this.#copies.get(legal) ?? 0) + 1; ; copy++) {
      const suffix = copy > 1 ? ` (${copy})` : "";
      const start = legal.slice(0, EXCEL.sheetNameCharacters - suffix.length).replace(/\p{Cs}$/u, "");
      const name = start.trimEnd() + suffix;
      if (inBothCases(name).some((one) => this.#taken.has(one))) continue;
      for (const one of inBothCases(name)) this.#taken.add(one);
      this.#copies.set(legal, copy);
      return name;
    }
  }
}
