// Supersession is read from the log and no other table, since a pack holds one version but the whole log.
import type { Status } from "../../core/checks.js";
import {
  type LaterVersion,
  NOT_SUPERSEDED,
  type Origin,
  type Replacement,
  type Signature,
  type SupersededResult,
  type SupersededRun,
  type Supersession,
  type Version,
} from "../../core/provenance.js";
import { groupBy } from "../../core/records.js";
import type { Db } from "../tables.js";
import { type LogEntry, readLog } from "./audit-log.js";
import type { Kind } from "./catalogue.js";

type Named = Pick<Version, "name" | "version">;
type Runs = Readonly<Partial<Record<SupersededRun["side"], Named | undefined>>>;

function replacementOf({ content_hash, at, person, position }: LogEntry, reason: string): Replacement {
  return { hash: content_hash, at, person, reason: reason || null, log_entry: position };
}

/** The detail of a `closed` entry is its status, and then any reason. */
function detailOfClosing({ detail }: LogEntry): { status: Status; reason: string } {
  const [status, ...reason] = detail.split(": ");
  return { status: status as Status, reason: reason.join(": ") };
}

export class VersionHistory {
  readonly #byName: ReadonlyMap<string, readonly LogEntry[]>;

  constructor(log: readonly LogEntry[]) {
    this.#byName = groupBy(log, ({ name }) => name);
  }

  ofRun(run: Named): Supersession {
    return { ...NOT_SUPERSEDED, superseded_by: this.#laterVersion("run", run) };
  }

  ofClose(close: Named, runs: Runs): Supersession {
    return {
      superseded_by: this.#laterVersion("close", close),
      superseded_runs: (["opening", "closing"] as const).flatMap((side) => this.#supersededRun(side, runs)),
      superseded_results: this.#supersededResults(close),
    };
  }

  ofStoredClose({
    origin,
    runs,
  }: {
    origin: Origin;
    runs?: Record<"opening" | "closing", { origin: Origin }>;
  }): Supersession {
    return this.ofClose(origin, { opening: runs?.opening.origin, closing: runs?.closing.origin });
  }

  /** Things of different kinds may share a name. */
  #entries(kind: Kind, action: LogEntry["action"], name: string): LogEntry[] {
    return (this.#byName.get(name) ?? []).filter((entry) => entry.kind === kind && entry.action === action);
  }

  #closings({ name, version }: Named): LogEntry[] {
    return this.#entries("result", "closed", name).filter((entry) => entry.version === version);
  }

  #laterVersion(kind: "run" | "close", { name, version }: Named): LaterVersion | null {
    const later = this.#entries(kind, "loaded", name).filter((entry) => entry.version > version);
    const [next, latest] = [later[0], later.at(-1)];
    if (!next || !latest) return null;
    const closing = kind === "close" ? this.#closings(latest).at(-1) : undefined;
    return {
      name,
      version: next.version,
      ...replacementOf(next, next.detail),
      latest_version: latest.version,
      latest_status: closing ? detailOfClosing(closing).status : "loaded",
    };
  }

  #supersededRun(side: SupersededRun["side"], { [side]: run }: Runs): SupersededRun[] {
    const superseded_by = run && this.#laterVersion("run", run);
    if (!run || !superseded_by) return [];
    const loads = this.#entries("run", "loaded", run.name);
    const used = loads.find(({ version }) => version === run.version);
    // A run that has returned to the content that the close uses changes none of its figures.
    if (used?.content_hash === loads.at(-1)!.content_hash) return [];
    return [{ side, name: run.name, version: run.version, superseded_by }];
  }

  #supersededResults(close: Named): SupersededResult[] {
    const closings = this.#closings(close);
    return closings.slice(1).map((next, index) => {
      const { subject_id, content_hash } = closings[index]!;
      const signatures = this.#entries("result", "signed", close.name)
        .filter((entry) => entry.subject_id === subject_id)
        .map(({ detail, person, at }) => ({ capacity: detail as Signature["capacity"], person, at }));
      return {
        hash: content_hash,
        signatures,
        superseded_by: replacementOf(next, detailOfClosing(next).reason),
      };
    });
  }
}

export async function readVersionHistory(db: Db): Promise<VersionHistory> {
  return new VersionHistory(await readLog(db));
}
