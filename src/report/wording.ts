import { LINE_WORDING, type LineId } from "../movement/template.js";

const SHORT_WORDING: Partial<Record<LineId, string>> = {
  opening: "Opening",
  new_business: "New business",
  expected_reference: "Expected: reference rate",
  expected_excess: "Expected: excess return",
  transfers: "Transfers",
  experience: "Experience",
  other_operating: "Other operating",
  economic: "Economic",
  other_non_operating: "Other non-operating",
  closing: "Closing",
};

/** For the heading of a column or a bar. */
export function shortWording(line: LineId): string {
  return SHORT_WORDING[line] ?? LINE_WORDING[line];
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
