// The hashes here come from mcev 0.3.0. If one changes, every stored run of that shape stops verifying.
import path from "node:path";
import { expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { storedForm } from "../../../src/store/format1/keys.js";
import { mortalityTableHash, runHash } from "../../../src/store/format1/run.js";
import { hashPolicies, storedPolicies } from "../../../src/store/runs/policies.js";
import { readRun } from "../../../src/store/runs/read-run.js";
import { tablesOf } from "../../../src/valuation/run/product.js";
import { useDatabase } from "../../support/database.js";

const db = useDatabase();

/** Between them, these runs have every type of product, every optional key and every policy column. */
const GOLDEN = {
  traditional: {
    hash: "b3db94fe53076e3c48fa20407c602b2376664590bbbdeb49069e1ac900e31154",
    json: "5fd037038a9ddaaa3f76d7ec828a63ea",
    policies: "5915c900c29ce8b965dfc10cb4fc32179561f182a4d07f5b7dc093191ac10248",
  },
  accounts: {
    hash: "65754c254c2088590bf44d3cc8af1bbbfa61c52f443b742409cb92522a342f51",
    json: "4713ced7dd91a3567456d426371d35b9",
    policies: "7c3e0dc8a15b08edffb275a6c5d07134096df41093505a0c5611065b6f08ed51",
  },
  "model-results": {
    hash: "8b5c92a4a803671ed582e9c0e99fb48663271f0eb06d644059fa561074d20ad1",
    json: "11a4630a342a6eb69da77e447e750566",
  },
};
const TABLES = {
  "q.csv": "74e97d1c67f97fa13212b0f70371673fb5deb4b925d9efd64cf7b439d63b21ff",
  "select.csv": "0f3b66902178e4327728b2b500c7d508ce6b98e1093b1d1c86ec1d5e843855f3",
};

test.each(Object.entries(GOLDEN))("the run %s is hashed, stored and read as it was", async (name, golden) => {
  await load(path.join(import.meta.dirname, "runs", `${name}.yaml`), { database: db.session });
  const [{ id, hash, json }] = await db.query(`select id, content_hash as hash, md5(concat(
    (select string_agg(concat(curve_method, scenarios), '' order by currency) from mcev.economics where run_id = r.id),
    (select string_agg(assumptions::text, '' order by position) from mcev.segment where run_id = r.id),
    (select string_agg(concat(type, assumptions), '' order by product collate "C") from mcev.product where run_id = r.id),
    (select string_agg(concat(balances, tags), '' order by policy_id) from mcev.policy where run_id = r.id))) as json
    from mcev.run r where name = '${name}'`);
  expect({ hash, json }).toEqual({ hash: golden.hash, json: golden.json });

  const database = await db.session.database();
  const { run, loadWarnings } = await readRun(database, id);
  const policies = new Map();
  if (golden.policies) policies.set("life", await hashPolicies(database, storedPolicies(id, "life")));
  expect(policies.get("life")?.hash).toBe(golden.policies);
  expect(runHash(run, policies, loadWarnings)).toBe(golden.hash);
  for (const product of run.segments.get("life")?.products.values() ?? [])
    for (const { file, rates } of tablesOf(product)) expect(mortalityTableHash(rates)).toBe(TABLES[file]);
});

test("a field that is renamed in memory keeps its stored key", () => {
  const form = storedForm({ taxRate: "tax_rate", bonds: ["bonds", { amount: "cashflow" }] });
  const [value, stored] = [
    { taxRate: 0.25, bonds: [{ amount: 1 }] },
    { tax_rate: 0.25, bonds: [{ cashflow: 1 }] },
  ];
  expect(form.encode(value)).toEqual(stored);
  expect(form.decode(stored)).toEqual(value);
});
