// The words in which every report says that something has been superseded.
import {
  type LaterVersion,
  type Provenance,
  type Replacement,
  type SupersededResult,
  type SupersededRun,
  type Supersession,
  versionedName,
} from "../core/provenance.js";
import { readableTime, signedBy } from "./status.js";

/** A reason may run to 2,000 characters, which would fill the heading of every page. */
const LONGEST_REASON_IN_HEADING = 160;

const LATEST_STATUS: Readonly<Record<LaterVersion["latest_status"], string>> = {
  loaded: "is loaded but not yet closed",
  reconciled: "is reconciled",
  needs_review: "needs review",
  failed: "has failed its checks",
};

const whenAndWho = ({ at, person }: Replacement): string => `on ${readableTime(at)} by ${person}`;

function reasonSentence({ reason }: Replacement, longest: number): string {
  if (reason === null) return "No reason was given.";
  const characters = [...reason];
  if (characters.length > longest)
    return `Reason: ${characters.slice(0, longest).join("")}… (in full under Provenance).`;
  return `Reason: ${reason}${/[.!?]$/.test(reason) ? "" : "."}`;
}

const latestName = ({ name, latest_version: version }: LaterVersion): string =>
  versionedName({ name, version });

const latestIfLater = (later: LaterVersion): string =>
  later.latest_version > later.version ? ` The latest version is ${latestName(later)}.` : "";

const replacedBy = (name: string, later: LaterVersion): string =>
  `SUPERSEDED: ${name} was replaced by ${versionedName(later)} ${whenAndWho(later)}.`;

function closeLine(name: string, later: LaterVersion, longest: number): string {
  const latest = `The latest version is ${latestName(later)}, which ${LATEST_STATUS[later.latest_status]}.`;
  return `${replacedBy(name, later)} ${reasonSentence(later, longest)} ${latest}`;
}

/** The log has no valuation dates, so this does not claim that the later version is a correction. */
function runLine(name: string, run: SupersededRun): string {
  const later = run.superseded_by;
  return `LATER RUN: ${name} uses the ${run.side} run ${versionedName(run)}, which was superseded by ${versionedName(later)} ${whenAndWho(later)}.${latestIfLater(later)}`;
}

function resultLine(name: string, result: SupersededResult, longest: number): string {
  const { hash, signatures, superseded_by: later } = result;
  const replaced = `CLOSED AGAIN: the result ${hash.slice(0, 12)} of ${name} was superseded by the result ${later.hash.slice(0, 12)} ${whenAndWho(later)}.`;
  const signed = signatures.length
    ? ` The earlier result was signed by ${signedBy(signatures)}. No signature passes to a later result.`
    : "";
  return `${replaced} ${reasonSentence(later, longest)}${signed}`;
}

/** A line for each thing of the close NAME@N that has been replaced. A current close has none. */
export function supersessionLines(
  name: string,
  { superseded_by, superseded_runs, superseded_results }: Supersession,
  longestReason: number = Infinity,
): string[] {
  return [
    ...(superseded_by ? [closeLine(name, superseded_by, longestReason)] : []),
    ...superseded_runs.map((run) => runLine(name, run)),
    ...superseded_results.map((result) => resultLine(name, result, longestReason)),
  ];
}

/** The notice for the run NAME@N, which has neither a reason nor a status. */
export function runSupersessionLines(name: string, later: LaterVersion | null): string[] {
  return later ? [`${replacedBy(`the run ${name}`, later)}${latestIfLater(later)}`] : [];
}

/** What a report repeats at the head of every sheet and page. */
export interface SupersessionNotice {
  /** `superseded` where the figures shown have been replaced, and `caution` where only a run or an earlier result has. */
  readonly level: "superseded" | "caution";
  readonly lines: readonly string[];
  /** A few words with no user's text, for a printed page's header. */
  readonly headline: string;
}

function headlineOf({ superseded_by: later, superseded_runs: runs }: Supersession): string {
  if (later) {
    const latest =
      later.latest_version > later.version ? `. The latest is version ${later.latest_version}` : "";
    return `SUPERSEDED by version ${later.version} on ${readableTime(later.at)}${latest}`;
  }
  return runs.length
    ? "LATER RUN: a run of this close has been superseded"
    : "CLOSED AGAIN: an earlier result of this close has been superseded";
}

/** The notice names only the last of the earlier results, and the last that was signed. */
export function supersessionNotice({ close, supersession }: Provenance): SupersessionNotice | undefined {
  const results = supersession.superseded_results;
  const named = [results.at(-1), results.findLast(({ signatures }) => signatures.length)];
  const lines = supersessionLines(
    versionedName(close),
    { ...supersession, superseded_results: results.filter((result) => named.includes(result)) },
    LONGEST_REASON_IN_HEADING,
  );
  if (!lines.length) return undefined;
  const level = supersession.superseded_by ? "superseded" : "caution";
  return { level, lines, headline: headlineOf(supersession) };
}

/** For a report's provenance: every line in full, and the limit of what a file can know. */
export function supersessionInFull({ close, supersession }: Provenance): string[] {
  return [
    ...supersessionLines(versionedName(close), supersession),
    "A report or a pack knows only what had happened when it was written. To see whether this close has been superseded since, run mcev verify on its database.",
  ];
}
