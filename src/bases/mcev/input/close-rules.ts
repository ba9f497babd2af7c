// What a close and its two runs must agree on.
import { type Period, isInPeriod, monthsBetween, periodFault } from "../../../core/calendar.js";
import type { Place } from "../../../core/errors.js";
import { checkExchangeRates } from "../../../input/exchange-rates.js";
import { type Scope, type SegmentScope, outsidePeriod } from "../../../input/policies/movements.js";
import { type Problems, notOneOf, quote } from "../../../input/problems.js";
import { type KeyPath, type YamlFile, isWritten } from "../../../input/yaml/yaml-file.js";
import type { CloseSegment, Presence } from "../../../movement/close.js";
import { type Run, type Segment, dimensionsOf, productsOf } from "../../../valuation/run/run.js";
import { possibleSteps } from "../segments/bridge.js";
import { COMMON_STEPS } from "../steps/common-steps.js";
import { OWN_STEPS } from "../steps/steps.js";
import { type CloseYaml, type SegmentYaml, segmentSettings } from "./close-schema.js";

/** A run that a close names. */
export interface NamedRun {
  readonly run: Run;
  /** The place of one of the run's keys or, for a stored run, the key of the close that names it. */
  readonly place: (...path: KeyPath) => Place;
}

type Runs = Readonly<Record<"opening" | "closing", NamedRun>>;

interface CloseAndRuns {
  readonly yaml: YamlFile;
  readonly given: CloseYaml;
  /** There are no runs where every segment is reported. */
  readonly runs: Runs | undefined;
  readonly problems: Problems;
}

function periodOf({ yaml, given, runs, problems }: CloseAndRuns): Period | undefined {
  const period = runs ? { from: runs.opening.run.date, to: runs.closing.run.date } : given.period;
  if (!period) return undefined;
  if (runs && runs.opening.run.name === runs.closing.run.name && period.from !== period.to) {
    const message = `both runs are named ${quote(runs.closing.run.name)}, so each would be stored as a new version of the other. Give each date its own name`;
    problems.add(runs.closing.place("name"), message);
  }
  if (given.period && (given.period.from !== period.from || given.period.to !== period.to)) {
    problems.add(
      yaml.place("period"),
      `disagrees with the runs, which are at ${period.from} and ${period.to}`,
    );
  }
  const fault = periodFault(period);
  if (!fault) return period;
  problems.add(runs?.closing.place("date") ?? yaml.place("period"), fault);
  return undefined;
}

/** A segment's joining or leaving must be declared, so that a renamed one cannot pass as both. */
function presenceOf(
  name: string,
  { yaml, given, problems }: CloseAndRuns,
  { opening, closing }: Runs,
): Presence {
  const [inOpening, inClosing] = [opening.run.segments.has(name), closing.run.segments.has(name)];
  const presence = !inOpening ? "acquired" : !inClosing ? "divested" : "continuing";
  const settings = segmentSettings(given, name);
  const where =
    presence === "continuing" ? "in both runs" : `only in the ${inOpening ? "opening" : "closing"} run`;

  for (const event of ["acquired", "divested"] as const) {
    if (settings[event] && presence !== event) {
      problems.add(
        yaml.place("segments", name, event),
        `${quote(name)} is ${where}, so it cannot be ${event}`,
      );
    }
  }
  if (presence === "continuing" || settings[presence]) return presence;
  problems.add(
    (inOpening ? opening : closing).place("segments", name),
    `the segment ${quote(name)} is ${where}. Give it the same name in both runs, or declare it in ` +
      `${yaml.file.shown} with ${presence}: true`,
  );
  // The segment's ledger rows and exits are probably right, and should not be reported as well.
  return "continuing";
}

/** No step adopts a kind, a currency or a product's type, so a change in one would come out as unexplained. */
function checkContinuity(
  name: string,
  before: Segment,
  after: Segment,
  { closing }: Runs,
  problems: Problems,
): void {
  const compare = (
    what: string,
    was: string | undefined,
    is: string,
    advice: string,
    ...path: KeyPath
  ): void => {
    if (!was || was === is) return;
    problems.add(
      closing.place("segments", name, ...path),
      `${quote(what)} is ${is} in the closing run and ${was} in the opening run. ${advice}`,
    );
  };
  compare(name, before.kind, after.kind, "mcev value --cashflows makes a projection of a modelled segment");
  compare(name, before.currency, after.currency, "A segment keeps its currency", "currency");
  for (const [code, { type }] of productsOf(after)) {
    compare(
      code,
      productsOf(before).get(code)?.type,
      type,
      "A different product needs a different name",
      "products",
      code,
      "type",
    );
  }
}

function checkGrid(
  name: string,
  segment: Segment,
  period: Period,
  { opening }: Runs,
  problems: Problems,
): void {
  const n = monthsBetween(period.from, period.to);
  // A projection that could not be read has no months, and has been reported.
  if (
    segment.kind !== "projected" ||
    !segment.projection.months.length ||
    segment.projection.months.includes(n)
  )
    return;
  problems.add(
    opening.place("segments", name, "projection"),
    `has no row for month ${n}, the closing date, where the expected value is taken`,
  );
}

function valuedSegments(
  close: CloseAndRuns,
  runs: Runs,
  period: Period | undefined,
): [string, SegmentScope][] {
  const [opening, closing] = [runs.opening.run.segments, runs.closing.run.segments];
  return [...new Set([...opening.keys(), ...closing.keys()])].map((name) => {
    const [before, after] = [opening.get(name), closing.get(name)];
    if (before && after) checkContinuity(name, before, after, runs, close.problems);
    if (before && after && period) checkGrid(name, before, period, runs, close.problems);
    const { kind, currency } = (before ?? after)!;
    return [
      name,
      { kind, currency, presence: presenceOf(name, close, runs), dimensions: dimensionsOf(after) },
    ];
  });
}

