// The embedded database from end to end, whichever database the other tests run on.
import path from "node:path";
import { expect, test } from "vitest";
import { diff, explain, reconcile, roles, signOff, verify } from "../../../src/index.js";
import { runFiles, scratchFolder, tiny } from "../../support/closes.js";
import { embeddedLocation, useDatabase } from "../../support/database.js";
import { everything } from "../../support/group.js";

const db = useDatabase(embeddedLocation);
const options = (more) => ({ database: db.session, ...more });
const refusal = (message) => ({ name: "InputError", message: expect.stringMatching(message) });

test("a group is closed, explained, signed by two people, replaced, compared and reconciled", async () => {
  const { movement } = await runFiles(db.session, everything());
  const { policies } = await explain("tiny", options({ segment: "life", step: "new_business" }));
  expect([movement.status, policies.map(({ policy_id }) => policy_id)]).toEqual(["reconciled", ["N1"]]);

  await signOff("tiny", options({ as: "ann" }));
  await expect(signOff("tiny", options({ as: "ANN" }))).rejects.toMatchObject(
    refusal(/someone else must review it/),
  );
  const { signatures } = await signOff("tiny", options({ as: "bob" }));
  expect(signatures.map(({ capacity, person }) => `${capacity} ${person}`)).toEqual([
    "preparer ann",
    "reviewer bob",
  ]);

  await expect(runFiles(db.session, tiny())).rejects.toMatchObject(refusal(/say why with --reason/));
  await runFiles(db.session, tiny(), { reason: "The subsidiaries were sold." });
  expect((await diff("tiny@1", "tiny@2", options())).rows.map(({ input }) => input)).toContain(
    "closing.segments.life.policies",
  );
  expect((await verify("tiny@1", options())).findings).toEqual([]);
  expect((await reconcile(options({ out: path.join(scratchFolder(), "periods") }))).reconciled).toBe(true);
  await expect(db.query("delete from mcev.step")).rejects.toThrow(/immutable/);
});

test("a ledger may be one of its tables, even where mcev's own of that name is first on the path", async () => {
  await db.query("set search_path = mcev, public");
  const rows = tiny()["ledger.csv"].trim().split("\n").slice(1);
  await db.query(
    `create table public.ledger as select * from (values ${rows.map((row) => `('${row.replaceAll(",", "','")}')`)}) v (segment, item, business, amount)`,
  );
  const { movement } = await runFiles(
    db.session,
    tiny({
      "close.yaml": [
        ["ledger.csv", "{table: ledger}"],
        ["tiny", "viewed"],
      ],
    }),
  );
  expect(movement.status).toBe("reconciled");
});

test("the embedded database has no roles", async () => {
  await expect(roles(options())).rejects.toMatchObject(refusal(/the embedded database has no roles/));
});
