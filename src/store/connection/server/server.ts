// Every connection to a server is made here: for commands, the queue, a worker's locks and a user's own tables.
import pg from "pg";
import { EnvironmentError } from "../../../core/errors.js";
import { DATE_TYPE, type Driver } from "../driver.js";
import { type Failure, type Target, cannotConnect, isUnreachable } from "./failures.js";
import { type ConnectionParameters, type SslMode, connectionParameters, invalidUrl } from "./parameters.js";
import { ServerSession } from "./server-session.js";
import { requireChannelBinding, tlsOptions } from "./tls.js";

export interface ServerOptions {
  /** The connection's name in pg_stat_activity. */
  readonly applicationName?: string;
  readonly queryTimeoutMs?: number;
}

/** Whether each of a mode's tries uses TLS. */
const TRIES: Readonly<Record<SslMode, readonly boolean[]>> = {
  disable: [false],
  allow: [false, true],
  prefer: [true, false],
  require: [true],
  "verify-ca": [true],
  "verify-full": [true],
  "no-verify": [true],
};

function targetOf(url: string): Target {
  try {
    const { host, port, database, user } = new pg.Client({
      connectionString: url,
      ssl: false,
      sslnegotiation: "postgres",
    });
    return { host, port, database, user };
  } catch {
    throw invalidUrl();
  }
}

function newPool(parameters: ConnectionParameters, usesTls: boolean, options: ServerOptions): pg.Pool {
  const types = new pg.TypeOverrides();
  types.setTypeParser(DATE_TYPE, (text) => text);
  class Client extends pg.Client {
    constructor(config?: string | pg.ClientConfig) {
      super(config);
      // A lost connection fails the query that is using it. With no listener it would also end the process.
      this.on("error", () => {});
      if (parameters.channelBinding === "require") requireChannelBinding(this);
    }
  }
  const pool = new pg.Pool({
    Client,
    connectionString: parameters.url,
    ssl: false,
    sslnegotiation: usesTls ? parameters.negotiation : "postgres",
    enableChannelBinding: usesTls && parameters.channelBinding !== "disable",
    connectionTimeoutMillis: 1000 * parameters.timeoutSeconds,
    query_timeout: options.queryTimeoutMs,
    application_name: options.applicationName ?? "mcev",
    keepAlive: true,
    types,
  });
  // The pool drops an idle connection that is lost. With no listener that would also end the process.
  pool.on("error", () => {});
  return pool;
}

export function serverDriver(url: string, options: ServerOptions = {}): Driver {
  const parameters = connectionParameters(url);
  const target = targetOf(parameters.url);
  // libpq never uses TLS on a Unix socket.
  const tries = target.host.startsWith("/") ? [false] : TRIES[parameters.mode];
  const routes = tries.map((usesTls) => ({ usesTls, pool: newPool(parameters, usesTls, options) }));
  const sessions = new WeakMap<pg.PoolClient, ServerSession>();
  let latest: (typeof routes)[number] | undefined;

  async function checkOut({ usesTls, pool }: (typeof routes)[number]): Promise<ServerSession> {
    // The files are read for each new connection, so that a worker finds a renewed certificate.
    if (usesTls && !pool.idleCount) pool.options.ssl = tlsOptions(parameters, target.host);
    const client = await pool.connect();
    let session = sessions.get(client);
    if (!session)
      sessions.set(client, (session = await ServerSession.start(client, parameters.timeoutSeconds)));
    return session;
  }

  return {
    end: async () => void (await Promise.all(routes.map(({ pool }) => pool.end()))),
    async connect() {
      const failures: Failure[] = [];
      for (const route of latest?.pool.totalCount ? [latest] : routes) {
        try {
          const session = await checkOut(route);
          latest = route;
          return session.lend();
        } catch (error) {
          failures.push({ usedTls: route.usesTls, error });
          if (isUnreachable(error) || error instanceof EnvironmentError) break;
        }
      }
      throw cannotConnect(target, failures);
    },
  };
}
