// Two ways to tell that a figure is in the wrong unit: it is far out of scale, or the right unit would close a gap.
import { groupBy } from "../../../core/records.js";

export interface Figure {
  /** As a message calls it. */
  readonly name: string;
  readonly amount: number;
}

export interface Slip {
  readonly name: string;
  readonly isTooSmall: boolean;
}

/** Midway between the right unit and one a thousand times out. */
const OUT_OF_SCALE = 30;

/** A figure that is far outside the usual sizes. Nil is in no unit, and nothing is large or small against nil. */
export function outOfScale({ name, amount }: Figure, least: number, most: number): Slip[] {
  const size = Math.abs(amount);
  if (size > 0 && size < least / OUT_OF_SCALE) return [{ name, isTooSmall: true }];
  return most > 0 && size > most * OUT_OF_SCALE ? [{ name, isTooSmall: false }] : [];
}

const FACTORS = [1e3, 1e6, 1e-3, 1e-6];

/** The parts of a sum which, in another unit, would add `gap` to it, to within a share `within` of the gap. */
export function slipThatExplains(gap: number, parts: readonly Figure[], within: number): Slip[] {
  const given = parts.filter(({ amount }) => amount !== 0);
  const choices = [given, ...given.flatMap((one) => [[one], given.filter((other) => other !== one)])];
  const tried = choices.flatMap((some) =>
    FACTORS.map((factor) => {
      const added = some.reduce((total, { amount }) => total + amount * (factor - 1), 0);
      return { some, factor, left: Math.abs(gap - added) };
    }),
  );
  // A part that is divided all but vanishes, so the fit must then also be close against what that part becomes.
  const fitting = tried.filter(({ some, factor, left }) => {
    const mended = some.reduce((total, { amount }) => total + Math.abs(amount * factor), 0);
    return left < within * Math.min(Math.abs(gap), factor < 1 ? mended : Infinity);
  });
  const [best] = fitting.sort((a, b) => a.left - b.left);
  return best ? best.some.map(({ name }) => ({ name, isTooSmall: best.factor > 1 })) : [];
}

export function askAbout(slips: readonly Slip[]): string {
  const questions = [...groupBy(slips, ({ isTooSmall }) => isTooSmall)].map(([isTooSmall, own]) => {
    const subject = `${own.length > 1 ? "Are" : "Is"} ${own.map(({ name }) => name).join(", ")}`;
    return `${subject} ${isTooSmall ? "in thousands or millions" : "a thousand or more times too large"}?`;
  });
  return `${questions.join(" ")} Give every amount in whole currency units`;
}
