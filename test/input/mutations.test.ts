// Whatever is done to an input file, the outcome is a result or an InputError, which is exit code 2.
// MUTATIONS sets how many are tried on each kind of file, and MUTATION_SEED which.
import { readFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { strFromU8, strToU8 } from "fflate";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { manifestText, sha256 } from "../../src/app/audit/pack/manifest.js";
import { InputError, pack, sensitivities, value, verify } from "../../src/index.js";
import { SCENARIOS, accountRun, runFileOf } from "../support/accounts.js";
import { edited, runFiles, scratchFolder, tiny, writeFolder } from "../support/closes.js";
import { useDatabase } from "../support/database.js";
import { everything } from "../support/group.js";
import { mutated, mutation } from "../support/mutations.js";
import { useScratchSnapshot } from "../support/scratch-snapshot.js";
import { rowsOf, typed, workbookOf } from "../support/sheets.js";

useScratchSnapshot();
const db = useDatabase();
const [runs, seed] = [Number(process.env.MUTATIONS ?? 8), Number(process.env.MUTATION_SEED ?? 1)];
let kinds = 0;

async function expectResultOrRefusal(clean, use, { numRuns = runs, mend } = {}) {
  const printed = (outcome) =>
    JSON.stringify(outcome, (_, one) => (typeof one === "number" && !Number.isFinite(one) ? "NaN" : one));
  await use(clean);
  const holds = fc.asyncProperty(mutation, async (change) => {
    const outcome = await use(mutated(clean, change, mend)).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/undefined|\[object|Cannot read prop/);
    });
    if (outcome && !/NaN|Infinity/.test(change.to)) expect(printed(outcome)).not.toMatch(/NaN|Infinity/);
  });
  await fc.assert(holds, { seed: 1000 * seed + kinds++, numRuns, endOnFailure: true });
}

const closing = (files, name) => (content) => runFiles(db.session, { ...files, [name]: content });
const valuing = (files, name, run) => (content) =>
  value(runFileOf({ ...files, [name]: content }, run), { database: db.session });

test.each(Object.keys(everything()).filter((name) => !/2026|opening/.test(name)))("a group's %s", (name) =>
  expectResultOrRefusal(everything()[name], closing(everything(), name), {
    numRuns: name.endsWith(".yaml") ? 3 * runs : runs,
  }),
);

const accounts = edited(accountRun({ scenarios: { ...SCENARIOS, count: 4 }, assets: { equity: 1e6 } }), {
  "run.yaml": (json) => stringify(JSON.parse(json)),
});

test.each(["run.yaml", "run.csv", "values.csv"])("the %s of products with accounts", (name) =>
  expectResultOrRefusal(
    accounts[name],
    (content) => sensitivities(runFileOf({ ...accounts, [name]: content }), { database: db.session }),
    { numRuns: 2 * runs },
  ),
);

const ages = Array.from({ length: 71 }, (_, i) => [30 + i, i < 70 ? 0.005 : 1]);
const lines = (line) => ages.map(line).join("\n");

// prettier-ignore
test.each([
  ["a workbook of policies", "2025.csv", () => workbookOf({ Data: rowsOf(tiny()["2025.csv"]).map((row) => row.map(typed)) })],
  ["Prophet's model points", "2025.csv", () => `NUMLINES,3\n!,${tiny()["2025.csv"].replace(/\n(?=.)/g, "\n*,")}\n##END##\n`],
  ["Prophet's table", "q.csv", () => `!2,AGE,M,F\n${lines(([age, q]) => `*,${age},${q},${q}`)}\n`],
  ["the SOA's CSV", "q.csv", () => `Table Name:,Ours\nContent Type:,Insured Lives Mortality\n\nTable # ,1\nScaling Factor:,0\n` +
    `"Row, Column (if applicable)->AxisName:",Age\nRow\\Column,1\n${lines((row) => row.join())}\n`],
  ["XTbML", "q.csv", () => `<?xml version="1.0"?><XTbML><Table><MetaData><ScalingFactor>0</ScalingFactor><AxisDef id="Age">` +
    `<AxisName>Age</AxisName><MaxScaleValue>100</MaxScaleValue></AxisDef></MetaData>` +
    `<Values><Axis>${lines(([age, q]) => `<Y t="${age}">${q}</Y>`)}</Axis></Values></Table></XTbML>`],
  ["EIOPA's workbook", "curve.csv", () => workbookOf({ RFR_spot_no_VA: [[], [null, "Main menu", "Euro"], [null, null, "EUR_31_12_2025_SWP_LLP_20"],
    ...["Coupon_freq", "LLP", "Convergence", "UFR", "alpha", "CRA", "VA"].map((name) => [null, name, 1]), [null, 1, 0.02], [null, 2, 0.025]] }),
    { "opening.yaml": ["curve: curve.csv", "curve: {file: curve.csv, column: Euro}"] }],
])("%s", async (_, name, content, edits) =>
  expectResultOrRefusal(await content(), valuing(tiny(edits), name, "opening"), { numRuns: 4 * runs }),
);

test("a pack, with its manifest mended", async () => {
  await runFiles(db.session, tiny());
  const { file } = await pack("tiny", { database: db.session, out: path.join(scratchFolder(), "pack.zip") });
  function mend(parts) {
    try {
      const manifest = JSON.parse(strFromU8(parts["manifest.json"]));
      for (const name of Object.keys(manifest.files))
        manifest.files[name] = { sha256: sha256(parts[name]), bytes: parts[name].length };
      return { ...parts, "manifest.json": strToU8(manifestText(manifest)) };
    } catch {
      return parts;
    }
  }
  const verifying = (zip) => verify(path.join(writeFolder({ "pack.zip": zip }), "pack.zip"));
  await expectResultOrRefusal(readFileSync(file), verifying, { numRuns: Math.ceil(runs / 2), mend });
});
