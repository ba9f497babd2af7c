import { expect, test } from "vitest";
import { agrees, follow } from "./transcript.js";

test("the tutorial's commands print what it shows, on a new embedded database", () =>
  follow("docs/tutorial.md"));

test.each([
  ["a marked omission", "a\n...\nd", "a\nb\nc\nd", true],
  ["another hash and time", "62fb3a3a0cac 2026-01-31 10:00:00", "0123456789ab 2027-02-01 11:12:13", true],
  ["an omission that is not marked", "a\nd", "a\nb\nd", false],
  ["more output at the end", "a", "a\nb", false],
  ["another cent", "...\nMCEV 1,000.00", "a\nMCEV 1,000.01", false],
  ["another valuation date", "at 2026-12-31", "at 2025-12-31", false],
])("comparing output with %s", (_, shown, printed, expected) => {
  expect(agrees(shown, printed)).toBe(expected);
});
