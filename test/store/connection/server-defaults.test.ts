// A DBA's defaults must change no figure and no hash, and a missing right must be named.
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { list, load, pack, roles, run, schedule, verify } from "../../../src/index.js";
import { closeFile, edited, runFiles, scratchFolder, tiny } from "../../support/closes.js";
import { administer, execute, freshLocation, onServer } from "../../support/database.js";
import { everything } from "../../support/group.js";
import { useScratchSnapshot } from "../../support/scratch-snapshot.js";
import { rowsOf } from "../../support/sheets.js";
import { usePeople } from "../../support/signing.js";
import { NEVER, listener, until, useWorkers } from "../../support/workers.js";

const HOSTILE = {
  datestyle: "SQL, DMY",
  intervalstyle: "sql_standard",
  timezone: "Pacific/Chatham",
  extra_float_digits: "0",
  bytea_output: "escape",
  standard_conforming_strings: "off",
  array_nulls: "off",
  transform_null_equals: "on",
  quote_all_identifiers: "on",
  default_transaction_isolation: "serializable",
  client_encoding: "LATIN1",
  search_path: "nowhere",
};

const nameOf = (location) => new URL(location).pathname.slice(1);

async function setDefaults(location, settings) {
  for (const [name, value] of Object.entries(settings))
    await administer(`alter database ${nameOf(location)} set ${name} = '${value}'`);
}

