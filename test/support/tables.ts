// Reads one table through its real reader, with no database.
import path from "node:path";
import { parse } from "yaml";
import { readReported } from "../../src/app/load/reported-table.js";
import { Decimal } from "../../src/core/money.js";
import { readCurve } from "../../src/input/curves/curve.js";
import { inputFile } from "../../src/input/files.js";
import { readMortality } from "../../src/input/mortality/mortality.js";
import { readLedger, streamBlock, streamExits } from "../../src/input/policies/movements.js";
import { streamPolicies } from "../../src/input/policies/policies.js";
import { readProjection } from "../../src/input/run/projection.js";
import { newReading, sourceAt, tableSource } from "../../src/input/table/source.js";
import { pointsOf } from "../../src/valuation/run/projection.js";
import { writeFolder } from "./closes.js";
import { rowsOf, typed, workbookOf } from "./sheets.js";

export const CLEAN = {
  policies: `policy_id,product,sex,issue_date,issue_age,term_years,count,benefit,annual_premium
A1,TERM,M,2020-01-15,35,15,12,142000,609.06
A2,TERM,F,2021-07-27,41,10,8,396000,1335.37
A3,ENDOW,M,2024-03-08,38,20,4,89000,4237.02
A4,ENDOW,F,2022-11-03,45,10,5,53000,5214.94
`,
  exits: `segment,policy_id,date,cause,count
life,A1,2026-04-30,lapse,5
life,A2,2026-08-31,death,1
life,A3,2026-02-03,lapse,2
`,
  ledger: `segment,item,business,amount
life,premiums,existing,97000
life,premiums,new,4000
life,expenses,existing,6100
life,death_claims,existing,50000
us,premiums,existing,3000
us,tax,existing,700
`,
  projection: "month,profit,required_capital\n0,0,10000\n12,30500,6000\n24,20000,0\n",
  reported:
    "line,fs,rc,vif\nopening,1000,3000,6000\nnew_business,-2000,1000,4000\nclosing,-1000,4000,10000\n",
  curve: "term,rate\n1,0.002\n5,0.0025\n10,0.003\n20,0.0035\n",
  mortality: "age,q\n40,0.0012\n41,0.0013\n42,0.0015\n",
  block: "policy_id\nS1\nS2\n",
};

const segment = (currency) => ({ kind: "modelled", currency, presence: "continuing", dimensions: [] });
const SCOPE = {
  period: { from: "2025-12-31", to: "2026-12-31" },
  segments: new Map(Object.entries({ life: segment("EUR"), us: segment("USD") })),
};

async function all(batches) {
  const values = [];
  for await (const batch of batches) values.push(...batch);
  return values;
}

const READERS = {
  policies: (source, reading, { results_by: dimensions = [] }) =>
    all(
      streamPolicies(
        {
          sources: [source],
          dimensions,
          date: "2026-12-31",
          currency: "EUR",
          products: new Map([
            ["TERM", undefined],
            ["ENDOW", undefined],
          ]),
        },
        reading,
      ),
    ),
  exits: (source, reading) => all(streamExits(source, reading, SCOPE)),
  ledger: (source, reading) => readLedger(source, reading, SCOPE),
  projection: async (source, reading) => {
    const projection = await readProjection(source, reading, { name: "life", currency: "EUR" });
    return projection && pointsOf(projection);
  },
  projectionInAnyCurrency: (source, reading) => readProjection(source, reading, { name: "life" }),
  reported: (source, reading, { unit }) =>
    readReported({ source, unit: unit && new Decimal(unit), currency: "EUR", labels: {} }, reading),
  curve: (source, reading) => readCurve(source, reading, true),
  mortality: async (source, reading) => (await readMortality(source, reading))?.rates,
  block: (source, reading) => all(streamBlock(source, reading, { segment: "life", block: "sale" })),
};

/** Row numbers differ between layouts, and 12 is 12.00. */
const comparable = (key, value) =>
  ["row", "source_row"].includes(key)
    ? undefined
    : typeof value === "string" && /^-?[\d.]+$/.test(value)
      ? Number(value)
      : value;

/** `settings` is what would stand beside `file` in a YAML file. */
export async function read(kind, content, settings = "", name = "t.csv") {
  const folder = writeFolder({ [name]: await content });
  const { unit, results_by, ...data } = parse(`{file: ${name}, ${settings}}`, { schema: "failsafe" });
  const yaml = { file: inputFile(path.join(folder, "run.yaml")), data, place: () => ({ key: kind }) };
  const reading = newReading();
  const values = await READERS[kind](sourceAt(yaml, tableSource.parse(data)), reading, { unit, results_by });
  const errors = reading.problems.reports
    ? reading.problems
        .toError()
        .message.replaceAll(folder + path.sep, "")
        .split("\n")
    : [];
  const [record] = reading.tables;
  const warnings = record?.warnings.map(({ message }) => message) ?? [];
  return { values: JSON.parse(JSON.stringify(values ?? null, comparable)), errors, warnings, record };
}

/** What the tidy file gives, to compare with `outcome`. */
export const clean = async (kind, content = CLEAN[kind]) => ({
  values: (await read(kind, content)).values,
  errors: [],
  warnings: [],
});

export async function outcome(...given) {
  const { values, errors, warnings } = await read(...given);
  return { values, errors, warnings };
}

export function withColumn(csv, heading, ...cells) {
  const [header, ...rows] = csv.trimEnd().split("\n");
  return [
    `${header},${heading}`,
    ...rows.map((row, index) => `${row},${cells[index % cells.length]}`),
    "",
  ].join("\n");
}

export const cellsOf = (csv) => rowsOf(csv).map((row) => row.map(typed));

/** A workbook of one sheet, with number formats by column from 1. */
export const formatted = (csv, formats, sheet = "Data") =>
  workbookOf({ [sheet]: cellsOf(csv) }, ({ worksheets: [data] }) => {
    for (const [column, format] of Object.entries(formats)) data.getColumn(Number(column)).numFmt = format;
  });
