// A stored result against the one that re-performing its close gives, entry by entry.
import { basisOf } from "../../bases/registry.js";
import { contentHash } from "../../core/content-hash.js";
import { Decimal, ZERO, formatAmount, sum } from "../../core/money.js";
import type { Calculator } from "../../core/provenance.js";
import { groupBy } from "../../core/records.js";
import type { Close } from "../../movement/close.js";
import { type Result, type ResultTables, tablesIn } from "../../movement/result.js";
import { type Entry, entriesOf } from "../../movement/statement.js";
import { type Template, columnIn, kindAt, rowIn } from "../../movement/template.js";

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
/** Half of the last digit that a report shows of a percentage, and the last digit of a count of policies. */
const OTHER_ROUNDING = { exhibit: new Decimal("0.00005"), workings: new Decimal("0.0001") };

function pathOf(
  { use, id }: Template,
  { segment, isConverted, step, row, dimensions = {}, column }: Entry,
): string {
  const members = Object.entries(dimensions).flatMap(([dimension, member]) => [
    dimension,
    member ?? "unallocated",
  ]);
  const owner = segment === undefined ? ["total"] : ["segments", segment, isConverted && "converted"];
  const parts = {
    movement: [...owner, ...members, ...(step ? ["steps", step] : [segment !== undefined && "lines", row])],
    workings: [...owner, id, step, row, ...members],
    exhibit: ["exhibits", id, segment, "rows", row],
  }[use];
  return [...parts, column].filter((part) => typeof part === "string").join(".");
}

function entriesIn({ statements }: Result): Map<string, Entry & { of: Template }> {
  const all = statements.flatMap((statement) =>
    entriesOf(statement).map((one) => ({ ...one, of: statement.template })),
  );
  return new Map(
    all.map((one) => [
      JSON.stringify([
        one.template,
        one.segment,
        one.isConverted,
        one.step,
        one.row,
        one.dimensions,
        one.column,
      ]),
      one,
    ]),
  );
}

/** How far rounding may move an entry: two cents for a step, and for a sum two for each step in it. */
function roundingIn(
  { segments }: ResultTables,
  { fx }: Close,
): (template: Template, entry: Entry) => Decimal {
  const allowed = new Map(
    segments.map(({ name, currency, steps }) => {
      const local = STEP_ROUNDING.times(steps.length + 1);
      return [
        name,
        { local, converted: local.times(Decimal.max(1, ...Object.values(fx.get(currency) ?? {}))) },
      ];
    }),
  );
  const total = sum([...allowed.values()].map(({ converted }) => converted));
  return (template, { segment, isConverted, step, row, column }) => {
    if (kindAt(rowIn(template, row), columnIn(template, column)) !== "amount")
      return OTHER_ROUNDING[template.use === "exhibit" ? "exhibit" : "workings"];
    if (template.use === "movement" && step) return STEP_ROUNDING;
    return allowed.get(segment!)?.[isConverted ? "converted" : "local"] ?? total;
  };
}

/** All that a result holds besides its amounts, by path. Another release may word things differently, and check more. */
function factsOf(
  { status, statements, checks, warnings, exceptions }: Result,
  withWording: boolean,
): Map<string, unknown> {
  const facts = new Map<string, unknown>([["status", status]]);
  for (const { template, segment = "total", currency, isConverted, steps = [] } of statements) {
    if (withWording)
      facts.set(`templates.${template.id}.${segment}${isConverted ? ".converted" : ""}`, [
        currency,
        contentHash(template).slice(0, 12),
      ]);
    for (const [place, { id, label, commentary }] of steps.entries()) {
      facts.set(`segments.${segment}.steps.${id}.commentary`, commentary);
      if (withWording) facts.set(`segments.${segment}.steps.${id}`, [place + 1, label]);
    }
  }
  for (const { segment, policyId, kind, detail } of exceptions)
    facts.set(`segments.${segment}.exceptions.${policyId}`, withWording ? [kind, detail] : kind);
  if (!withWording) return facts;
  checks.forEach(({ id, segment, passed, message }, index) =>
    facts.set(`checks.${index}`, [id, segment, passed, message]),
  );
  warnings.forEach(({ id, segment, message }, index) =>
    facts.set(`warnings.${index}`, [id, segment, message]),
  );
  return facts;
}

function shown(value: unknown): string {
  if (Decimal.isDecimal(value)) return value.decimalPlaces() > 2 ? value.toFixed() : formatAmount(value);
  return value === undefined ? "absent" : JSON.stringify(value);
}

const differenceAt = (path: string, before: unknown, now: unknown): string =>
  `${path} is stored as ${shown(before)}, and comes to ${shown(now)}`;

/** A step that only one release has is a movement that the other left out, unless it moves nothing. */
function spareSteps(results: readonly Result[]): Set<string> {
  const steps = results.flatMap((result) =>
    tablesIn(result).segments.flatMap(({ name, steps }) =>
      steps.map(({ id, figures }) => ({ key: JSON.stringify([name, id]), figures })),
    ),
  );
  const lone = [...groupBy(steps, ({ key }) => key).values()].flatMap((same) =>
    same.length === 1 ? same : [],
  );
  return new Set(
    lone
      .filter(({ figures }) => Object.values(figures).every((one) => one!.abs().lte(STEP_ROUNDING)))
      .map(({ key }) => key),
  );
}

export function compareResults(
  stored: Result,
  found: Result,
  close: Close,
  [earlier, later]: readonly [Calculator, Calculator],
): Comparison {
  const mayRound = earlier.methodVersion !== later.methodVersion || earlier.nodeVersion !== later.nodeVersion;
  const mayReword = mayRound || earlier.productVersion !== later.productVersion;
  const both =
    (mayReword && basisOf(close)?.comparable?.([stored, found], mayRound)) || ([stored, found] as const);
  const [rounding, spare] = [roundingIn(tablesIn(stored), close), spareSteps(mayReword ? both : [])];
  const [differences, rounded, withdrawn] = [[] as string[], [] as string[], new Set<string>()];

  const [factsBefore, factsNow] = [factsOf(both[0], !mayReword), factsOf(both[1], !mayReword)];
  const [before, now] = [entriesIn(both[0]), entriesIn(both[1])];
  for (const [key, { of: template, ...place }] of new Map([...before, ...now])) {
    const [was, is] = [before.get(key)?.amount, now.get(key)?.amount];
    if ((was && is?.eq(was)) || spare.has(JSON.stringify([place.segment, place.step]))) continue;
    // A later release may disclose and trace more, with no figure changed.
    if (mayReword && !was && template.use !== "movement") continue;
    const path = pathOf(template, place);
    // The last years of a run-off are left out where they round to nil.
    const reached = template.use === "workings" ? (is ?? ZERO) : is;
    if (mayRound && was && reached?.minus(was).abs().lte(rounding(template, place)))
      rounded.push(differenceAt(path, was, is));
    else if (mayRound && was?.isZero() && !is && template.use === "exhibit")
      withdrawn.add(path.slice(0, -place.column.length - 1));
    else differences.push(differenceAt(path, was, is));
  }
  const otherFacts = [...new Set([...factsBefore.keys(), ...factsNow.keys()])]
    .filter((path) => shown(factsBefore.get(path)) !== shown(factsNow.get(path)))
    .map((path) => differenceAt(path, factsBefore.get(path), factsNow.get(path)));
  return {
    figures: before.size,
    differences: [...differences, ...otherFacts],
    rounded,
    withdrawn: [...withdrawn],
  };
}
