// The library: the commands of `mcev`, as functions that return what `--json` prints.
// Each imports its code when it is called, since loading them all would add much to a short command.
import type { Diff, DiffSettings } from "./app/periods/diff.js";
import type { ExplainSettings } from "./app/audit/explain.js";
import type { PackSettings, Packed } from "./app/audit/pack/pack.js";
import type { ReconcileSettings, Reconciled } from "./app/periods/reconcile.js";
import type { SignOffSettings, SignedOff } from "./app/audit/sign-off.js";
import type { Verification, VerifySettings } from "./app/audit/verify.js";
import { InputError, fromDatabase } from "./core/errors.js";
import type { Initialised } from "./app/init/write.js";
import { Fault, parseName } from "./input/values/values.js";
import type { ScheduleSettings, Schedules } from "./app/jobs/schedule.js";
import type { Worked, WorkerSettings } from "./app/jobs/worker.js";
import type { CloseSettings, Reasoned, ReportSettings } from "./app/close/commands.js";
import type * as disclosures from "./app/value/disclosures.js";
import type { Rendered } from "./app/close/render.js";
import type { ScenariosJson, ScenariosSettings } from "./app/value/scenarios.js";
import { type Logger, Session } from "./app/session.js";
import type { ExhibitsJson } from "./report/exhibits.js";
import type { ExplainJson } from "./bases/mcev/report/explain-json.js";
import { type LoadJson, loadJson } from "./bases/mcev/report/json.js";
import type { ValueJson } from "./bases/mcev/report/value-json.js";
import { type LogEntry, readLog } from "./store/audit/audit-log.js";
import { serverUrl } from "./store/connection/database.js";
import { type Listing, listStored } from "./store/list.js";
import type { JobOutcome } from "./store/jobs/outcomes.js";
import { missingTemporaryRight, requireCreateRole } from "./store/connection/rights.js";
import { ROLES, setUpRoles } from "./store/audit/roles.js";

export { EnvironmentError, InputError, type Problem } from "./core/errors.js";
export type { Check, Status, Warning } from "./core/checks.js";
export type { Supersession } from "./core/supersession.js";
export type { LineId } from "./movement/template.js";
export type { FiguresJson, MovementJson, StepJson } from "./bases/mcev/report/json.js";
export type {
  NewBusinessJson,
  SensitivitiesJson,
  Solvency2Json,
  TraditionalJson,
} from "./app/value/disclosures.js";
export { VERSION } from "./core/version.js";
export type {
  Diff,
  ExhibitsJson,
  ExplainJson,
  Initialised,
  JobOutcome,
  Listing,
  LoadJson,
  LogEntry,
  Logger,
  Packed,
  Reconciled,
  Rendered,
  ScenariosJson,
  Schedules,
  SignedOff,
  ValueJson,
  Verification,
  Worked,
};

/** A database that stays open across calls. */
export interface Database {
  end(): Promise<void>;
}

export interface Options {
  /** A Postgres URL, a folder for the embedded database, or an open one. By default DATABASE_URL, else .mcev. */
  readonly database?: string | Database | undefined;
  /** Nothing is logged without one. An open database keeps the logger that it was opened with. */
  readonly logger?: Logger | undefined;
}

export interface ReportOptions extends Options, ReportSettings {}

export interface ValueOptions extends Options {
  /** A CSV file for the monthly projection. */
  readonly cashflows?: string | undefined;
}

async function inSession<Value>(
  { database, logger }: Options,
  job: (session: Session) => Promise<Value>,
): Promise<Value> {
  if (typeof database === "object" && !(database instanceof Session))
    throw new TypeError("database must be a string, or come from openDatabase");
  const session = database instanceof Session ? database : new Session(database, logger);
  try {
    return await job(session);
  } catch (error) {
    throw fromDatabase(error);
  } finally {
    if (session !== database) await session.end();
  }
}

/** A reason or a person's name, as the log will keep it. */
function forLog(key: string, text: string | undefined): string | undefined {
  const line = text === undefined ? undefined : parseName(text.replace(/\s+/g, " ").trim(), 2000);
  if (line instanceof Fault) throw new InputError([{ key, message: line.message }]);
  return line;
}

const scheduling = (): Promise<typeof import("./app/jobs/schedule.js")> => import("./app/jobs/schedule.js");