describe.runIf(onServer)("on a server", () => {
  useScratchSnapshot();
  const { db, libraryWorker, rows, outcomes, addedAgo } = useWorkers();
  const people = usePeople(db);
  let database;
  beforeEach(() => void (database = db.location));

  describe("with hostile defaults", () => {
    const files = edited(everything(), {
      "paths.csv": ["0.97,", "0.9712345678901234,"],
      "close.yaml": ["Reduced cover.", "'Reduced cover in 日本, see C:\\notes.'"],
    });

    test("a close has the same hashes, and verifies there, in a pack, and once the defaults are gone", async () => {
      await setDefaults(database, HOSTILE);
      const hashes = async (location) => {
        const { close, result_hash } = (await runFiles(location, files)).movement.provenance;
        return [close.hash, result_hash];
      };
      expect(await hashes(database)).toEqual(await hashes(await freshLocation()));
      for (const person of ["ann", "bob"]) await people.sign("tiny", person);

      const packed = await pack("tiny", { database, out: `${scratchFolder()}.zip` });
      expect([packed.findings, packed.signatures.length]).toEqual([[], 2]);
      expect((await verify(packed.file)).findings).toEqual([]);
      await administer(`alter database ${nameOf(database)} reset all`);
      expect((await verify("tiny", { database })).findings).toEqual([]);
    });

    test("a schedule runs at its time, and a failure reaches the webhook", async () => {
      await setDefaults(database, HOSTILE);
      const [hook, due] = [await listener(), new Date(Math.floor(Date.now() / 3_600_000 - 2) * 3_600_000)];
      const cron = `0 ${due.getUTCHours()} * * *`;
      await schedule.add("lost", {
        database,
        job: "run",
        target: `${closeFile(tiny())}.gone.yaml`,
        cron,
        webhook: hook.url,
      });
      await addedAgo("1 day");
      libraryWorker();
      expect(await outcomes(1)).toMatchObject([
        { outcome: "error", due_at: due.toISOString().replace(".000", "") },
      ]);
      await until(() => expect(hook.calls).toHaveLength(1));
    });

    test("floats that an earlier release sealed short still verify, but not once they are changed", async () => {
      await list({ database });
      // The log is given the seal that 0.2.0 worked out under extra_float_digits = 0.
      await rows(`alter function mcev.log_stored rename to log_sealed;
        create function mcev.log_stored(kind text, id integer, seal text) returns void
        language sql set extra_float_digits = 0 as $$
          select mcev.log_sealed(kind, id, jsonb_set_lax(seal::jsonb, '{scenario}', (
            select to_jsonb(encode(sha256(string_agg(digest, '' order by bucket)), 'hex')) from (
              select get_byte(digest, 0) as bucket, sha256(string_agg(digest, '' order by digest)) as digest
              from mcev.scenario r, sha256(convert_to(jsonb_strip_nulls(to_jsonb(r))::text, 'UTF8')) digest
              where run_id = id group by 1) buckets), false, 'return_target')::text) $$`);
      await runFiles(database, files);
      expect((await verify("tiny", { database })).findings).toEqual([]);

      await rows(`do $$ begin set local session_replication_role = replica;
        update mcev.scenario set deflator = array_replace(deflator, 0.9712345678901234, 0.9712345678901232); end $$`);
      expect((await verify("tiny", { database })).findings).toContainEqual(
        expect.objectContaining({ cause: "data" }),
      );
    });

    test.each([
      [{ default_transaction_read_only: "on" }, /the database is read-only/],
      [{ statement_timeout: "1" }, /the server stopped the work.* statement_timeout/],
    ])("%j is named as the cause", async (settings, message) => {
      await list({ database });
      await setDefaults(database, settings);
      await expect(runFiles(database, everything())).rejects.toMatchObject({
        name: "EnvironmentError",
        message: expect.stringMatching(message),
      });
    });
  });

  describe("a source's times", () => {
    const EXITS = rowsOf(tiny()["exits.csv"]).slice(1);
    /** The exits, each stamped with the midnight in Berlin that starts its day. */
    const createExits = (location) =>
      execute(
        location,
        `create table stamped (segment text, policy_id text, date timestamptz, cause text, count text);
        insert into stamped values ${EXITS.map((row) => `('${row.with(2, `${row[2]} 00:00 Europe/Berlin`).join("', '")}')`)};
        create view cast_to_date as select segment, policy_id, date::date, cause, count from stamped;
        create view from_text as select segment, policy_id, to_char(date, 'DD/MM/YYYY')::date as date, cause, count from stamped`,
      );
    const loadFrom = (source) => load(closeFile(tiny({ "close.yaml": ["exits.csv", source] })), { database });
    const storedDates = async () =>
      (await rows("select to_char(date, 'YYYY-MM-DD') as date from mcev.exit order by policy_id")).map(
        ({ date }) => date,
      );
    const DATES = EXITS.map((row) => row[2]);

    test.each(["stamped", "cast_to_date", "from_text"])(
      "in %s are read in the database's own zone",
      async (table) => {
        await setDefaults(database, { timezone: "Europe/Berlin", datestyle: "SQL, DMY" });
        await createExits(database);
        const { close } = await loadFrom(`{table: ${table}}`);
        expect(await storedDates()).toEqual(DATES);
        expect(JSON.stringify(close)).toContain('"time_zone":{"name":"Europe/Berlin","assumed":true}');
        expect((await verify("tiny", { database })).findings).toEqual([]);
      },
    );

    test("in another database are read in that one's zone", async () => {
      const other = await freshLocation();
      await setDefaults(database, { timezone: "America/Chicago" });
      await setDefaults(other, { timezone: "Europe/Berlin" });
      await createExits(other);
      vi.stubEnv("EXITS_URL", other);
      onTestFinished(() => vi.unstubAllEnvs());
      await loadFrom("{table: cast_to_date, database_env: EXITS_URL}");
      expect(await storedDates()).toEqual(DATES);
    });

    test.each(["stamped", "cast_to_date"])(
      "in %s are read in the zone that time_zone gives",
      async (table) => {
        await setDefaults(database, { timezone: "UTC" });
        await createExits(database);
        await loadFrom(`{table: ${table}, time_zone: Europe/Berlin}`);
        expect(await storedDates()).toEqual(DATES);
      },
    );

    test.each([
      ["{table: stamped}", /"2026-04-29 22:00:00\+00:00" has a time and a zone.* set time_zone/],
      ["{table: stamped, time_zone: '+02:00'}", /time_zone: "\+02:00" is not a time zone/],
      ["{table: stamped, time_zone: Europe/Berlim}", /time_zone: "Europe\/Berlim" is not a time zone/],
      ["{file: exits.csv, time_zone: Europe/Berlin}", /time_zone is only for a table of Postgres/],
    ])("%s is refused where the database is in UTC", async (source, message) => {
      await setDefaults(database, { timezone: "UTC" });
      await createExits(database);
      await expect(loadFrom(source)).rejects.toMatchObject({
        name: "InputError",
        message: expect.stringMatching(message),
      });
    });
  });

  describe("an owner with no rights", () => {
    test("is told each that it lacks, and the statements in the messages are all that it needs", async () => {
      const { user, url } = await people.login("owner", "");
      await rows(
        `revoke all on database ${nameOf(database)} from public; revoke all on schema public from public`,
      );
      onTestFinished(() => execute(database, `drop owned by ${user} cascade`));
      const granted = [];
      async function grantingWhatIsAsked(job) {
        for (;;) {
          const error = await job().then(
            () => undefined,
            (error) => error,
          );
          if (!error) return;
          // Of two ways out, the message gives the smaller right last.
          const statement = error.message.match(/(?<=: )(grant|create schema) [^:;]+$/)?.[0];
          if (error.name !== "EnvironmentError" || !statement || granted.includes(statement)) throw error;
          granted.push(statement);
          await rows(statement);
        }
      }

      await grantingWhatIsAsked(() => run(closeFile(tiny()), { database: url, out: scratchFolder() }));
      await grantingWhatIsAsked(() => schedule.add("check", { database: url, job: "verify", cron: NEVER }));
      expect(
        granted.map((text) => text.replaceAll('"', "").replace(nameOf(database), "D").replace(user, "U")),
      ).toEqual([
        "grant connect on database D to U",
        "create schema mcev authorization U",
        "grant temporary on database D to U",
        "create schema mcev_queue authorization U",
      ]);
      expect((await verify("tiny", { database: url })).verified).toBe(true);
    });

    test("is told of TEMPORARY where it cannot pass that on to the preparers", async () => {
      const { user, url } = await people.login("steward", "createrole");
      await rows(
        `revoke temporary on database ${nameOf(database)} from public; grant create on database ${nameOf(database)} to ${user}`,
      );
      onTestFinished(() => execute(database, `drop owned by ${user} cascade`));
      const warnings = [];
      await roles({
        database: url,
        logger: { debug() {}, info() {}, warn: (...args) => warnings.push(args.at(-1)) },
      });
      expect(warnings).toEqual([
        expect.stringMatching(
          /mcev_preparer cannot load until .* grant temporary on database \w+ to mcev_preparer$/,
        ),
      ]);
    });

    test("a login outside the three roles is told which it needs", async () => {
      await list({ database });
      await expect(list({ database: (await people.login("stranger", "")).url })).rejects.toThrow(
        /lacks the right USAGE on the schema mcev.* grant mcev_auditor to stranger/,
      );
    });
  });
});
