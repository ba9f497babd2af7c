// Each setting is tried with mcev and with psql, on a server with a certificate of its own. The two must agree.
import { execFile, execFileSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { load, schedule, worker } from "../../../src/index.js";
import { serverDriver } from "../../../src/store/connection/server/server.js";
import { queryOnce } from "../../../src/store/connection/driver.js";
import { closeFile, tiny, writeFolder } from "../../support/closes.js";
import { mcev } from "../../support/command.js";
import { hasPrograms, program, startPostgres } from "../../support/own-servers.js";
import { NEVER, until } from "../../support/workers.js";

const USES_TLS =
  "select case when ssl then 'tls' else 'plain' end as how from pg_stat_ssl where pid = pg_backend_pid()";

describe.runIf(hasPrograms("initdb", "postgres", "psql", "openssl"))(
  "on a server with its own certificate",
  () => {
    let server, keys, home;
    const at = (name) => path.join(keys, name);

    function certificate(name, subject, authority, ...more) {
      const signer = authority ? ["-CA", `${authority}.crt`, "-CAkey", `${authority}.key`] : [];
      const key = [
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-nodes",
        "-keyout",
        `${name}.key`,
      ];
      const args = ["req", "-x509", "-days", "2", "-subj", `/CN=${subject}`, "-out", `${name}.crt`];
      execFileSync(program("openssl"), [...args, ...key, ...signer, ...more], { cwd: keys, stdio: "pipe" });
      chmodSync(at(`${name}.key`), 0o600);
    }

    beforeAll(async () => {
      [keys, home] = [writeFolder({ empty: "" }), writeFolder({ empty: "" })];
      certificate("ours", "Our authority");
      certificate("other", "Another authority");
      certificate("server", "database", "ours", "-addext", "subjectAltName=DNS:localhost");
      certificate("client", "by_certificate", "ours");
      const files = Object.fromEntries(
        ["ours.crt", "server.crt", "server.key"].map((name) => [name, readFileSync(at(name))]),
      );
      const hba = `local all all trust
hostssl all by_certificate 127.0.0.1/32 cert
hostssl all only_tls 127.0.0.1/32 scram-sha-256
hostnossl all only_plain 127.0.0.1/32 scram-sha-256
host all trusted 127.0.0.1/32 trust
host all admin 127.0.0.1/32 scram-sha-256
`;
      server = await startPostgres({ ...files, hba }, (folder) => ({
        ssl: "on",
        ssl_cert_file: path.join(folder, "server.crt"),
        ssl_key_file: path.join(folder, "server.key"),
        ssl_ca_file: path.join(folder, "ours.crt"),
        hba_file: path.join(folder, "hba"),
      }));
      const driver = serverDriver(urlOf("admin@localhost"));
      for (const user of ["by_certificate", "only_tls", "only_plain", "trusted"])
        await queryOnce(driver, `create role ${user} login superuser password 'secret'`);
      await driver.end();
    });
    afterAll(() => server?.stop());
    afterEach(() => vi.unstubAllEnvs());

    /** `target` is USER@HOST and any parameters, in which a certificate or key goes by its bare name. */
    function urlOf(target) {
      const [, user, host, query] = /^(\w+)@([\w.]+)(.*)$/.exec(target);
      return `postgres://${user}:secret@${host}:${server.port}/postgres${query.replace(/\w+\.(crt|key)/g, at)}`;
    }

    async function outcomes(target, variables = {}) {
      for (const name of Object.keys(process.env).filter((one) => one.startsWith("PG")))
        vi.stubEnv(name, undefined);
      for (const [name, value] of Object.entries({ HOME: home, ...variables }))
        vi.stubEnv(name, /^\w+\.crt$/.test(value) ? at(value) : value);
      const psql = await promisify(execFile)(program("psql"), ["-XAtwc", USES_TLS, urlOf(target)]).then(
        ({ stdout }) => stdout.trim(),
        () => "refused",
      );
      let driver;
      try {
        driver = serverDriver(urlOf(target));
        return { psql, mcev: (await queryOnce(driver, USES_TLS)).rows[0].how };
      } catch ({ message }) {
        return { psql, mcev: message };
      } finally {
        await driver?.end();
      }
    }

    const NOT_SIGNED = /certificate is not signed by an authority in sslrootcert/;
    // prettier-ignore
    test.each([
    ["admin@localhost", {}, "tls"],
    ["admin@localhost?sslmode=disable", {}, "plain"],
    ["admin@localhost?sslmode=allow", {}, "plain"],
    ["only_tls@localhost?sslmode=allow", {}, "tls"],
    ["only_tls@localhost?sslmode=disable", {}, /no pg_hba.conf entry/],
    ["only_plain@localhost?sslmode=prefer", {}, "plain"],
    ["only_plain@localhost?sslmode=require", {}, /no pg_hba.conf entry/],
    ["admin@127.0.0.1?sslmode=require", {}, "tls"],
    ["admin@127.0.0.1?sslmode=require&sslrootcert=ours.crt", {}, "tls"],
    ["admin@localhost?sslmode=require&sslrootcert=other.crt", {}, NOT_SIGNED],
    ["admin@localhost?sslmode=require&sslrootcert=absent.crt", {}, "tls"],
    ["admin@localhost?sslmode=prefer&sslrootcert=other.crt", {}, "plain"],
    ["admin@localhost?sslmode=verify-ca", {}, /verify-ca needs a root certificate, and .*root.crt does not exist/],
    ["admin@127.0.0.1?sslmode=verify-ca&sslrootcert=ours.crt", {}, "tls"],
    ["admin@localhost?sslmode=verify-ca&sslrootcert=other.crt", {}, NOT_SIGNED],
    ["admin@localhost?sslmode=verify-full&sslrootcert=ours.crt", {}, "tls"],
    ["admin@127.0.0.1?sslmode=verify-full&sslrootcert=ours.crt", {}, /is for DNS:localhost, and not for 127.0.0.1/],
    ["admin@localhost?sslmode=verify-full&sslrootcert=absent.crt", {}, /absent.crt does not exist/],
    ["admin@localhost?sslmode=verify-full", { PGSSLROOTCERT: "ours.crt" }, "tls"],
    ["admin@localhost?sslmode=require", { PGSSLROOTCERT: "other.crt" }, NOT_SIGNED],
    ["admin@localhost?sslmode=verify-full&sslrootcert=ours.crt", { PGSSLROOTCERT: "other.crt" }, "tls"],
    ["admin@localhost", { PGSSLMODE: "verify-full", PGSSLROOTCERT: "other.crt" }, NOT_SIGNED],
    ["admin@localhost?sslmode=disable", { PGSSLMODE: "require" }, "plain"],
    ["admin@localhost?sslmode=verify_full", {}, /^sslmode in the database URL is not valid. Expected one of disable,/],
    ["admin@localhost?ssl_mode=require", {}, /has the parameter ssl_mode, which mcev does not know/],
    ["by_certificate@localhost?sslmode=require&sslcert=client.crt&sslkey=client.key", {}, "tls"],
    ["by_certificate@localhost?sslmode=require", {}, /requires a valid client certificate/],
    ["by_certificate@localhost?sslmode=require&sslcert=client.crt&sslkey=other.key", {}, /is not that of the certificate/],
    ["admin@localhost?channel_binding=require", {}, "tls"],
    ["trusted@localhost?channel_binding=require", {}, /did not ask for a SCRAM password bound to TLS/],
  ])("%s with %j", async (target, variables, expected) => {
    const isRefused = typeof expected !== "string";
    const found = await outcomes(target, variables);
    expect(found).toEqual({ psql: isRefused ? "refused" : expected, mcev: isRefused ? expect.stringMatching(expected) : expected });
    expect(found.mcev).not.toContain("secret");
  });

    test.each([
      ["ours.crt", "verify-full", "tls", "tls"],
      ["other.crt", "require", "refused", expect.stringMatching(NOT_SIGNED)],
    ])("%s in the home folder is the root certificate for %s", async (root, mode, psql, ours) => {
      const HOME = writeFolder({ ".postgresql/root.crt": readFileSync(at(root)) });
      expect(await outcomes(`admin@localhost?sslmode=${mode}`, { HOME })).toEqual({ psql, mcev: ours });
    });

    // The psql of PostgreSQL 15 has neither of these.
    test.each([
      ["sslrootcert=system", { SSL_CERT_FILE: "ours.crt" }, /^tls$/],
      ["sslrootcert=system", { SSL_CERT_FILE: "other.crt" }, NOT_SIGNED],
      ["sslrootcert=system&sslmode=require", {}, /needs sslmode=verify-full/],
      ["sslmode=no-verify", { PGSSLROOTCERT: "other.crt" }, /^tls$/],
    ])("%s with %j", async (query, variables, expected) => {
      expect((await outcomes(`admin@localhost?${query}`, variables)).mcev).toMatch(expected);
    });

    test("the command exits 3 for a server that it cannot trust", async () => {
      const database = urlOf("admin@localhost?sslmode=verify-full");
      expect(
        await mcev(["list", "--database", database], { env: { PGSSLROOTCERT: at("other.crt") } }),
      ).toMatchObject({
        code: 3,
        stderr: expect.stringMatching(NOT_SIGNED),
      });
    });

    test("the queue, a worker's locks and a source table all connect in the same way", async () => {
      const database = urlOf("only_tls@localhost?sslmode=verify-full");
      vi.stubEnv("PGSSLROOTCERT", at("ours.crt"));
      vi.stubEnv("LEDGER_URL", database);
      const driver = serverDriver(database);
      await queryOnce(driver, "create view ledger as select 'life' as segment, 'tax' as item, 1 as amount");
      await driver.end();
      const files = tiny({ "close.yaml": ["ledger.csv", "{table: ledger, database_env: LEDGER_URL}"] });
      await load(closeFile(files), { database });

      await schedule.add("check", { database, job: "verify", target: "tiny", cron: NEVER, out: home });
      await schedule.fire("check", { database });
      const stop = new AbortController();
      const working = worker({ database, signal: stop.signal });
      onTestFinished(() => (stop.abort(), working));
      await until(async () =>
        expect((await schedule.history("check", { database })).outcomes).toMatchObject([
          { outcome: "passed" },
        ]),
      );
    });
  },
);