/** Saves opening the database for every call. No other process can use an embedded one until `end`. */
export async function openDatabase(
  location?: string,
  { logger }: Pick<Options, "logger"> = {},
): Promise<Database> {
  const session = new Session(location, logger);
  await session.database();
  return session;
}

/** Writes a simulated insurer's close to start from. */
export async function init(
  folder: string,
  options: { readonly policies?: number | undefined } = {},
): Promise<Initialised> {
  return (await import("./app/init/write.js")).writeExample(folder, options.policies);
}

/** Loads a close.yaml and closes it. A failed check does not throw: see `movement.status`. */
export function run(file: string, options: Options & CloseSettings = {}): Promise<Rendered> {
  return inSession(options, async (session) =>
    (await import("./app/close/commands.js")).runClose(session, file, {
      ...options,
      reason: forLog("reason", options.reason),
    }),
  );
}

/** Stores a close.yaml with all that it names, or a run.yaml. */
export function load(file: string, options: Options & Reasoned = {}): Promise<LoadJson> {
  return inSession(options, async (session) =>
    loadJson(
      await (
        await import("./app/load/load.js")
      ).load(session, file, "close or run", forLog("reason", options.reason)),
    ),
  );
}

/** Closes a stored close, NAME or NAME@N, from the database alone. */
export function close(name: string, options: Options & CloseSettings = {}): Promise<Rendered> {
  return inSession(options, async (session) =>
    (await import("./app/close/commands.js")).closeStored(session, name, {
      ...options,
      reason: forLog("reason", options.reason),
    }),
  );
}

/** Renders a stored result again, without recomputing it. */
export function report(name: string, options: ReportOptions = {}): Promise<Rendered> {
  return inSession(options, async (session) =>
    (await import("./app/close/commands.js")).reportStored(session, name, options),
  );
}

/** Every stored version of every run and close. */
export function list(options: Options = {}): Promise<Listing> {
  return inSession(options, async (session) => listStored(await session.database()));
}

/** Values a run.yaml or a stored run. Nothing is stored. */
export function value(
  run: string,
  options?: ValueOptions & { readonly basis?: "market" | undefined },
): Promise<ValueJson>;
export function value(
  run: string,
  options: Options & { readonly basis: "traditional" },
): Promise<disclosures.TraditionalJson>;
export function value(
  run: string,
  options: Options & { readonly basis: "solvency2" },
): Promise<disclosures.Solvency2Json>;
export function value(
  run: string,
  options: ValueOptions & { readonly basis?: "market" | "traditional" | "solvency2" | undefined } = {},
): Promise<unknown> {
  const { basis = "market", cashflows } = options;
  return inSession<unknown>(options, async (session) => {
    if (basis === "market") return (await import("./app/value/value.js")).value(session, run, cashflows);
    if (cashflows)
      throw new InputError([
        {
          key: "--cashflows",
          message: "writes the market-consistent projection, so it takes no other --basis",
        },
      ]);
    return (await import("./app/value/disclosures.js"))[basis](session, run);
  });
}

/** The change in a run's value, and in that of its new business, under each prescribed shock and its own. */
export function sensitivities(
  run: string,
  options: Options & disclosures.NewBusinessSettings = {},
): Promise<disclosures.SensitivitiesJson> {
  return inSession(options, async (session) =>
    (await import("./app/value/disclosures.js")).sensitivities(session, run, options),
  );
}

/** A run's latest sales from the point of sale, by product. */
export function newBusiness(
  run: string,
  options: Options & disclosures.NewBusinessSettings = {},
): Promise<disclosures.NewBusinessJson> {
  return inSession(options, async (session) =>
    (await import("./app/value/disclosures.js")).newBusiness(session, run, options),
  );
}

/** Tests a run's scenarios against the prices that they were fitted to, and may write them out. */
export function scenarios(run: string, options: Options & ScenariosSettings = {}): Promise<ScenariosJson> {
  return inSession(options, async (session) =>
    (await import("./app/value/scenarios.js")).scenarios(session, run, options),
  );
}

/** One step of a stored close, down to its policies. */
export function explain(name: string, options: Options & ExplainSettings): Promise<ExplainJson> {
  return inSession(options, async (session) =>
    (await import("./app/audit/explain.js")).explain(session, name, options),
  );
}

