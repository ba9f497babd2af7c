import { recordOf } from "../../../core/records.js";
import type { ModelledSettings } from "../../../movement/close.js";
import type { Book } from "../../../valuation/policies/book.js";
import type { RollForward } from "../policies/policy-counts.js";
import type { SegmentPosition } from "./position.js";

/** The policies of a segment, or of one member of its breakdown, summed. */
export interface Books {
  /** All the policies of each run. */
  readonly wholeOpening: Book;
  readonly wholeClosing: Book;
  /** The policies in no block, and then those of each of the segment's blocks. */
  readonly opening: Book;
  readonly closing: Book;
  readonly blocks: readonly Book[];
  /** The opening policies that died, and those that lapsed. */
  readonly deaths: Book;
  readonly lapses: Book;
}

export const BOOK_NAMES = ["wholeOpening", "wholeClosing", "opening", "closing", "deaths", "lapses"] as const;

export function mapBooks(books: Books, change: (book: Book) => Book): Books {
  return { ...recordOf(BOOK_NAMES, (name) => change(books[name])), blocks: books.blocks.map(change) };
}

export function emptyBooks(blocks: number): Books {
  return { ...recordOf(BOOK_NAMES, () => []), blocks: Array.from({ length: blocks }, () => []) };
}

/** All that is stored about a segment that is valued from policies and is in both runs. */
export interface ModelledInputs extends ModelledSettings {
  readonly presence: "continuing";
  readonly opening: SegmentPosition;
  readonly closing: SegmentPosition;
  readonly books: Books;
  readonly rollForward: RollForward;
  readonly equityReturn?: number | undefined;
}
