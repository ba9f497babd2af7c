import { connect } from "../store/connection/database.js";
import type { Db } from "../store/tables.js";

/** A log method is spelt out, so that a program which imports mcev needs neither pino's types nor Node's. */
interface Log {
  (message: string): void;
  (fields: object, message: string): void;
}

/** A pino logger, or anything with its three methods. Stages are logged as info, and progress as debug. */
export type Logger = Readonly<Record<"debug" | "info" | "warn", Log>>;

const SILENT: Logger = { debug() {}, info() {}, warn() {} };

export type StageName =
  | "connect"
  | "load"
  | "read"
  | "bridge"
  | "trace"
  | "check"
  | "record"
  | "render"
  | "value"
  | "verify"
  | "pack"
  | "unpack";

/** What the stages of a command share: the log, and a database that is opened when it is first needed. */
export class Session {
  #db: Promise<Db> | undefined;

  constructor(
    readonly location: string | undefined,
    readonly log: Logger = SILENT,
  ) {}

  database(): Promise<Db> {
    this.#db ??= this.stage("connect", () =>
      connect(this.location, (message) => this.log.warn(message)),
    ).catch((error: unknown) => {
      this.#db = undefined;
      throw error;
    });
    return this.#db;
  }

  async stage<Output>(stage: StageName, work: () => Output | Promise<Output>): Promise<Output> {
    const started = performance.now();
    this.progress(stage, "");
    const output = await work();
    this.log.info({ stage, duration_ms: Math.round(performance.now() - started) }, `${stage} done`);
    return output;
  }

  progress(stage: StageName, detail: string): void {
    this.log.debug({ stage }, detail);
  }

  async end(): Promise<void> {
    const opened = this.#db;
    this.#db = undefined;
    await (await opened?.catch(() => undefined))?.destroy();
  }
}
