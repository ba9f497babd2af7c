/** Where in the user's input something is. */
export interface Place {
  readonly file?: string;
  /** A table's row as a spreadsheet numbers it. */
  readonly row?: number;
  readonly line?: number;
  /** A table's column, or a YAML key path. */
  readonly key?: string;
}

export interface Problem extends Place {
  readonly message: string;
}

export function describeProblem({ file, row, line, key, message }: Problem): string {
  const place = [file, row && `row ${row}`, line && `line ${line}`, key].filter(Boolean).join(", ");
  return withoutPasswords(place ? `${place}: ${message}` : message);
}

/** Bad input or usage. Nothing has been stored. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly problems: readonly Problem[],
    /** How many more were found than are listed. */
    readonly unlisted: number = 0,
  ) {
    super([...problems.map(describeProblem), ...(unlisted ? [`and ${unlisted} more`] : [])].join("\n"));
  }
}

export const badInput = (message: string, place?: Place): InputError =>
  new InputError([{ ...place, message }]);

/** A fault in the surroundings, such as a database out of reach or a folder that cannot be written. */
export class EnvironmentError extends Error {
  override readonly name = "EnvironmentError";
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  // A connection refused on every address of a host has a code and an empty message.
  return error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error);
}

/** Whether the database was lost or out of reach, so that trying again later may succeed. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    /^(08|57P0|53300|ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)/.test(
      errorCode(error) ?? "",
    ) ||
    /^Connection terminated|is not queryable|has been discarded|^timeout (expired|exceeded)|^Query read timeout/.test(
      error.message,
    ) ||
    isOutage(error.cause)
  );
}

/** Text without the password of any database URL or connection string in it. */
export function withoutPasswords(text: string): string {
  return text
    .replace(/([a-z]:\/\/[^\s:/@]{0,200}:)\S{1,2000}@/gi, "$1***@")
    .replace(/(password=)[^\s&"']+/gi, "$1***");
}

/** The limit of the server, the database or the role that stops a statement, by PostgreSQL's error code. */
const SERVER_LIMITS: Readonly<Partial<Record<string, string>>> = {
  "57014": "statement_timeout",
  "55P03": "lock_timeout",
  "25P03": "idle_in_transaction_session_timeout",
  "25P04": "transaction_timeout",
  "53400": "temp_file_limit",
};

/** Explains an error that a DBA's limit caused. Any other error is returned as it is. */
export function fromServerLimit(error: unknown): unknown {
  const setting = SERVER_LIMITS[errorCode(error) ?? ""];
  if (!setting) return error;
  return new EnvironmentError(
    `the server stopped the work: ${errorMessage(error)}. If its ${setting} is the cause, ask the DBA to raise that for mcev`,
    { cause: error },
  );
}

/** Refusals that no change to the input can mend, by the start of PostgreSQL's error code. */
const REFUSALS: readonly (readonly [code: string, explanation: string])[] = [
  ["42501", "your database role may not do this"],
  ["25006", "the database is read-only, because it is a standby or default_transaction_read_only is on"],
  ["22P05", "the database's encoding cannot hold this text, and should be UTF8"],
  ["53", "the server has run out of room"],
];

/** The database's own refusals as the product's errors. Any other error is returned as it is. */
export function fromDatabase(error: unknown): unknown {
  if (errorCode(error) === "MC001") return badInput(errorMessage(error));
  if (error instanceof EnvironmentError) return error;
  const explanation = isOutage(error)
    ? "lost the connection to the database"
    : REFUSALS.find(([code]) => errorCode(error)?.startsWith(code))?.[1];
  return explanation
    ? new EnvironmentError(`${explanation}: ${errorMessage(error)}`, { cause: error })
    : error;
}

/** The command's exit codes. */
export const EXIT = { done: 0, checkFailed: 1, badInput: 2, other: 3 } as const;
