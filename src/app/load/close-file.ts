// A close.yaml with its small tables read. Exits and blocks are streamed, straight to the database.
import { type Period, monthsBetween } from "../../core/calendar.js";
import { toCents } from "../../core/money.js";
import { recordOf } from "../../core/records.js";
import { ratesInUse } from "../../input/exchange-rates.js";
import { type Scope, type SegmentScope, readLedger } from "../../input/policies/movements.js";
import { quote } from "../../input/problems.js";
import { type Earlier, readProjection } from "../../input/run/projection.js";
import { type Reading, sourceAt } from "../../input/table/source.js";
import type { YamlFile } from "../../input/yaml/yaml-file.js";
import {
  type BridgeRun,
  type Close,
  type CloseSegment,
  type NonCovered,
  type ReportedRow,
  STATED_LINES,
} from "../../movement/close.js";
import type { LedgerEntry } from "../../valuation/run/ledger.js";
import { restOf } from "../../valuation/run/projection.js";
import type { Run } from "../../valuation/run/run.js";
import { checkCommentary } from "../../bases/mcev/input/close-rules.js";
import { type CloseYaml, segmentSettings } from "../../bases/mcev/input/close-schema.js";
import { readReported } from "./reported-table.js";

export interface CloseFile {
  readonly yaml: YamlFile;
  readonly given: CloseYaml;
  readonly reading: Reading;
  /** The vectors that the first bridge run follows, for each segment valued from the user's model results. */
  readonly expected: ReadonlyMap<string, Earlier>;
}

/** What is left of each opening projection at the closing date. A stock that has run off by then needs no column. */
export function expectedVectors(opening: Run, { from, to }: Period): Map<string, Earlier> {
  const months = monthsBetween(from, to);
  return new Map(
    [...opening.segments].flatMap(([name, segment]) =>
      segment.kind === "projected" && segment.projection.months.includes(months)
        ? [[name, { projection: restOf(segment.projection, months), called: "the opening run" }]]
        : [],
    ),
  );
}

async function readBridge(
  { yaml, given, reading, expected }: CloseFile,
  name: string,
  currency: string,
): Promise<BridgeRun[]> {
  const runs: BridgeRun[] = [];
  let earlier = expected.get(name);
  for (const [index, { id, line, label = id, adopt, projection, net_worth_change }] of segmentSettings(
    given,
    name,
  ).bridge.entries()) {
    const source = projection && sourceAt(yaml, projection, "segments", name, "bridge", index, "projection");
    const vectors = source && (await readProjection(source, reading, { name, currency }, earlier));
    if (vectors) earlier = { projection: vectors, called: `the bridge run ${quote(id)} before it` };
    runs.push({
      id,
      line,
      label,
      adopt: [...new Set(adopt)].sort(),
      projection: vectors,
      netWorthChange: net_worth_change,
    });
  }
  return runs;
}

async function readRows(
  { yaml, given, reading }: CloseFile,
  name: string,
  currency: string,
): Promise<ReportedRow[]> {
  const { reported, unit, lines = {} } = segmentSettings(given, name);
  const source = reported && sourceAt(yaml, reported, "segments", name, "reported");
  return (source && (await readReported({ source, unit, labels: lines, currency }, reading))) ?? [];
}

async function readSegment(
  file: CloseFile,
  name: string,
  { kind, currency, presence }: SegmentScope,
  ledger: readonly LedgerEntry[],
): Promise<CloseSegment> {
  const settings = segmentSettings(file.given, name);
  const rows = await readRows(file, name, currency);
  // A reported row is easier to name by its label than by the id made from it.
  const stepNamed = (key: string): string => rows.find(({ label }) => label === key)?.id ?? key;
  const comments = Object.entries(settings.commentary).flatMap(([key, given]) =>
    given ? [{ ...given, step: stepNamed(key) }] : [],
  );
  const amounts = comments.flatMap(({ step, amount }) => (amount ? [[step, amount] as const] : []));
  const segment: CloseSegment = {
    name,
    kind,
    currency,
    presence,
    tolerance: settings.tolerance ?? file.given.tolerance,
    capitalFlows: settings.capital_flows,
    commentary: new Map(comments.map(({ step, text }) => [step, text])),
    explainedAmounts: amounts.length ? new Map(amounts) : undefined,
    ledger: ledger.filter((entry) => entry.segment === name),
    blocks: settings.blocks.map(({ id, label = id, event, assets }) => ({ id, label, event, assets })),
    bridge: await readBridge(file, name, currency),
    rows,
  };
  checkCommentary(file.yaml, segment, file.reading.problems);
  return segment;
}

function nonCoveredOf(given: CloseYaml): NonCovered[] {
  return Object.entries(given.non_covered).map(
    ([name, { currency = given.currency, tolerance = given.tolerance, unit, ...lines }]) => ({
      name,
      currency,
      tolerance,
      stated: recordOf(STATED_LINES, (line) => toCents(lines[line].times(unit ?? 1))),
    }),
  );
}

/** Reads and reports all that it can. The close is complete only if no problem was reported. */
export async function readCloseFile(
  file: CloseFile,
  scope: Scope,
): Promise<Omit<Close, "period"> & { period: Period | undefined }> {
  const { yaml, given, reading } = file;
  const ledger = given.ledger ? await readLedger(sourceAt(yaml, given.ledger, "ledger"), reading, scope) : [];
  const segments: CloseSegment[] = [];
  for (const [name, segment] of scope.segments ?? [])
    segments.push(await readSegment(file, name, segment, ledger));
  const nonCovered = nonCoveredOf(given);

  const { name, currency, new_business, shapley, review, classify, equity_return, disclosures } = given;
  const stated = Object.entries(given.segments).flatMap(([segment, { shocked = {}, unit }]) =>
    Object.entries(shocked).map(([id, amount]) => ({
      segment,
      id,
      amount: amount.times(unit ?? 1).toFixed(),
    })),
  );
  const fx = ratesInUse(given, [...segments, ...nonCovered]);
  return {
    name,
    currency,
    period: scope.period,
    options: {
      new_business,
      shapley,
      review,
      classify,
      equity_return,
      disclosures,
      reported_sensitivities: stated.length ? stated : undefined,
    },
    fx,
    segments,
    nonCovered,
  };
}