/** Checks and re-performs a stored close, or a pack if the name ends in .zip. A difference does not throw: see `verified`. */
export function verify(nameOrPack: string, options: Options & VerifySettings = {}): Promise<Verification> {
  return inSession(options, async (session) =>
    /\.zip$/i.test(nameOrPack)
      ? (await import("./app/audit/pack/verify-pack.js")).verifyPack(session, nameOrPack, options)
      : (await import("./app/audit/verify.js")).verify(session, nameOrPack, options),
  );
}

/** Signs a close as its preparer or, if it has one, as its reviewer. One that does not verify is left unsigned. */
export function signOff(name: string, options: Options & SignOffSettings = {}): Promise<SignedOff> {
  return inSession(options, async (session) =>
    (await import("./app/audit/sign-off.js")).signOff(session, name, {
      ...options,
      as: forLog("as", options.as),
    }),
  );
}

/** Writes a close's inputs, results, reports and log to one zip and, with `sources`, its original files. */
export function pack(name: string, options: Options & PackSettings = {}): Promise<Packed> {
  return inSession(options, async (session) =>
    (await import("./app/audit/pack/pack.js")).pack(session, name, options),
  );
}

/** The audit log, or the entries about one name. */
export function log(name?: string, options: Options = {}): Promise<{ entries: LogEntry[] }> {
  return inSession(options, async (session) => ({
    entries: (await readLog(await session.database())).filter((entry) => !name || entry.name === name),
  }));
}

/** Sets up the preparer's, reviewer's and auditor's roles on a server or, with `print`, only returns the SQL. */
export function roles(
  options: Options & { readonly print?: boolean | undefined } = {},
): Promise<{ applied: boolean; sql: string[] }> {
  return inSession(options, async (session) => {
    // The queue's tables must be there for rights to be granted on them.
    if (serverUrl(session.location))
      await (await import("./app/jobs/queue.js")).withQueue(session, "mcev roles", () => Promise.resolve());
    const [db, applied] = [await session.database(), !options.print];
    if (applied) await requireCreateRole(db, Object.keys(ROLES));
    const sql = await setUpRoles(db, applied);
    const missing = applied && (await missingTemporaryRight(db, "mcev_preparer"));
    if (missing) session.log.warn(missing);
    return { applied, sql };
  });
}

/** Checks the chain of stored closes, and writes the workbook across periods. A break does not throw: see `reconciled`. */
export function reconcile(options: Options & ReconcileSettings = {}): Promise<Reconciled> {
  return inSession(options, async (session) =>
    (await import("./app/periods/reconcile.js")).reconcile(session, {
      ...options,
      reason: forLog("reason", options.reason),
    }),
  );
}

/** Which inputs changed and which figures moved, between two stored closes or two stored runs. */
export function diff(before: string, after: string, options: Options & DiffSettings = {}): Promise<Diff> {
  return inSession(options, async (session) =>
    (await import("./app/periods/diff.js")).diff(session, [before, after], options),
  );
}

/** Cron schedules on a server, which workers execute. */
export const schedule = {
  add: (name: string, options: Options & ScheduleSettings): Promise<Schedules> =>
    inSession(options, async (session) => (await scheduling()).addSchedule(session, name, options)),
  list: (options: Options = {}): Promise<Schedules> =>
    inSession(options, async (session) => (await scheduling()).listSchedules(session)),
  remove: (name: string, options: Options = {}): Promise<Schedules> =>
    inSession(options, async (session) => (await scheduling()).removeSchedule(session, name)),
  /** Queues its job now. */
  fire: (name: string, options: Options = {}): Promise<{ job_id: string; workers: number }> =>
    inSession(options, async (session) => (await scheduling()).fireSchedule(session, name)),
  /** The outcomes of one schedule or of all, the newest first. */
  history: (
    name?: string,
    options: Options & { readonly limit?: number | undefined } = {},
  ): Promise<{ outcomes: JobOutcome[] }> =>
    inSession(options, async (session) => (await scheduling()).scheduleHistory(session, name, options.limit)),
};

/** Executes valuations, scheduled jobs and webhooks until the signal. */
export function worker(options: Options & WorkerSettings): Promise<Worked> {
  return inSession(options, async (session) => (await import("./app/jobs/worker.js")).work(session, options));
}
