// The library: the commands of `mcev`, as functions that return what `--json` prints.
import { type Initialised, writeExample } from "./example/write.js";
import { type ReportSettings, closeStored, reportStored, runClose } from "./pipeline/commands.js";
import { load as loadFile } from "./pipeline/load.js";
import type { Rendered } from "./pipeline/render.js";
import { type Logger, Session } from "./pipeline/session.js";
import { value as valueRun } from "./pipeline/value.js";
import { type LoadJson, loadJson } from "./report/json.js";
import type { ValueJson } from "./report/value-json.js";
import { type Listing, listStored } from "./store/list.js";

export { EnvironmentError, InputError, type Problem } from "./errors.js";
export type { Check, Status, Warning } from "./model/result.js";
export type { LineId } from "./model/template.js";
export type { FiguresJson, MovementJson, StepJson } from "./report/json.js";
export { VERSION } from "./version.js";
export type { Initialised, Listing, LoadJson, Logger, Rendered, ValueJson };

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
  if (database instanceof Session) return job(database);
  if (typeof database === "object")
    throw new TypeError("database must be a string, or come from openDatabase");
  const session = new Session(database, logger);
  try {
    return await job(session);
  } finally {
    await session.end();
  }
}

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
export function init(
  folder: string,
  options: { readonly policies?: number | undefined } = {},
): Promise<Initialised> {
  return writeExample(folder, options.policies);
}

/** Loads a close.yaml and closes it. A failed check does not throw: see `movement.status`. */
export function run(file: string, options: ReportOptions = {}): Promise<Rendered> {
  return inSession(options, (session) => runClose(session, file, options));
}

/** Stores a close.yaml with all that it names, or a run.yaml. */
export function load(file: string, options: Options = {}): Promise<LoadJson> {
  return inSession(options, async (session) => loadJson(await loadFile(session, file, "close or run")));
}

/** Closes a stored close, NAME or NAME@N, from the database alone. */
export function close(name: string, options: ReportOptions = {}): Promise<Rendered> {
  return inSession(options, (session) => closeStored(session, name, options));
}

/** Renders a stored result again, without recomputing it. */
export function report(name: string, options: ReportOptions = {}): Promise<Rendered> {
  return inSession(options, (session) => reportStored(session, name, options));
}

/** Every stored version of every run and close. */
export function list(options: Options = {}): Promise<Listing> {
  return inSession(options, async (session) => listStored(await session.database()));
}

/** Values a run.yaml or a stored run. Nothing is stored. */
export function value(run: string, options: ValueOptions = {}): Promise<ValueJson> {
  return inSession(options, (session) => valueRun(session, run, options.cashflows));
}
