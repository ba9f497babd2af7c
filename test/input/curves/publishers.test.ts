// Small files of the project's own, in the layouts of Prophet, the SOA and EIOPA.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { readCurve } from "../../../src/input/curves/curve.js";
import { inputFile } from "../../../src/input/files.js";
import { readMortality } from "../../../src/input/mortality/mortality.js";
import { streamPolicies } from "../../../src/input/policies/policies.js";
import { Problems } from "../../../src/input/problems.js";
import { writeFolder } from "../../support/closes.js";
import { rowsOf, typed, workbookOf } from "../../support/sheets.js";

/** What a reader returns, or else its errors. */
async function readWith(reader, content, settings = {}) {
  const file = { ...inputFile(path.join(writeFolder({ file: content }), "file")), shown: "file" };
  const reading = { problems: new Problems(), sources: new Map(), tables: [] };
  const value = await reader(
    { ...settings, file, shown: "file", named: "file", origin: { key: "key" } },
    reading,
  );
  return reading.problems.reports ? reading.problems.toError().message : value;
}

async function rates(content, settings) {
  const table = await readWith(readMortality, content, settings);
  return (
    table.rates?.map(({ sex, age, duration, q }) => `${sex ?? ""}${age}/${duration} ${q}`).sort() ?? table
  );
}

describe("Prophet", () => {
  const POINTS = `Output_Format, MPF_FORMAT
NUMLINES,      2
VARIABLE_TYPES,T1,I,T4,I,I,I,N,Dmm/dd/yyyy
!,SPCODE,POL,SEX,AGE_AT_ENTRY,POL_TERM_Y,SUM_ASSURED,START
&,SPCODE,POL,SEX,AGE_AT_ENTRY,POL_TERM_Y,SUM_ASSURED,START
*,1,"0071",0,40,20,1500.5,3/4/2020
*,1,"0072",1,35,10,2000,1/2/2021

##END##`;
  const SETTINGS = {
    columns: {
      policy_id: "POL",
      issue_age: "AGE_AT_ENTRY",
      term_years: "POL_TERM_Y",
      benefit: "SUM_ASSURED",
      issue_date: "START",
    },
    fixed: { product: "TERM" },
    codes: { sex: { 0: "M", 1: "F" } },
  };
  async function policies(source, reading) {
    const files = {
      sources: [source],
      dimensions: [],
      date: "2025-12-31",
      products: new Map([["TERM", undefined]]),
    };
    const all = [];
    for await (const batch of streamPolicies(files, reading)) all.push(...batch);
    return all.map(({ source_row: row, policy_id: id, product, sex, issue_date: issueDate, benefit }) => [
      row,
      id,
      product,
      sex,
      issueDate,
      benefit,
    ]);
  }

  test("model points are read with the order of dates that the file declares", async () => {
    expect(await readWith(policies, POINTS, SETTINGS)).toEqual([
      [6, "0071", "TERM", "M", "2020-03-04", "1500.5"],
      [7, "0072", "TERM", "F", "2021-01-02", "2000"],
    ]);
  });

  test.each([
    [
      "cut short",
      POINTS.slice(0, POINTS.indexOf('*,1,"0072"')),
      "file: has 1 rows of data, and NUMLINES says 2. Is it cut short?",
    ],
    [
      "with a row that lost its mark",
      POINTS.replace('*,1,"0071"', ',1,"0071"'),
      "file, row 6: does not start with *, though row 7 is more data",
    ],
    ["with two tables", `${POINTS}\n!,A,B\n`, "file, row 10: starts a second table. Expected one in a file"],
  ])("a file %s is refused", async (_, content, message) => {
    expect(await readWith(policies, content, SETTINGS)).toBe(message);
  });

  test("a .fac table ends where its notes begin", async () => {
    const table = "Our table\n!3,age,sex,rate\n*,40,M,0.1\n*,40,F,0.2\n\nWritten by,someone\n*,a note\n";
    expect(await rates(table)).toEqual(["F40/1 0.2", "M40/1 0.1"]);
  });

  test("a .fac table may have a column for each sex, but not for each duration", async () => {
    expect(await rates("3\n!2,AGE,M,F\n*,40,0.1,0.2\n")).toEqual(["F40/1 0.2", "M40/1 0.1"]);
    expect(await rates("age,dur0,dur1\n40,0.1,0.2\n")).toMatch(/file has a column for each duration/);
    expect(await rates("!2,AGE,1,2,3\n*,40,0.1,0.2,0.3\n")).toMatch(
      /file has a column for each duration, and does not say whether its ages are at issue or attained/,
    );
  });
});

