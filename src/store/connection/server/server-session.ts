// One connection to a server, on which every statement runs under mcev's settings.
// A pooler may give each transaction to another server process, and that process to another client afterwards.
// So behind a pooler every statement is in a transaction, and nothing is set for longer than the transaction.
import { pipeline } from "node:stream/promises";
import type pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { fromServerLimit } from "../../../core/errors.js";
import { type Connection, settingsSql } from "../driver.js";
import { withinPoolTimeout } from "./failures.js";

const BEGINS = /^\s*(?:begin|start transaction)\b[^;]*/i;
const ENDS = /(?:^|;)\s*(?:commit|rollback)\s*;?\s*$/i;
const LOCAL_SETTINGS = settingsSql("local");

export class ServerSession {
  #isPooled = false;
  #isInTransaction = false;
  /** Why the connection cannot be used. pg would tell later statements only that it is lost. */
  #fatal: Error | undefined;

  private constructor(
    private readonly client: pg.PoolClient,
    private readonly waitSeconds: number,
  ) {
    client.on("error", (error) => (this.#fatal ??= error));
  }

  static async start(client: pg.PoolClient, waitSeconds: number): Promise<ServerSession> {
    const session = new ServerSession(client, waitSeconds);
    try {
      const { rows } = await withinPoolTimeout(
        client.query<{ pid: number }>("select pg_catalog.pg_backend_pid() as pid"),
        waitSeconds,
      );
      // A pooler makes up the process id that it gives a client.
      session.#isPooled = rows[0]!.pid !== (client as { processID?: number }).processID;
      if (!session.#isPooled) await client.query(settingsSql("session"));
      return session;
    } catch (error) {
      client.release(true);
      throw session.#fatal ?? error;
    }
  }

  /** The connection, until it is released to the pool. */
  lend(): Connection {
    const { client } = this;
    return {
      isPooled: this.#isPooled,
      query: (sql, parameters) => this.#reporting(() => this.#query(sql, parameters)),
      copy: (target, rows) =>
        this.#reporting(() =>
          this.#underSettings(() => pipeline([rows], client.query(copyFrom(`copy ${target} from stdin`)))),
        ),
      release: (broken) => client.release(broken || this.#isInTransaction || this.#fatal !== undefined),
    };
  }

  async #reporting<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      if (this.#fatal) throw this.#fatal;
      return await work();
    } catch (error) {
      throw fromServerLimit(error);
    }
  }

  async #query(sql: string, parameters: unknown[]): Promise<pg.QueryResult> {
    const begin = BEGINS.exec(sql)?.[0];
    // pg-boss sends a whole transaction as one text.
    const rest = begin ? sql.slice(begin.length) : sql;
    if (begin) await this.#begin(begin);
    try {
      if (!rest) return { command: "BEGIN", rowCount: null, oid: 0, fields: [], rows: [] };
      const result = await this.#underSettings(() => this.client.query(rest, parameters));
      if (ENDS.test(rest.slice(-100))) this.#isInTransaction = false;
      return result;
    } catch (error) {
      if ((error as { severity?: string }).severity === "FATAL") this.#fatal ??= error as Error;
      throw error;
    }
  }

  async #begin(begin: string): Promise<void> {
    const isolation = /isolation level/i.test(begin) ? "" : " isolation level read committed";
    this.#isInTransaction = true;
    const beginning = this.client.query(`${begin}${isolation}; ${LOCAL_SETTINGS}`);
    await (this.#isPooled ? withinPoolTimeout(beginning, this.waitSeconds) : beginning);
  }

  async #underSettings<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.#isInTransaction || !this.#isPooled) return work();
    await this.#begin("begin");
    const end = async (how: string): Promise<void> => {
      await this.client.query(how);
      this.#isInTransaction = false;
    };
    const value = await work().catch(async (error: unknown) => {
      await end("rollback").catch(() => {});
      throw error;
    });
    await end("commit");
    return value;
  }
}
