// Every edit here goes round the triggers, as only a superuser can.
import fc from "fast-check";
import { sql } from "kysely";
import { beforeAll, describe, expect, test } from "vitest";
import { chainFaults, entryHash } from "../../../src/app/audit/chain.js";
import { Findings } from "../../../src/app/audit/findings.js";
import { checkIntegrity, hashOfStored } from "../../../src/app/audit/integrity.js";
import { readResult } from "../../../src/app/lookup.js";
import { VERSION, load, log, verify } from "../../../src/index.js";
import { readLog, storedSubjects } from "../../../src/store/audit/audit-log.js";
import { storedTables } from "../../../src/store/audit/catalogue.js";
import { sealOf } from "../../../src/store/audit/seal.js";
import { anyClose, filesOf } from "../../support/arbitrary.js";
import { closeFile, runFiles, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { everything } from "../../support/group.js";
import { usePeople } from "../../support/signing.js";

const db = useDatabase();
const people = usePeople(db);
const verified = (name = "tiny", settings) => verify(name, { database: db.session, ...settings });
const messages = ({ findings }) => findings.map(({ cause, message }) => `${cause}: ${message}`);

async function asSuperuser(...statements) {
  await (await db.session.database()).transaction().execute(async (tx) => {
    for (const statement of ["set local session_replication_role = replica", ...statements])
      await sql.raw(statement).execute(tx);
  });
}

let tables;
/** Runs a check on the edited database, and then puts back the tables that the statements name. */
async function withEdit(statements, check) {
  const touched = tables.filter(({ name }) =>
    statements.some((statement) => statement.includes(`mcev.${name} `)),
  );
  await asSuperuser(...statements);
  try {
    return await check();
  } finally {
    await asSuperuser(
      ...touched.flatMap(({ name }) => [
        `delete from mcev.${name}`,
        `insert into mcev.${name} overriding system value select * from kept.${name}`,
      ]),
    );
  }
}

beforeAll(async () => {
  await runFiles(db.session, everything());
  await people.sign("tiny", "ann");
  tables = await storedTables(await db.session.database());
  await db.query("create schema kept");
  for (const { name } of tables) await db.query(`create table kept.${name} as select * from mcev.${name}`);
  // So that any one value can be changed by itself.
  const constraints =
    await db.query(`select conname, coalesce('table ' || nullif(conrelid, 0)::regclass, 'domain ' || contypid::regtype) as owner
    from pg_constraint where connamespace = 'mcev'::regnamespace and contype in ('c', 'f', 'u')`);
  for (const { owner, conname } of constraints)
    await db.query(`alter ${owner} drop constraint if exists "${conname}" cascade`);
});

test("an untouched close verifies, and so does each of its runs", async () => {
  const result = await verified();
  expect(result).toMatchObject({
    name: "tiny@1",
    verified: true,
    status: "reconciled",
    findings: [],
    signatures: [{ capacity: "preparer" }],
  });
  expect(result.checked.figures).toBeGreaterThan(1000);
  expect(await verified("start")).toMatchObject({ name: "start@1", verified: true });
});

test("the close has rows in every table", async () => {
  const empty = [];
  for (const { name } of tables)
    if (!(await db.query(`select from mcev.${name} limit 1`)).length) empty.push(name);
  expect([tables.length > 40, empty]).toEqual([true, []]);
});

const firstRow = (table) => `where ctid = (select min(ctid) from mcev.${table} )`;

test("a row deleted from any table is found", async () => {
  for (const { name } of tables) {
    const result = await withEdit([`delete from mcev.${name} ${firstRow(name)}`], verified);
    expect(result.verified, name).toBe(false);
    if (!["run", "close", "result", "audit_log"].includes(name))
      expect(messages(result).join(), name).toContain(`mcev.${name} are not`);
  }
  expect((await verified()).verified).toBe(true);
}, 300_000);

const CHANGED = {
  text: (column) => `coalesce(${column}, '') || 'x'`,
  boolean: (column) => `not ${column}`,
  date: (column) => `coalesce(${column}, '2020-01-01') - 1`,
  "timestamp with time zone": (column) => `${column} - interval '1 second'`,
  jsonb: (column) => `coalesce(${column}, '{}') || '{"x": "1"}'`,
  ARRAY: (column) => `${column} || '{1}'`,
  xid8: () => "'1'",
  numeric: (column) => `coalesce(${column}, 0) + 0.01`,
};

test("a change to any column of any table is found", async () => {
  const database = await db.session.database();
  const columns = await db.query(
    "select table_name, column_name, data_type from information_schema.columns where table_schema = 'mcev' and is_identity = 'NO'",
  );
  const [subjects, missed] = [await storedSubjects(database), []];
  let tried = 0;
  for (const { name, owner } of tables) {
    for (const { column_name, data_type } of columns.filter(({ table_name }) => table_name === name)) {
      const tx = await database.startTransaction().execute();
      const changed = (CHANGED[data_type] ?? ((column) => `coalesce(${column}, 0) + 9000`))(
        `"${column_name}"`,
      );
      await sql`set local session_replication_role = replica`.execute(tx);
      const { rows } = await sql
        .raw(`select ${owner?.column ?? "null"} as id from mcev.${name} ${firstRow(name)}`)
        .execute(tx);
      await sql.raw(`update mcev.${name} set "${column_name}" = ${changed} ${firstRow(name)}`).execute(tx);
      const [findings, log] = [new Findings(), await readLog(tx)];
      const subject = subjects.find(
        ({ kind, subject_id }) => kind === owner?.kind && subject_id === rows[0].id,
      );
      if (subject) await checkIntegrity({ db: tx, subject, log, findings });
      if (!findings.all.length && !chainFaults(log).length) missed.push(`${name}.${column_name}`);
      await tx.rollback().execute();
      tried++;
    }
  }
  expect([tried > 350, missed]).toEqual([true, []]);
}, 300_000);

test("an edited policy is named by its run and segment, with the figures that it moves", async () => {
  const found = messages(
    await withEdit(["update mcev.policy set benefit = 2 * benefit where policy_id = 'N1'"], verified),
  );
  expect(found[0]).toBe("data: the run end@1: the policies of life are not those that were loaded");
  expect(found).toContainEqual(
    expect.stringMatching(/^data: total.new_business.rc is stored as [\d,.]+, and comes to/),
  );
});

test("an added row is found", async () => {
  const result = await withEdit(
    ["insert into mcev.exit select close_id, segment, 'ZZ', date, cause, count, 99 from mcev.exit limit 1"],
    verified,
  );
  expect(messages(result)).toContain("data: the close tiny@1: the exits are not those that were loaded");
});

test("the loss of the log's last entry is found, by its signature or by a hash noted earlier", async () => {
  const { log_hash } = await verified();
  const last = "delete from mcev.audit_log where action = 'signed'";
  expect(messages(await withEdit([last], verified))).toEqual([
    expect.stringContaining("mcev.sign_off are not the signatures in the log"),
  ]);
  const both = [last, "delete from mcev.sign_off "];
  expect(messages(await withEdit(both, () => verified("tiny", { logHash: log_hash.slice(0, 12) })))).toEqual([
    expect.stringMatching(/^log: no entry has the hash/),
  ]);
  expect((await verified("tiny", { logHash: log_hash })).verified).toBe(true);
});

describe("a result that an earlier mcev stored", () => {
  /** Rewrites the result, its hash, its seal and the log, as if that version had made them. */
  async function storedBy(version, edits) {
    const statements = [
      `update mcev.result set product_version = '${version}'`,
      "delete from mcev.sign_off ",
      "delete from mcev.audit_log where action = 'signed'",
      ...edits,
    ];
    return withEdit(statements, async () => {
      const database = await db.session.database();
      const [closed, close] = [
        (await readLog(database)).at(-1),
        (await storedSubjects(database)).find(({ kind }) => kind === "close"),
      ];
      const stored = await readResult(database, closed.subject_id);
      const content_hash = hashOfStored(close.content_hash, stored);
      await asSuperuser(`update mcev.result set content_hash = '${content_hash}'`);
      const seal = JSON.stringify(await sealOf(database, "result", closed.subject_id));
      await asSuperuser(
        `update mcev.audit_log set content_hash = '${content_hash}', seal = '${seal}', hash = '${entryHash({ ...closed, content_hash, seal })}' where position = ${closed.position}`,
      );
      return verified();
    });
  }
  /** Moves a figure in its entry, and in the table that repeats it. */
  const shift = (table, column, by, { step, row }) => [
    `update mcev.${table} set ${column} = ${column} + ${by} where ${step ? `step = '${step}' and segment = 'life'` : `line = '${row}'`}`,
    `update mcev.statement_entry set amount = amount + ${by}
      where column_id = '${column}' and dimensions is null and ${step ? `step = '${step}'` : `step is null and row_id = '${row}'`}
      and statement in (select s.position from mcev.statement s where template_position = 1 and not is_converted
        and ${{ step: "segment = 'life'", line: "segment is not null", total_line: "segment is null" }[table]})`,
  ];
  const otherFigure = shift("step", "fs", 0.01, { step: "tax_paid" });

  test("verifies if the figures are the same, whatever its wording", async () => {
    const result = await storedBy("0.0.1", ["update mcev.check_outcome set message = 'Fine'"]);
    expect([result.verified, ...result.notes]).toEqual([
      true,
      expect.stringMatching(/closed by mcev 0.0.1 .*, and re-performed by .* with the same figures/),
    ]);
  });

  test("is put down to the product, not the data, if a figure differs", async () => {
    expect(messages(await storedBy("0.0.1", otherFigure))).toEqual([
      expect.stringMatching(
        /^product_version: every stored row has its hash.* The product has changed, not the data/,
      ),
      expect.stringMatching(/^product_version: segments.life.steps.tax_paid.fs is stored as/),
    ]);
  });

  const moved = (cents) => [
    ...["fs", "mcev"].flatMap((column) => shift("step", column, cents / 100, { step: "tax_paid" })),
    ...["line", "total_line"].flatMap((table) => shift(table, "fs", cents / 100, { row: "closing" })),
  ];

  test.each([
    ["a figure", otherFigure[0]],
    ["commentary", "update mcev.step set commentary = 'As expected.' where step = 'tax_paid'"],
    ["an exhibit", "update mcev.exhibit_figure set figure = figure + 1"],
  ])(
    "is found where only the tables that users query have %s changed, though every hash was forged",
    async (_, edit) => {
      expect(messages(await storedBy(VERSION, [edit]))).toEqual([
        expect.stringMatching(/^data: .* do not hold its entries$/),
      ]);
    },
  );

  describe.each(["node_version = '18.0.0'", "method_version = null"])("with %s", (other) => {
    const by = (edits) => storedBy(VERSION, [`update mcev.result set ${other}`, ...edits]);

    test("passes, with a note, where a step moves by two cents", async () => {
      const { verified, notes } = await by(moved(2));
      expect([verified, ...notes]).toEqual([
        true,
        expect.stringMatching(
          /Rounding moved \d+ figures, within the 0.02 allowed for each step: segments.life.steps.tax_paid.fs/,
        ),
      ]);
    });

    test("is put down to the product, with the data intact, where a step moves by three", async () => {
      expect(messages(await by(moved(3)))).toEqual([
        expect.stringMatching(/^product_version: .* not the data, which are intact$/),
        expect.stringMatching(/^product_version: segments.life.steps.tax_paid.fs is stored as/),
        expect.stringMatching(/^product_version: segments.life.steps.tax_paid.mcev is stored as/),
      ]);
    });
  });

  test("by another Node may not move a total further than its steps could", async () => {
    const edits = [
      "update mcev.result set node_version = '18.0.0'",
      ...shift("total_line", "fs", 5, { row: "closing" }),
    ];
    expect(messages(await storedBy(VERSION, edits)).at(-1)).toMatch(
      /^product_version: total.closing.fs is stored as/,
    );
  });

  test("by another Node is not excused a cent that was edited without its hashes", async () => {
    const edits = ["update mcev.result set node_version = '18.0.0'", ...otherFigure];
    expect(messages(await withEdit(edits, verified))).toContainEqual(
      expect.stringMatching(/^data: .* mcev.step are not those/),
    );
  });

  test("is put down to the data if it claims this version, though every hash was forged", async () => {
    const [{ product_version }] = await db.query("select product_version from mcev.result");
    expect(messages(await storedBy(product_version, otherFigure))[0]).toMatch(/^data: .* rewritten together/);
  });
});

describe("with later closes", () => {
  test("any close verifies as it was stored", () =>
    fc.assert(
      fc.asyncProperty(anyClose, async (close) => {
        await runFiles(db.session, filesOf(close));
        expect(messages(await verified("any"))).toEqual([]);
      }),
      { seed: 7, numRuns: 5, endOnFailure: true },
    ));

  test("the log says who loaded, closed and superseded what", async () => {
    const { entries } = await log("any", { database: db.session });
    expect(entries.slice(0, 5).map(({ action, version }) => `${action} ${version}`)).toEqual([
      "loaded 1",
      "closed 1",
      "loaded 2",
      "superseded 1",
      "closed 2",
    ]);
    expect(entries[0]).toMatchObject({
      person: expect.stringMatching(/./),
      at: expect.stringMatching(/^20\d\d-.*Z$/),
    });
    expect((await verified("any@1")).notes).toContain("the close any@1 was superseded by version 2");
    await expect(db.query("update mcev.audit_log set person = 'x'")).rejects.toThrow(/immutable/);
  });

  test("a version that was removed whole is missed", async () => {
    for (const tolerance of [2, 3])
      await load(closeFile(tiny({ "close.yaml": ["name: tiny", `name: gone\ntolerance: ${tolerance}`] })), {
        database: db.session,
      });
    expect((await verified("gone")).notes).toEqual([
      "it has not been closed, so there is nothing to re-perform",
    ]);
    await asSuperuser("delete from mcev.close where name = 'gone' and version = 2");
    expect(messages(await verified("gone"))).toEqual([
      expect.stringMatching(/the close gone@2 was stored at log entry \d+, and is no longer there/),
    ]);
  });

  test("a name that was never stored is bad input", async () => {
    await expect(verified("tinny")).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining("Did you mean tiny?"),
    });
  });
});