describe("SOA", () => {
  const axis = (name, max) =>
    `<AxisDef id="${name}"><AxisName>${name}</AxisName><MaxScaleValue>${max}</MaxScaleValue></AxisDef>`;
  const table = (axes, values) =>
    `<Table><MetaData><ScalingFactor>0</ScalingFactor>${axes}</MetaData><Values>${values}</Values></Table>`;
  const ys = (first, qs) => `<Axis>${qs.map((q, i) => `<Y t="${first + i}">${q}</Y>`).join("")}</Axis>`;
  const SELECT = table(
    axis("Age", 41) + axis("Duration", 2),
    `<Axis t="40">${ys(1, [0.01, 0.02])}</Axis><Axis t="41">${ys(1, [0.03, ""])}</Axis>`,
  );
  const ULTIMATE = table(axis("Age", 43), ys(42, [0.5, 1]));
  const xtbml = (tables, content = "Insured Lives Mortality") =>
    `\uFEFF<?xml version="1.0"?>\n<XTbML><ContentClassification><ContentType tc="4">${content}</ContentType></ContentClassification>${tables}</XTbML>`;

  const CSV = `Table Name:,"Ours, for a test",
Content Type:,Insured Lives Mortality,

Table # ,1,
Scaling Factor:,0,
"Row, Column (if applicable)->AxisName:",Age,Duration
"Row, Column (if applicable)->MaxScaleValue:",41,2

Row\\Column,1,2
40,0.01,0.02
41,0.03,

Table # ,2,
"Row, Column (if applicable)->AxisName:",Age,
Row\\Column,1,
42,0.5,
43,1,
`;
  const unquoted = CSV.replace(/"([^"]*), /g, '"$1 ').replaceAll('"', "");

  // Issue age 40 reaches age 41 at duration 2. Issue age 41 has a blank there, and 42 is off the select table.
  const EXPECTED = [
    "40/1 0.01",
    "41/1 0.03",
    "41/2 0.02",
    "42/1 0.5",
    "42/2 0.5",
    "42/3 0.5",
    "43/1 1",
    "43/2 1",
    "43/3 1",
  ];

  test.each([
    ["XTbML", () => xtbml(SELECT + ULTIMATE)],
    [
      "XTbML with durations from 0",
      () => xtbml(SELECT.replaceAll('Y t="1"', 'Y t="0"').replaceAll('Y t="2"', 'Y t="1"') + ULTIMATE),
    ],
    ["CSV", () => CSV],
    ["CSV saved with decimal commas", () => unquoted.replaceAll(",", ";").replaceAll(".", ",")],
    ["CSV saved as a workbook", () => workbookOf({ t: rowsOf(unquoted).map((row) => row.map(typed)) })],
  ])(
    "select rates in %s move to the attained age, and the ultimate ones fill the gaps",
    async (_, content) => {
      expect(await rates(await content())).toEqual(EXPECTED);
    },
  );

  test("a table with no select period is read as it stands", async () => {
    expect(await rates(xtbml(ULTIMATE))).toEqual(["42/1 0.5", "43/1 1"]);
  });

  test.each([
    [xtbml(ULTIMATE, "Projection Scale"), /is an SOA table of "Projection Scale", not of mortality/],
    [xtbml(SELECT.replaceAll("Duration", "Year")), /is an SOA table by Age × Year, which is not supported/],
    [xtbml(SELECT), /is an SOA table by Age × Duration, which is not supported/],
    [xtbml(ULTIMATE + ULTIMATE), /is an SOA table by Age, then Age, which is not supported/],
    [xtbml(ULTIMATE.replace(">0<", ">3<")), /has a scaling factor of 3/],
    [xtbml(ULTIMATE).slice(0, -30), /has damaged XML/],
    ['<?xml version="1.0"?><html></html>', /is XML, but not the SOA's XTbML/],
  ])("another shape is refused by name: %#", async (content, message) => {
    expect(await rates(content)).toMatch(message);
  });
});

describe("EIOPA", () => {
  const sheet = (rate) => [
    [],
    [null, "Main menu", "Euro", "United Kingdom"],
    [null, null, "EUR_30_6_2025_SWP_LLP_20", "UK_30_6_2025_SWP_LLP_50"],
    ...["Coupon_freq", "LLP", "Convergence", "UFR", "alpha", "CRA", "VA"].map((name) => [null, name, 1, 1]),
    ...[1, 2].map((term) => [null, term, rate(0.02), rate(0.03 + term / 1000)]),
  ];
  const workbook = () =>
    workbookOf(
      {
        RFR_spot_no_VA: sheet((rate) => rate),
        Spot_NO_VA_shock_UP: sheet(() => ({ formula: "1", result: 0.01 })),
        VA: sheet(() => 0.002),
      },
      (book) => (book.calcProperties.fullCalcOnLoad = true),
    );
  const curve = async (sheet, country) =>
    readWith((source, reading) => readCurve(source, reading, true), await workbook(), {
      sheet,
      columns: country && { rate: country },
    });

  test("one country's curve is read, with its date, and none of its parameters is taken for a rate", async () => {
    expect(await curve("RFR_spot_no_VA", "united kingdom")).toEqual({
      curve: [
        { term: 1, rate: 0.031 },
        { term: 2, rate: 0.032 },
      ],
      curveDate: "2025-06-30",
    });
  });

  test("the country that a refusal suggests is read", async () => {
    const [, country] = /Name one under column, such as (\w+)/.exec(await curve("RFR_spot_no_VA"));
    expect((await curve("RFR_spot_no_VA", country)).curve.map(({ rate }) => rate)).toEqual([0.02, 0.02]);
  });

  test.each([
    [undefined, "Euro", /has such a table on the sheets "RFR_spot_no_VA"/],
    ["RFR_spot_no_VA", undefined, /Name one under column, such as Euro/],
    ["RFR_spot_no_VA", "EUR", /"EUR" is not a column of file, sheet RFR_spot_no_VA. Did you mean Euro\?/],
    ["VA", "Euro", /"VA" is not one of EIOPA's sheets of spot rates/],
    [
      "Spot_NO_VA_shock_UP",
      "Euro",
      /row 11, Euro: is a formula whose stored result the workbook marks as out of date/,
    ],
  ])("sheet %s and column %s are refused", async (sheet, country, message) => {
    expect(await curve(sheet, country)).toMatch(message);
  });
});
