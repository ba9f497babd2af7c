import { readFileSync } from "node:fs";
import path from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { close, explain, load, log, pack, report, roles, run, signOff, verify } from "../../../src/index.js";
import { append, closeFile, runFiles, scratchFolder, tiny } from "../../support/closes.js";
import { execute, onServer, useDatabase } from "../../support/database.js";
import { usePeople } from "../../support/signing.js";

const db = useDatabase();
const { sign, login, actingAs } = usePeople(db);
const named = (name, more = "", edits = {}) =>
  tiny({ "close.yaml": (text) => text.replace("tiny", name) + more, ...edits });
const refusal = (message) => ({ name: "InputError", message: expect.stringMatching(message) });

test("a preparer signs, and then a different reviewer, and the reports show both", async () => {
  const { movement } = await runFiles(db.session, named("year"));
  expect(await sign("year", "ann")).toMatchObject({
    hash: movement.provenance.close.hash,
    signatures: [{ capacity: "preparer", person: expect.stringMatching(/^ann/) }],
  });
  await expect(sign("year", "ann")).rejects.toMatchObject(
    refusal(/has signed year@1 as its preparer, so someone else must review it/),
  );
  const { signatures } = await sign("year", "bob", { hash: movement.provenance.result_hash.slice(0, 12) });
  expect(signatures.map(({ capacity, person }) => `${capacity} ${person.slice(0, 3)}`)).toEqual([
    "preparer ann",
    "reviewer bob",
  ]);
  await expect(sign("year", "cat")).rejects.toMatchObject(refusal(/already has both signatures/));

  const again = await report("year", { database: db.session, out: scratchFolder() });
  expect(again.movement.provenance.signatures).toEqual(signatures);
  expect(readFileSync(again.files.walkthrough, "utf8")).toMatch(
    /Signed by ann\w* as preparer .* and by bob\w* as reviewer/,
  );
  expect((await runFiles(db.session, named("year"))).movement).toEqual(again.movement);
});

test("a later version of a signed close needs a reason, and the signed one stays", async () => {
  const corrected = named("year", "", {
    "ledger.csv": append("life,tax,,0.5\n"),
    "closing.yaml": ["2049000", "2048999.5"],
  });
  const before = (await log(undefined, { database: db.session })).entries;
  await expect(runFiles(db.session, corrected)).rejects.toMatchObject(
    refusal(/year@1 is signed, and stays so.* --reason/),
  );
  await expect(runFiles(db.session, corrected, { reason: " " })).rejects.toMatchObject(
    refusal(/reason: is blank/),
  );
  expect((await log(undefined, { database: db.session })).entries).toEqual(before);

  const { movement } = await runFiles(db.session, corrected, { reason: "Late tax posting" });
  expect([movement.version, movement.provenance]).toMatchObject([
    2,
    { reason: "Late tax posting", signatures: [] },
  ]);
  expect(await verify("year@1", { database: db.session })).toMatchObject({
    verified: true,
    signatures: [{}, {}],
    notes: expect.arrayContaining(["the close year@1 was superseded by version 2: Late tax posting"]),
  });
});

test.each([
  ["failed", { "closing.yaml": ["2049000", "2050000"] }, "", /failed@1 has failed, so it cannot be signed/],
  ["unreviewed", {}, "review: {variance: 0.0001}\n", /unreviewed@1 needs review, so it cannot be signed/],
])("a close that is %s cannot be signed", async (name, edits, more, message) => {
  await runFiles(db.session, named(name, more, edits));
  await expect(sign(name, "ann")).rejects.toMatchObject(refusal(message));
});

test("nor can one that is superseded, not closed, or not the one that the signer saw", async () => {
  await runFiles(db.session, named("old"));
  await expect(sign("old", "ann", { hash: "0123456789" })).rejects.toMatchObject(
    refusal(/so nothing was signed/),
  );
  await load(closeFile(named("old", "tolerance: 2\n")), { database: db.session });
  await expect(sign("old@1", "ann")).rejects.toMatchObject(refusal(/old@1 has been superseded/));
  await expect(sign("old", "ann")).rejects.toMatchObject(refusal(/is loaded but not yet closed/));
});

test("nor one that has been altered since it was closed", async () => {
  await runFiles(db.session, named("altered"));
  await db.query(`do $$ begin set local session_replication_role = replica;
    update mcev.capital_flow set label = 'Gift' where close_id = (select max(id) from mcev.close); end $$`);
  expect(await sign("altered", "ann")).toMatchObject({ verified: false, signatures: [] });
});

