import { type Close, basisIdOf } from "../movement/close.js";
import { mcevBasis } from "./mcev/basis.js";
import type { ReportingBasis } from "./reporting-basis.js";

export const BASES: ReportingBasis[] = [
  // One line for each basis.
  mcevBasis,
];

export const basisNamed = (id: unknown): ReportingBasis | undefined => BASES.find((basis) => basis.id === id);

/** A close that a later release stored may be on a basis that this one lacks. */
export const basisOf = (close: Close): ReportingBasis | undefined => basisNamed(basisIdOf(close));