/** The kinds of segment that each key is for. On another kind the key would do nothing. */
const KEYS_FOR: Partial<Record<keyof SegmentYaml, readonly CloseSegment["kind"][]>> = {
  capital_flows: ["modelled", "projected"],
  acquired: ["modelled", "projected"],
  divested: ["modelled", "projected"],
  blocks: ["modelled"],
  bridge: ["projected"],
  reported: ["reported"],
  unit: ["reported"],
  shocked: ["reported"],
  lines: ["reported"],
};

function checkSettings(
  { yaml, given, problems }: CloseAndRuns,
  name: string,
  { kind, currency, presence }: SegmentScope,
  period: Period | undefined,
): void {
  const settings = segmentSettings(given, name);
  const fail = (message: string, ...path: KeyPath): void =>
    problems.add(yaml.place("segments", name, ...path), message);
  for (const [key, kinds] of Object.entries(KEYS_FOR)) {
    const value = settings[key as keyof SegmentYaml];
    if (Array.isArray(value) ? !value.length : !value) continue;
    if (!kinds.includes(kind))
      fail(`is for a ${kinds.join(" or ")} segment, and ${quote(name)} is ${kind}`, key);
    else if (presence !== "continuing" && Array.isArray(value))
      fail(`${quote(name)} is ${presence}, so it has no movements within the period`, key);
  }
  if (settings.currency && settings.currency !== currency)
    fail(`is ${settings.currency}, and the runs have ${currency}`, "currency");
  settings.capital_flows.forEach(({ date }, index) => {
    if (period && !isInPeriod(date, period))
      fail(outsidePeriod(date, period), "capital_flows", index, "date");
  });
}

/** Reports every disagreement, and returns the period and the segments that the close covers. */
export function checkClose(close: CloseAndRuns): Scope {
  const { yaml, given, runs, problems } = close;
  const period = periodOf(close);
  const segments = new Map(runs ? valuedSegments(close, runs, period) : []);
  const valued = [...segments.keys()];
  for (const [name, { currency = given.currency }] of Object.entries(given.segments)) {
    if (segments.has(name)) continue;
    if (isWritten(yaml, "segments", name, "reported"))
      segments.set(name, { kind: "reported", currency, presence: "continuing", dimensions: [] });
    else if (runs)
      problems.add(yaml.place("segments", name), notOneOf(name, "a segment of either run", valued));
    else
      problems.add(
        yaml.place("segments", name, "reported"),
        "is missing. With no runs, every segment needs its table",
      );
  }
  if (!segments.size && !Object.keys(given.segments).length)
    problems.add(yaml.place("segments"), "is missing. Expected at least one reported segment");

  for (const [name, segment] of segments) checkSettings(close, name, segment, period);
  const currencies = [...new Set([...segments.values()].map(({ currency }) => currency))];
  for (const currency of Object.keys(given.equity_return ?? {}).filter(
    (one) => segments.size && !currencies.includes(one),
  ))
    problems.add(
      yaml.place("equity_return", currency),
      notOneOf(currency, "the currency of a segment", currencies),
    );
  checkStepIds(yaml, given, problems);
  checkExchangeRates(
    yaml,
    given,
    [...Object.entries(given.non_covered), ...segments].map(([name, { currency }]) => ({ name, currency })),
    problems,
  );
  if (
    !isWritten(yaml, "ledger") &&
    [...segments.values()].some(({ kind, presence }) => kind === "modelled" && presence === "continuing")
  ) {
    problems.add(yaml.place("ledger"), "is missing. Expected the file of the period's cash flows and tax");
  }
  return { period, segments };
}

const idsOf = (steps: readonly { readonly id: string }[]): string[] => steps.map(({ id }) => id);

function checkStepIds(yaml: YamlFile, given: CloseYaml, problems: Problems): void {
  for (const [name, settings] of Object.entries(given.segments)) {
    for (const key of ["bridge", "blocks"] as const) {
      const taken = [...idsOf(COMMON_STEPS), ...(key === "blocks" ? idsOf(OWN_STEPS) : [])];
      idsOf(settings[key]).forEach((id, index) => {
        if (taken.includes(id))
          problems.add(
            yaml.place("segments", name, key, index, "id"),
            `${quote(id)} is already the id of a step`,
          );
        taken.push(id);
      });
    }
  }

  const movable = idsOf([
    ...OWN_STEPS.filter(({ row: line }) => line !== "transfers"),
    ...Object.values(given.segments).flatMap(({ bridge }) => bridge),
  ]);
  for (const id of Object.keys(given.classify).filter((id) => !movable.includes(id))) {
    problems.add(yaml.place("classify", id), notOneOf(id, "a step that can be moved", movable));
  }
}

export function checkCommentary(yaml: YamlFile, segment: CloseSegment, problems: Problems): void {
  // A reported segment has no rows where its table could not be read, and that has been reported.
  if (segment.kind === "reported" && !segment.rows.length) return;
  const [{ name, commentary }, known] = [segment, idsOf(possibleSteps(segment))];
  for (const id of [...commentary.keys()].filter((id) => !known.includes(id))) {
    problems.add(yaml.place("segments", name, "commentary", id), notOneOf(id, "a step", known));
  }
}
