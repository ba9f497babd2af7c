// Policies bought or sold as a block are an adjustment. The steps between run on the other policies alone.
import type { Block } from "../../../movement/close.js";
import { recordOf } from "../../../core/records.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import type { Book } from "../../../valuation/policies/book.js";
import { valueBook } from "../../../valuation/project.js";
import { hasShocks } from "./capital.js";
import type { SegmentPosition } from "../segments/position.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import { adopted } from "./moves.js";
import { type State, VALUED, stateOf } from "../segments/state.js";

export interface ValuedBlock extends Block {
  /** What it adds to the segment's state. Net worth moves by its assets less its reserve, and is not taxed. */
  readonly effect: State;
}

/** A sale is valued at the opening date on the opening basis, and a purchase at the closing date on the closing one. */
export function valueBlock(
  block: Block,
  book: Book,
  { opening, closing }: Record<"opening" | "closing", SegmentPosition>,
): ValuedBlock {
  const [sign, { assumptions }] = block.event === "acquired" ? [1, closing] : [-1, opening];
  const value = valueBook(book, assumptions);
  const valuation = {
    ...recordOf(VALUED, (part) => sign * value[part]),
    batches: value.batches?.map((one) => sign * one),
  };
  return { ...block, effect: stateOf(block.assets.minus(valuation.reserve), valuation) };
}

/**
 * The change of capital factors that a block's step makes to the policies in no block. The last sale and the first
 * purchase take it all, since the blocks themselves are valued on their own run's factors.
 */
export function recalibrationFor(
  id: string,
  reached: Assumptions,
  { blocks, opening, closing, wholeOpeningBasis }: ModelledPeriod,
): { book: Book; from: Assumptions; to: Assumptions } {
  if (id === blocks.findLast(({ event }) => event === "divested")?.id)
    return { book: opening.book, from: wholeOpeningBasis, to: opening.assumptions };
  const changes = id === blocks.find(({ event }) => event === "acquired")?.id && hasShocks(reached);
  const to = changes ? adopted(reached, closing.assumptions, { product: ["non_hedgeable_capital"] }) : reached;
  return { book: closing.book, from: reached, to };
}
