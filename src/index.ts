// The library: the commands of `mcev`, as functions that return what `--json` prints.
// Each imports its code when it is called, because loading all of it would slow every short command.
import type { ExplainSettings } from "./app/audit/explain.js";
import type { PackSettings } from "./app/audit/pack/pack.js";
import type { SignOffSettings } from "./app/audit/sign-off.js";
import type { VerifySettings } from "./app/audit/verify.js";
import type { CloseSettings, Reasoned, ReportSettings } from "./app/close/commands.js";
import { listVersions, logEntries, rolesCommand, textForLog } from "./app/database-commands.js";
import type { ScheduleSettings } from "./app/jobs/schedule.js";
import type { WorkerSettings } from "./app/jobs/worker.js";
import type { DiffSettings } from "./app/periods/diff.js";
import type { ReconcileSettings } from "./app/periods/reconcile.js";
import type * as api from "./app/public-types.js";
import { Session } from "./app/session.js";
import type { NewBusinessSettings } from "./app/value/disclosures.js";
import type { ScenariosSettings } from "./app/value/scenarios.js";
import { badInput, fromDatabase } from "./core/errors.js";

export type * from "./app/public-types.js";
export { EnvironmentError, InputError, type Problem } from "./core/errors.js";
export { VERSION } from "./core/version.js";

export interface Database {
  end(): Promise<void>;
}

export interface Options {
  /** A Postgres URL, a folder for the embedded database, or an open one. By default DATABASE_URL, else .mcev. */
  readonly database?: string | Database | undefined;
  /** Nothing is logged without a logger. An open database keeps the logger that it was opened with. */
  readonly logger?: api.Logger | undefined;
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

const withReason = <Settings extends Reasoned>(settings: Settings): Settings => ({
  ...settings,
  reason: textForLog("reason", settings.reason),
});

/** Opens a database for use in several calls. No other process can use an embedded database until `end`. */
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
): Promise<api.Initialised> {
  return (await import("./app/init/write.js")).writeExample(folder, options.policies);
}

/** Loads a close.yaml and closes it. A failed check does not throw: see `movement.status`. */
export async function run(file: string, options: Options & CloseSettings = {}): Promise<api.Rendered> {
  const { runClose } = await import("./app/close/commands.js");
  return inSession(options, (session) => runClose(session, file, withReason(options)));
}

/** Stores a close.yaml with all that it names, or a run.yaml. */
export async function load(file: string, options: Options & Reasoned = {}): Promise<api.LoadJson> {
  const { loadCommand } = await import("./app/load/load.js");
  return inSession(options, (session) => loadCommand(session, file, withReason(options).reason));
}

/** Closes a stored close, NAME or NAME@N, from the database alone. */
export async function close(name: string, options: Options & CloseSettings = {}): Promise<api.Rendered> {
  const { closeStored } = await import("./app/close/commands.js");
  return inSession(options, (session) => closeStored(session, name, withReason(options)));
}

/** Renders a stored result again, without recomputing it. */
export async function report(name: string, options: ReportOptions = {}): Promise<api.Rendered> {
  const { reportStored } = await import("./app/close/commands.js");
  return inSession(options, (session) => reportStored(session, name, options));
}

/** Every stored version of every run and close. */
export function list(options: Options = {}): Promise<api.Listing> {
  return inSession(options, listVersions);
}

type ValuationBasis = "market" | "traditional" | "solvency2";
type OnBasis<Basis extends ValuationBasis> = Options & { readonly basis: Basis };

/** Values a run.yaml or a stored run. Nothing is stored. */
export function value(
  run: string,
  options?: ValueOptions & { readonly basis?: "market" | undefined },
): Promise<api.ValueJson>;
export function value(run: string, options: OnBasis<"traditional">): Promise<api.TraditionalJson>;
export function value(run: string, options: OnBasis<"solvency2">): Promise<api.Solvency2Json>;
export function value(
  run: string,
  options: ValueOptions & { readonly basis?: ValuationBasis | undefined } = {},
): Promise<unknown> {
  const { basis = "market", cashflows } = options;
  return inSession<unknown>(options, async (session) => {
    if (basis === "market") return (await import("./app/value/value.js")).value(session, run, cashflows);
    if (cashflows)
      throw badInput("writes the market-consistent projection, so it takes no other --basis", {
        key: "--cashflows",
      });
    return (await import("./app/value/disclosures.js"))[basis](session, run);
  });
}

/** The change in a run's value, and in that of its new business, under each prescribed shock and its own. */
export async function sensitivities(
  run: string,
  options: Options & NewBusinessSettings = {},
): Promise<api.SensitivitiesJson> {
  const { sensitivities } = await import("./app/value/disclosures.js");
  return inSession(options, (session) => sensitivities(session, run, options));
}

