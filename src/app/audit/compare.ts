// A stored result against the one that re-performing its close gives.
import type { Close } from "../../movement/close.js";
import { type Exhibit, kindAt } from "../../movement/exhibit.js";
import { Decimal, ZERO, formatAmount, sum } from "../../core/money.js";
import type { Calculator } from "../../core/provenance.js";
import type { Result, SegmentMovement, StepMovement } from "../../movement/result.js";

export interface Comparison {
  readonly figures: number;
  readonly differences: readonly string[];
  /** Figures that moved by no more than another method or Node may round them. */
  readonly rounded: readonly string[];
  /** Figures that were stored as nil, where the method now says that it cannot work them out. */
  readonly withdrawn: readonly string[];
}

/** How far another method or another Node may move a step. */
export const STEP_ROUNDING: Decimal = new Decimal("0.02");
/** Half of the last digit that a report shows of a percentage. */
const RATIO_ROUNDING = new Decimal("0.00005");

type Node = Record<string, unknown>;
type Path = readonly string[];

/** Another version may word things differently, and check and trace more, with no figure changed. */
const WORDING = ["checks", "warnings", "label", "detail", "title", "note", "sums"];

const isNode = (value: unknown): value is Node =>
  typeof value === "object" && value !== null && !Decimal.isDecimal(value);

function nameOf({ name, id, subject, policyId, item, cause, dimension }: Node): string | undefined {
  const found = [name, id, policyId, item, cause, dimension].find((one) => typeof one === "string");
  return found !== undefined && typeof subject === "string" ? `${found}.${subject}` : found;
}

/** A list's items by what they are called, so that one more or fewer does not shift all the rest. */
function named(node: Node): Map<string, unknown> {
  const entries = new Map<string, unknown>();
  for (const [key, value] of Object.entries(node)) {
    const name = Array.isArray(node) && isNode(value) ? nameOf(value) : undefined;
    entries.set(name !== undefined && !entries.has(name) ? name : entries.has(key) ? `#${key}` : key, value);
  }
  return entries;
}

function shown(value: unknown): string {
  if (Decimal.isDecimal(value)) return value.decimalPlaces() > 2 ? value.toFixed() : formatAmount(value);
  return value === undefined ? "absent" : isNode(value) ? "present" : JSON.stringify(value);
}

/** How far rounding may move the figure at a path: two cents for a step, and for a sum two for each step in it. */
function roundingOf({ segments, exhibits }: Result, { fx }: Close): (path: Path) => Decimal {
  const local = ({ steps }: SegmentMovement): Decimal => STEP_ROUNDING.times(steps.length + 1);
  const converted = (segment: SegmentMovement): Decimal =>
    local(segment).times(Decimal.max(1, ...Object.values(fx.get(segment.currency) ?? {})));
  const total = sum(segments.map(converted));

  const inSegment = (segment: SegmentMovement, [part, , within]: Path): Decimal => {
    if (part === "rollForward") return ZERO;
    if (part === "converted") return converted(segment);
    const isSum = part === "lines" || part === "breakdowns" || within === "drivers";
    return isSum ? local(segment) : STEP_ROUNDING;
  };
  const inExhibit = ({ subject, rows, columns }: Exhibit, [, rowId, columnId]: Path): Decimal => {
    const [row, column] = [rows.find(({ id }) => id === rowId), columns.find(({ id }) => id === columnId)];
    if (!row || !column || kindAt(row, column) !== "amount") return RATIO_ROUNDING;
    const segment = segments.find(({ name }) => name === subject);
    return segment ? local(segment) : total;
  };
  return ([part, name, ...rest]) => {
    const segment = part === "segments" && segments.find((one) => one.name === name);
    const exhibit = part === "exhibits" && exhibits.find((one) => nameOf({ ...one }) === name);
    return segment ? inSegment(segment, rest) : exhibit ? inExhibit(exhibit, rest) : total;
  };
}

/** Policies that move a step by much the same amount may rank in another order, which leaves other ones in the rest. */
function withoutReranked(before: Node, now: Node): [Node, Node] {
  const [a, b] = [before, now].map(({ policies }) => named(policies as Node));
  const shared = [...a!.keys()].filter((id) => b!.has(id));
  if (shared.length === a!.size && shared.length === b!.size) return [before, now];
  const kept = ({ cash }: Node, policies: Map<string, unknown>): Node => ({
    cash,
    policies: shared.map((id) => policies.get(id)),
  });
  return [kept(before, a!), kept(now, b!)];
}

const isNilStep = (step: unknown): boolean =>
  Object.values((step as StepMovement).figures).every((amount) => amount.abs().lte(STEP_ROUNDING));

/** Whether a member is only wording, or something that one version has to spare. `list` is the path of its list. */
function isOfOneVersion(key: string, [before, now]: readonly unknown[], list: Path | undefined): boolean {
  if (!list) return WORDING.includes(key) || before === undefined;
  if (list[0] === "exhibits") return before === undefined;
  // A step that only one version has is a movement that the other left out, unless it moves nothing.
  return list.at(-1) === "steps" && (!before || !now) && isNilStep(before ?? now);
}

export function compareResults(
  stored: Result,
  found: Result,
  close: Close,
  [earlier, later]: readonly [Calculator, Calculator],
): Comparison {
  const mayRound = earlier.methodVersion !== later.methodVersion || earlier.nodeVersion !== later.nodeVersion;
  const mayReword = mayRound || earlier.productVersion !== later.productVersion;
  const rounding = roundingOf(stored, close);
  const [differences, rounded, withdrawn]: [string[], string[], string[]] = [[], [], []];
  let figures = 0;

  const compareNodes = (before: Node, now: Node, path: Path): void => {
    const [a, b] = [named(before), named(now)];
    for (const key of new Set([...a.keys(), ...b.keys()])) {
      if (
        mayReword &&
        isOfOneVersion(key, [a.get(key), b.get(key)], Array.isArray(before) ? path : undefined)
      )
        continue;
      compare(a.get(key), b.get(key), key === "figures" ? path : [...path, key]);
    }
  };
  const compare = (before: unknown, now: unknown, path: Path): void => {
    if (isNode(before) && isNode(now)) {
      const [a, b] = mayRound && path.at(-1) === "drivers" ? withoutReranked(before, now) : [before, now];
      return compareNodes(a, b, path);
    }
    if (Decimal.isDecimal(before)) figures++;
    if (shown(before) === shown(now)) return;
    const difference = `${path.join(".")} is stored as ${shown(before)}, and comes to ${shown(now)}`;
    // The last years of a run-off are left out where they round to nil.
    const [was, is] = path[2] === "runOff" ? [before ?? ZERO, now ?? ZERO] : [before, now];
    if (!mayRound || !Decimal.isDecimal(was)) differences.push(difference);
    else if (Decimal.isDecimal(is) && was.minus(is).abs().lte(rounding(path))) rounded.push(difference);
    else if (is === undefined && was.isZero() && path[0] === "exhibits")
      withdrawn.push(path.slice(0, -1).join("."));
    else differences.push(difference);
  };
  // The tests of the scenarios are the workings of checks, and go with their wording.
  const kept = (result: Result): Result =>
    mayReword
      ? { ...result, exhibits: result.exhibits.filter(({ id }) => !id.endsWith("_scenarios")) }
      : result;
  compare(kept(stored), kept(found), []);
  return { figures, differences, rounded, withdrawn: [...new Set(withdrawn)] };
}
