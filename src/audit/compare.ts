// A stored result against the one that re-performing its close gives.
import { Decimal, formatAmount } from "../model/money.js";
import type { Result } from "../model/result.js";

export interface Comparison {
  readonly figures: number;
  readonly differences: readonly string[];
}

type Node = Record<string, unknown>;

/** Another version may word things differently, and check and trace more, with no figure changed. */
const VERSION_DEPENDENT = ["checks", "warnings", "label", "detail"];

const isNode = (value: unknown): value is Node =>
  typeof value === "object" && value !== null && !Decimal.isDecimal(value);

/** A list's items by what they are called, so that one more or fewer does not shift all the rest. */
function named(node: Node): Map<string, unknown> {
  const entries = new Map<string, unknown>();
  for (const [key, value] of Object.entries(node)) {
    const name =
      Array.isArray(node) &&
      isNode(value) &&
      [value.name, value.id, value.policyId, value.item, value.cause, value.dimension].find(
        (one) => typeof one === "string",
      );
    entries.set(
      typeof name === "string" && !entries.has(name) ? name : entries.has(key) ? `#${key}` : key,
      value,
    );
  }
  return entries;
}

function shown(value: unknown): string {
  if (Decimal.isDecimal(value)) return value.decimalPlaces() > 2 ? value.toFixed() : formatAmount(value);
  return value === undefined ? "absent" : isNode(value) ? "present" : JSON.stringify(value);
}

export function compareResults(stored: Result, found: Result, isSameVersion: boolean): Comparison {
  const differences: string[] = [];
  let figures = 0;
  const compare = (before: unknown, now: unknown, path: readonly string[]): void => {
    if (isNode(before) && isNode(now)) {
      const [a, b] = [named(before), named(now)];
      for (const key of new Set([...a.keys(), ...b.keys()])) {
        const isNewKind =
          !Array.isArray(before) && (VERSION_DEPENDENT.includes(key) || a.get(key) === undefined);
        if (isSameVersion || !isNewKind)
          compare(a.get(key), b.get(key), key === "figures" ? path : [...path, key]);
      }
      return;
    }
    if (Decimal.isDecimal(before)) figures++;
    if (shown(before) !== shown(now))
      differences.push(`${path.join(".")} is stored as ${shown(before)}, and comes to ${shown(now)}`);
  };
  compare(stored, found, []);
  return { figures, differences };
}
