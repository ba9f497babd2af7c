// The two ways in which a connection pooler, such as PgBouncer, cannot serve mcev.
import { EnvironmentError, errorMessage } from "../../../core/errors.js";

/** The cause marks it as an outage, which a worker waits out. */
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
export async function admitted<Value>(statement: Promise<Value>, seconds: number): Promise<Value> {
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