/** A run's latest sales from the point of sale, by product. */
export async function newBusiness(
  run: string,
  options: Options & NewBusinessSettings = {},
): Promise<api.NewBusinessJson> {
  const { newBusiness } = await import("./app/value/disclosures.js");
  return inSession(options, (session) => newBusiness(session, run, options));
}

/** Tests a run's scenarios against the prices that they were fitted to, and may write them out. */
export async function scenarios(
  run: string,
  options: Options & ScenariosSettings = {},
): Promise<api.ScenariosJson> {
  const { scenarios } = await import("./app/value/scenarios.js");
  return inSession(options, (session) => scenarios(session, run, options));
}

/** One step of a stored close, down to its policies. */
export async function explain(name: string, options: Options & ExplainSettings): Promise<api.ExplainJson> {
  const { explain } = await import("./app/audit/explain.js");
  return inSession(options, (session) => explain(session, name, options));
}

/** Checks and re-performs a stored close, or a pack if the name ends in .zip. A difference does not throw: see `verified`. */
export async function verify(
  nameOrPack: string,
  options: Options & VerifySettings = {},
): Promise<api.Verification> {
  const check = /\.zip$/i.test(nameOrPack)
    ? (await import("./app/audit/pack/verify-pack.js")).verifyPack
    : (await import("./app/audit/verify.js")).verify;
  return inSession(options, (session) => check(session, nameOrPack, options));
}

/** Signs a close as its preparer or, if it has one, as its reviewer. A close that does not verify is left unsigned. */
export async function signOff(name: string, options: Options & SignOffSettings = {}): Promise<api.SignedOff> {
  const { signOff } = await import("./app/audit/sign-off.js");
  return inSession(options, (session) =>
    signOff(session, name, { ...options, as: textForLog("as", options.as) }),
  );
}

/** Writes a close's inputs, results, reports and log to one zip and, with `sources`, its original files. */
export async function pack(name: string, options: Options & PackSettings = {}): Promise<api.Packed> {
  const { pack } = await import("./app/audit/pack/pack.js");
  return inSession(options, (session) => pack(session, name, options));
}

/** The audit log, or the entries about one name. */
export function log(name?: string, options: Options = {}): Promise<{ entries: api.LogEntry[] }> {
  return inSession(options, (session) => logEntries(session, name));
}

/** Sets up the preparer's, reviewer's and auditor's roles on a server or, with `print`, only returns the SQL. */
export function roles(
  options: Options & { readonly print?: boolean | undefined } = {},
): Promise<{ applied: boolean; sql: string[] }> {
  return inSession(options, (session) => rolesCommand(session, !options.print));
}

/** Checks the chain of stored closes, and writes the workbook across periods. A break does not throw: see `reconciled`. */
export async function reconcile(options: Options & ReconcileSettings = {}): Promise<api.Reconciled> {
  const { reconcile } = await import("./app/periods/reconcile.js");
  return inSession(options, (session) => reconcile(session, withReason(options)));
}

/** Which inputs changed and which figures moved, between two stored closes or two stored runs. */
export async function diff(
  before: string,
  after: string,
  options: Options & DiffSettings = {},
): Promise<api.Diff> {
  const { diff } = await import("./app/periods/diff.js");
  return inSession(options, (session) => diff(session, [before, after], options));
}

const scheduling = () => import("./app/jobs/schedule.js");

/** Cron schedules on a server, which workers execute. */
export const schedule = {
  add: (name: string, options: Options & ScheduleSettings): Promise<api.Schedules> =>
    inSession(options, async (session) => (await scheduling()).addSchedule(session, name, options)),
  list: (options: Options = {}): Promise<api.Schedules> =>
    inSession(options, async (session) => (await scheduling()).listSchedules(session)),
  remove: (name: string, options: Options = {}): Promise<api.Schedules> =>
    inSession(options, async (session) => (await scheduling()).removeSchedule(session, name)),
  /** Queues a schedule's job now. */
  fire: (name: string, options: Options = {}): Promise<{ job_id: string; workers: number }> =>
    inSession(options, async (session) => (await scheduling()).fireSchedule(session, name)),
  /** The outcomes of one schedule or of all, the newest first. */
  history: (
    name?: string,
    options: Options & { readonly limit?: number | undefined } = {},
  ): Promise<{ outcomes: api.JobOutcome[] }> =>
    inSession(options, async (session) => (await scheduling()).scheduleHistory(session, name, options.limit)),
};

/** Executes valuations, scheduled jobs and webhooks until the signal. */
export async function worker(options: Options & WorkerSettings): Promise<api.Worked> {
  const { work } = await import("./app/jobs/worker.js");
  return inSession(options, (session) => work(session, options));
}