describe("the reviewer is someone who had no hand in the version", () => {
  const withRuns = (name, runs = name, more = "") =>
    named(name, more, {
      "opening.yaml": ["name: start", `name: ${runs}-start`],
      "closing.yaml": ["name: end", `name: ${runs}-end`],
    });
  const by = (person, job) => actingAs(person, (database) => job({ database, out: scratchFolder() }));

  test("not whoever loaded it, loaded a run of it or closed it", async () => {
    const file = closeFile(withRuns("apart"));
    await by("rob", (options) => load(path.join(path.dirname(file), "closing.yaml"), options));
    await by("lee", (options) => load(file, options));
    await by("cy", (options) => close("apart", options));
    await sign("apart", "ann");
    for (const [person, did] of [
      ["rob", "loaded the run apart-end@1"],
      ["lee", "loaded apart@1"],
      ["cy", "closed apart@1"],
    ])
      await expect(sign("apart", person)).rejects.toMatchObject(
        refusal(`^${person}\\w* ${did} \\(log entry \\d+\\), so someone else must review apart@1$`),
      );
    expect((await sign("apart", "bob")).signatures).toHaveLength(2);
  });

  test("nor whoever loaded its runs for an earlier version, even one that was reviewed", async () => {
    await by("cy", (options) =>
      run(closeFile(withRuns("apart", "apart", "tolerance: 2\n")), { ...options, reason: "Wider" }),
    );
    await sign("apart", "cy");
    await expect(sign("apart", "rob")).rejects.toMatchObject(refusal(/loaded the run apart-end@1/));
  });

  test("but a run that was reviewed with another close no longer bars its loader", async () => {
    await by("cy", (options) => run(closeFile(withRuns("next", "apart")), options));
    await sign("next", "cy");
    expect((await sign("next", "rob")).signatures).toHaveLength(2);
  });

  test("verify says so of a review that an earlier release let through", async () => {
    const ownReviews = async (name) =>
      (await verify(name, { database: db.session })).notes.filter((note) => note.includes("independent"));
    await by("cy", (options) => run(closeFile(withRuns("earlier")), options));
    await sign("earlier", "ann");
    await db.query("alter table mcev.sign_off disable trigger independent");
    await sign("earlier", "cy").finally(() =>
      db.query("alter table mcev.sign_off enable trigger independent"),
    );
    expect(await ownReviews("earlier")).toEqual([
      expect.stringMatching(/^its review was not independent: cy\w* also closed it \(log entry \d+\)$/),
    ]);
    expect(await ownReviews("next")).toEqual([]);
  });
});

describe.runIf(onServer)("on a server with the three roles", () => {
  const as = {};
  const options = (person) => ({ database: as[person].url, out: scratchFolder() });
  const DENIED = {
    name: "EnvironmentError",
    message: expect.stringMatching(/^your database role may not do this: permission denied/),
  };

  beforeAll(async () => {
    await roles({ database: db.session });
    await roles({ database: db.session });
    for (const [person, role] of Object.entries({
      pia: "preparer",
      pat: "preparer",
      rex: "reviewer",
      ada: "auditor",
    }))
      as[person] = await login(person, `in role mcev_${role}`);
  });

  test("only a preparer loads and closes, and the log has the role that logged in", async () => {
    const file = closeFile(named("roles", "", { "closing.yaml": ["name: end", "name: later"] }));
    for (const person of ["rex", "ada"])
      await expect(load(file, options(person))).rejects.toMatchObject(DENIED);
    await load(file, options("pia"));
    await expect(close("roles", options("rex"))).rejects.toMatchObject(DENIED);
    expect((await run(file, options("pat"))).movement.status).toBe("reconciled");
    expect(
      (await log("roles", options("ada"))).entries.map(({ person, action }) => [person, action]),
    ).toEqual([
      [as.pia.user, "loaded"],
      [as.pat.user, "closed"],
    ]);
  });

  test("each signature needs its own role, and nobody signs under another name", async () => {
    await expect(signOff("roles", options("ada"))).rejects.toMatchObject(DENIED);
    await expect(signOff("roles", options("rex"))).rejects.toMatchObject(
      refusal(/needs the signature of a preparer/),
    );
    await expect(signOff("roles", { ...options("pia"), as: "someone" })).rejects.toMatchObject(
      refusal(/--as is for the embedded database/),
    );
    await signOff("roles", options("pia"));
    await expect(signOff("roles", options("pat"))).rejects.toMatchObject(
      refusal(/is not in the role mcev_reviewer/),
    );
    expect((await signOff("roles", options("rex"))).signatures.map(({ person }) => person)).toEqual([
      as.pia.user,
      as.rex.user,
    ]);
  });

  test("an auditor can report, explain, verify and pack, and no password reaches what they write", async () => {
    const { files } = await report("roles", options("ada"));
    const explained = await explain("roles", {
      database: as.ada.url,
      step: "transfers",
      top: 50,
      policy: "A1",
    });
    const packed = await pack("roles", {
      database: as.ada.url,
      out: path.join(scratchFolder(), "roles.zip"),
    });
    expect([explained.policies.length, packed.verified, (await verify(packed.file)).verified]).toEqual([
      3,
      true,
      true,
    ]);
    const written = [
      JSON.stringify([explained, packed]),
      readFileSync(files.walkthrough, "utf8"),
      ...Object.values(unzipSync(readFileSync(packed.file))).map((bytes) => strFromU8(bytes)),
    ].join();
    expect(written).toContain(as.pia.user);
    for (const { password } of Object.values(as)) expect(written).not.toContain(password);
  });

  test.each([
    "insert into mcev.audit_log select * from mcev.audit_log",
    "insert into mcev.sign_off select * from mcev.sign_off",
    "select mcev.append_entry('signed', 'result', 1, 'x', 1, repeat('0', 64), '', '')",
    "select mcev.log_stored('close', 1, '{}')",
    "update mcev.step set label = ''",
    "delete from mcev.policy",
    "truncate mcev.audit_log",
    "alter table mcev.step disable trigger all",
    "set session_replication_role = replica",
    "create table mcev.mine ()",
    "insert into mcev.migration values ('9999', '')",
  ])("no role can %s", async (statement) => {
    for (const person of ["pia", "rex", "ada"]) {
      await expect(execute(as[person].url, statement), person).rejects.toThrow(
        /permission denied|must be owner|returned no rows/,
      );
    }
  });
});
