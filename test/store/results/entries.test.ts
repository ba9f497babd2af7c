import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Decimal } from "../../../src/core/money.js";
import { close } from "../../../src/index.js";
import { entriesHash } from "../../../src/store/results/entries.js";
import { scratchFolder } from "../../support/closes.js";
import { execute, onServer, useDatabase } from "../../support/database.js";
import { databaseOfRelease } from "../../support/releases.js";
import { usePeople } from "../../support/signing.js";

test("the hash of format 2 does not change", () => {
  const figures = { amount: new Decimal("1.50") };
  const template = {
    ...{
      id: "t",
      use: "movement",
      title: "T",
      main: "amount",
      qualifier: "q",
      note: "n",
      returns: [{ id: "r", label: "R", row: "a" }],
    },
    columns: [
      {
        id: "amount",
        label: "A",
        kind: "amount",
        sums: [],
        isCost: true,
        convertsWith: "x",
        partsApart: { title: "P", key: "K" },
      },
    ],
    rows: [
      {
        id: "a",
        label: "A",
        short: "a",
        role: "variance",
        sums: [],
        rate: "average",
        within: "a",
        kind: "amount",
        note: "n",
      },
    ],
  };
  const steps = [{ id: "s", row: "a", label: "S", commentary: "c", figures }];
  const details = [{ row: "a", dimensions: { z: null, b: "m" }, figures }];
  const result = {
    status: "failed",
    statements: [
      {
        template,
        segment: "life",
        currency: "EUR",
        isConverted: true,
        lines: { a: figures },
        steps,
        details,
      },
    ],
    checks: [{ id: "c", segment: "life", passed: false, message: "m" }],
    warnings: [{ id: "w", message: "m" }],
    exceptions: [{ segment: "life", policyId: "P1", kind: "altered", detail: "d" }],
  };
  expect(entriesHash(result)).toBe("319c36a4816bbfd27464ef7243692f7e83183a20fd0a5a6500f6b0977dda74ee");
});

describe.runIf(onServer)("a database that holds results of format 1", () => {
  const db = useDatabase(() => databaseOfRelease("0.3.0"));
  const people = usePeople(db);
  const pairs = [];
  let reader, writer;

  beforeAll(async () => {
    // A user's own view and rights, from before the upgrade.
    [reader, writer] = [await people.login("reader", ""), await people.login("writer", "")];
    await execute(
      db.location,
      `create view public.earnings as select result_id, sum(mcev) as earnings from mcev.step group by 1;
       grant usage on schema mcev to ${reader.user}; grant select on all tables in schema mcev to ${reader.user};
       grant insert on mcev.step to ${writer.user}`,
    );
    for (const name of ["tiny", "accounts"]) {
      await close(name, { database: db.session, out: scratchFolder(), reason: "An upgrade" });
      pairs.push(
        await db.query(
          `select r.id, r.format from mcev.result r join mcev.close c on c.id = close_id where name = '${name}' order by 1`,
        ),
      );
    }
  });

  afterAll(() => db.query(`drop owned by ${reader.user}, ${writer.user}`));

  const rowsOf = (relation, { id }) =>
    db.query(
      `select (to_jsonb(t) - 'result_id' - 'is_latest')::text as row from ${relation} t where result_id = ${id} order by 1`,
    );

  test.each(
    `result_segment total_line line step step_driver shapley converted_line conversion_item breakdown_line group_line
     non_covered_line cash_experience exit_experience run_off policy_count exception_count policy_exception check_outcome
     warning exhibit exhibit_row exhibit_figure disclosure`.split(/\s+/),
  )("mcev.%s answers for a new result just as for the old one", async (table) => {
    let rows = 0;
    for (const [old, fresh] of pairs) {
      expect([old.format, fresh.format]).toEqual([null, 2]);
      const before = await rowsOf(`mcev.${table}`, old);
      expect(await rowsOf(`mcev.${table}`, fresh)).toEqual(before);
      rows += before.length;
    }
    expect(rows).toBeGreaterThan(0);
  });

  test("a user's own view shows the new results too", async () => {
    const [old, fresh] = pairs[0];
    expect(await rowsOf("public.earnings", fresh)).toEqual([(await rowsOf("public.earnings", old))[0]]);
  });

  test("the view of entries gives both formats alike", async () => {
    const entries =
      "(select result_id, template, segment, currency, is_converted, row_id, step, dimensions, column_id, trim_scale(amount) from mcev.entry)";
    for (const [old, fresh] of pairs) {
      const before = await rowsOf(entries, old);
      expect(before.length).toBeGreaterThan(1000);
      expect(await rowsOf(entries, fresh)).toEqual(before);
    }
    expect(
      await db.query("select distinct result_id as id from mcev.entry where is_latest order by 1"),
    ).toEqual(pairs.map(([, { id }]) => ({ id })));
  });

  test("a login that could store steps can store entries", async () => {
    const rights = ["result_template", "statement", "statement_entry"].map(
      (table) => `has_table_privilege('${writer.user}', 'mcev.${table}', 'insert')`,
    );
    expect(await db.query(`select ${rights.join(" and ")} as can`)).toEqual([{ can: true }]);
  });

  test("a login that could read the steps can read the entries, and change none", async () => {
    const { rows } = await execute(reader.url, "select count(*)::integer as entries from mcev.entry");
    expect(rows[0].entries).toBeGreaterThan(1000);
    await expect(
      execute(reader.url, "insert into mcev.statement select * from mcev.statement"),
    ).rejects.toThrow(/permission denied/);
  });
});
