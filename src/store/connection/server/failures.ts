// Why a connection could not be made, or a pooler such as PgBouncer cannot serve mcev, in words that say what to change.
import { EnvironmentError, errorCode, errorMessage, withoutPasswords } from "../../../core/errors.js";

export interface Failure {
  readonly usedTls: boolean;
  readonly error: unknown;
}

export interface Target {
  readonly host: string;
  readonly port: number;
  readonly database?: string;
  readonly user?: string;
}

const NO_TLS = "The server does not support SSL connections";

/** Whether nothing answered, so that trying again with or without TLS cannot help. */
export function isUnreachable(error: unknown): boolean {
  return (
    /^(ECONNREFUSED|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)$/.test(errorCode(error) ?? "") ||
    /^timeout e|connection timeout$/.test(errorMessage(error))
  );
}

function reason(error: unknown, { database, user }: Target): string {
  const [code = "", message] = [errorCode(error), errorMessage(error).trim()];
  if (message === NO_TLS) return "the server does not offer TLS, which sslmode asks for";
  if (/^(UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|.*SELF_SIGNED)/.test(code))
    return `the server's certificate is not signed by an authority in sslrootcert (${message})`;
  if (/^(CERT_|CRL_|UNABLE_TO_GET_CRL)/.test(code)) return `the server's certificate is refused: ${message}`;
  if (code.startsWith("ERR_SSL_")) return `TLS failed: ${code.slice(8).replaceAll("_", " ").toLowerCase()}`;
  if (message.includes("client password must be"))
    return "the server asks for a password, and none was given";
  if (code === "42501" && (error as { routine?: string }).routine === "CheckMyDatabase")
    return `${user} lacks the right CONNECT. The database's owner can give it: grant connect on database "${database}" to "${user}"`;
  return message;
}

/** The error for a failed connection. It names the host, the port and the database, and never a password. */
export function cannotConnect(target: Target, failures: readonly Failure[]): EnvironmentError {
  // Where there was a second try, a server without TLS is no fault.
  const told = failures.filter(({ error }) => failures.length === 1 || errorMessage(error) !== NO_TLS);
  const reasons = [...new Set(told.map(({ error }) => reason(error, target)))];
  const why =
    reasons.length === 1
      ? reasons[0]
      : told.map(({ usedTls }, index) => `${usedTls ? "with" : "without"} TLS, ${reasons[index]}`).join("; ");
  return new EnvironmentError(
    withoutPasswords(
      `cannot connect to PostgreSQL at ${target.host}:${target.port}/${target.database ?? ""}: ${why}`,
    ),
    { cause: told[0]?.error },
  );
}

/** The error for a pool with no free connection. Its cause marks it as an outage, which a worker waits out. */
function poolExhausted(): EnvironmentError {
  return new EnvironmentError(
    "the connection pooler gave no server connection in time. In transaction mode its pool needs one for each worker, " +
      "and two more, and in session mode many more. " +
      "Raise its pool_size, or wait longer with connect_timeout in the URL",
    { cause: new Error("timeout expired") },
  );
}

/**
 * Awaits the first statement of a transaction. A server answers it at once, but a pooler holds it until one of its
 * server connections is free, which may be never. With 0 `seconds` there is no limit.
 */
export async function withinPoolTimeout<Value>(statement: Promise<Value>, seconds: number): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    // setImmediate lets an answer be read first, if it came while this process was busy.
    if (seconds) timer = setTimeout(() => setImmediate(() => reject(poolExhausted())), 1000 * seconds);
  });
  try {
    return await Promise.race([statement, late]);
  } catch (error) {
    if (errorMessage(error) === "query_wait_timeout") throw poolExhausted();
    if (!/statement pool/i.test(errorMessage(error))) throw error;
    throw new EnvironmentError(
      "the connection pooler is in statement mode, which allows no transactions. Set its pool_mode to transaction or session",
    );
  } finally {
    clearTimeout(timer);
  }
}
