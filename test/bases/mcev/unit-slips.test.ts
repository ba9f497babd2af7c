import { describe, expect, test } from "vitest";
import { value } from "../../../src/index.js";
import { runFileOf } from "../../support/accounts.js";
import { resultOf } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { group } from "../../support/group.js";

const db = useDatabase();

/** Net worth is 6m, the reserve 20m and MCEV about 7m. */
const RIGHT = {
  solvency2: { own_funds: 6.4e6, scr: 2.5e6, risk_margin: 3e5, best_estimate: { Boundaries: 4e5 } },
  ifrs: { net_assets: 7.2e6, adjustments: { Goodwill: -1.5e6, Tax: 3e5 } },
  assets: { equity: 24.5e6, property: 1.5e6 },
};

const scaled = (given, factor) =>
  typeof given === "number"
    ? Math.round(100 * given * factor) / 100
    : Object.fromEntries(Object.entries(given).map(([key, part]) => [key, scaled(part, factor)]));

async function warningsFor(changes) {
  const life = {
    currency: "EUR",
    net_worth: 6e6,
    cost_of_capital: 0.06,
    projection: "base.csv",
    ...RIGHT,
    ...changes,
  };
  const vectors = (unit) =>
    `month,profit,reserve,required_capital,non_hedgeable_capital\n0,0,${[2e7, 3e6, 2e6].map((one) => one / unit)}\n12,${1.2e6 / unit},0,0,0\n`;
  const files = {
    "run.yaml": JSON.stringify({
      name: "run",
      date: "2025-12-31",
      economics: { EUR: { curve: 0.04 } },
      segments: { life },
    }),
    "base.csv": vectors(1),
    "thousands.csv": vectors(1000),
  };
  return (await value(runFileOf(files), { database: db.session, basis: "solvency2" })).warnings;
}

describe("value --basis solvency2", () => {
  test("says nothing of figures in whole units, though some are nil or tiny", async () => {
    expect(await warningsFor({})).toEqual([]);
    const solvency2 = { ...RIGHT.solvency2, risk_margin: 0, assets: { "Own shares": 12 } };
    expect(await warningsFor({ solvency2, shocked: { lapse_down_10: { projection: "base.csv" } } })).toEqual(
      [],
    );
  });

  test.each(Object.keys(RIGHT).flatMap((id) => [1e-3, 1e-6, 1e3].map((factor) => [id, factor])))(
    "names a whole %s block that is out by %d",
    async (id, factor) =>
      expect(await warningsFor({ [id]: scaled(RIGHT[id], factor) })).toMatchObject([
        { id, message: expect.stringContaining(factor < 1 ? "in thousands or millions?" : "too large?") },
      ]),
  );

  test.each([
    ["solvency2", "own_funds"],
    ["solvency2", "scr"],
    ["solvency2", "risk_margin"],
    ["solvency2", "best_estimate"],
    ["ifrs", "net_assets"],
    ["ifrs", "adjustments"],
    ["assets", "equity"],
    ["assets", "property"],
  ])("names %s.%s alone in thousands", async (id, key) =>
    expect(await warningsFor({ [id]: { ...RIGHT[id], [key]: scaled(RIGHT[id][key], 1e-3) } })).toMatchObject([
      { id, message: expect.stringMatching(`\\. (Is|Are) ${key}.* in thousands`) },
    ]),
  );

  test("names a shocked projection in thousands", async () =>
    expect(await warningsFor({ shocked: { lapse_down_10: { projection: "thousands.csv" } } })).toMatchObject([
      { id: "shocked", message: expect.stringContaining("Is the projection of lapse_down_10 in thousands") },
    ]));
});

test("a close names a slip in either run and in a reported segment, with every disclosure off", async () => {
  const warningsAt = async (unit) => {
    const files = group({
      "close.yaml": [
        ["fx:", "disclosures: none\nfx:"],
        ["    reported: uk.csv", `    reported: uk.csv\n    shocked: {lapse_down_10: ${900 / unit}}`],
      ],
    });
    files["opening.yaml"] += `    ifrs: {net_assets: ${50_000 / unit}}\n`;
    files["closing.yaml"] +=
      `    solvency2: {own_funds: ${9e4 / unit}, scr: ${5000 / unit}, risk_margin: ${700 / unit}}\n`;
    const { warnings } = await resultOf(db.session, files);
    return warnings.flatMap(({ id, message }) => (/thousands/.test(message) ? [`${id}: ${message}`] : []));
  };
  expect(await warningsAt(1)).toEqual([]);
  expect(await warningsAt(1000)).toEqual([
    expect.stringMatching(/^ifrs: us: in the opening run/),
    expect.stringMatching(/^solvency2: us: in the closing run/),
    expect.stringMatching(/^shocked: uk: /),
  ]);
});
