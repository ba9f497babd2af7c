// Invented rates in each of the shapes that the SOA's files have.
import { expect, test } from "vitest";
import { adviceIn, csv, mortalityOf, qx, range } from "../../support/rate-tables.js";

const axis = (name) => `<AxisDef><AxisName>${name}</AxisName></AxisDef>`;
const values = (keys, value) => `<Axis>${keys.map((t) => `<Y t="${t}">${value(t)}</Y>`).join("")}</Axis>`;
const table = (axes, body, about = "") =>
  `<Table><MetaData>${about}${axes.map(axis).join("")}</MetaData><Values>\n${body}\n</Values></Table>\n`;
const byAge = (ages, rate = qx, axes = ["Age"], about = "") => table(axes, values(ages, rate), about);
const bySelect = (ages, years, rate, second = "Duration") =>
  table(
    ["Age", second],
    ages.map((age) => `<Axis t="${age}">${values(range(1, years), (d) => rate(age, d))}</Axis>`).join("\n"),
  );
const xtbml = (tables, content = "Insured Lives Mortality") =>
  `<?xml version="1.0"?><XTbML><ContentClassification><ContentType>${content}</ContentType><TableName>Ours</TableName></ContentClassification>\n${tables}</XTbML>`;

/** At an attained age, with selection that wears off over the select period. */
const select = (age, duration, years) => Number((qx(age) * (0.5 + (0.47 * duration) / years)).toFixed(7));
const fromIssue = (years) => (age, duration) => select(age + duration - 1, duration, years);
const rateAt = ({ rates }, age, duration) =>
  rates.find((one) => one.age === age && one.duration === duration).q;

test.each([1, 2, 5, 15, 25])("%i select years are by issue age in the usual layout", async (years) => {
  const read = await mortalityOf(
    xtbml(bySelect(range(20, 70), years, fromIssue(years)) + byAge(range(20, 100))),
  );
  expect([rateAt(read, 60, years), rateAt(read, 60, years + 1)]).toEqual([select(60, years, years), qx(60)]);
  expect([read.warnings, read.record.titles]).toEqual([[], ["Ours"]]);
});

test("the UK's select rates are by attained age, unless they exceed the ultimate rates of their rows", async () => {
  const ultimate = byAge(range(22, 100), qx, ["Age", "Duration"]);
  const attained = await mortalityOf(
    xtbml(bySelect(range(20, 70), 2, (age, d) => select(age, d, 2)) + ultimate),
  );
  const atIssue = await mortalityOf(xtbml(bySelect(range(20, 70), 2, fromIssue(2)) + ultimate));
  for (const read of [attained, atIssue])
    expect([1, 2, 3].map((d) => rateAt(read, 60, d))).toEqual([select(60, 1, 2), select(60, 2, 2), qx(60)]);
  expect(attained.record.titles).toContain(
    "The select rates are read by attained age, as in the UK's tables",
  );
});

test("select rates that look attained, with no mark of the UK's layout, are warned of", async () => {
  const read = await mortalityOf(
    xtbml(bySelect(range(20, 70), 5, (age, d) => select(age, d, 5)) + byAge(range(20, 100))),
  );
  expect(read.warnings).toEqual([
    expect.stringMatching(/has select rates that are read by issue age, though/),
  ]);
});

test("ultimate rates on the select rates' own rows are for the age at the end of the select period", async () => {
  const ages = range(20, 70);
  const onRows = (years) =>
    xtbml(bySelect(ages, years, fromIssue(years)) + byAge(ages, (age) => qx(age + years)));
  const usual = xtbml(bySelect(ages, 15, fromIssue(15)) + byAge(range(35, 85)));
  expect((await mortalityOf(onRows(15))).hash).toBe((await mortalityOf(usual)).hash);
  expect((await mortalityOf(onRows(2))).error).toMatch(
    /does not say whether its ages are at issue or attained/,
  );
});

test("select rows for ages 32, 37 and 42 serve bands of five issue ages, and other gaps are refused", async () => {
  const tableOf = (ages, rate = fromIssue(5)) =>
    mortalityOf(xtbml(bySelect(ages, 5, rate) + byAge(range(20, 100))));
  const middle = (age) => age - (age % 5) + 2;
  const single = await tableOf(range(30, 44), (age, d) => fromIssue(5)(middle(age), d));
  expect((await tableOf([32, 37, 42])).hash).toBe(single.hash);
  expect(rateAt(single, 41, 2)).toBe(select(43, 2, 5));
  for (const ages of [
    [30, 35, 40],
    [30, 31, 33],
  ])
    expect((await tableOf(ages)).error).toMatch(/has select rates only for the issue ages 30, 3/);
});

test("a rate that a decimal comma has split in two is refused, and not read as nil", async () => {
  const rows = csv("Row\\Column,1", range(40, 42), (age) => `${age},${age === 41 ? "0,0013" : qx(age)}`);
  expect((await mortalityOf(`Table # ,1\nAxisName:,Age\n${rows}`)).error).toMatch(
    /t.csv, row 5: has more rates than the table has columns/,
  );
});

test.each([
  ["Row\\Column,1,2", /has a table with no rates/],
  ["Table # ,1", /row 3: has rates with no line "Table #" above them/],
])("select rates that have lost the line %s are refused, and not passed over", async (line, message) => {
  const whole =
    csv(
      "Table # ,1\nAxisName:,Age,Duration\nRow\\Column,1,2",
      range(40, 45),
      (age) => `${age},${fromIssue(2)(age, 1)},${fromIssue(2)(age, 2)}`,
    ) + csv("Table # ,2\nAxisName:,Age\nRow\\Column,1", range(40, 60), (age) => `${age},${qx(age)}`);
  expect((await mortalityOf(whole)).error).toBeUndefined();
  expect((await mortalityOf(whole.replace(line, "damaged"))).error).toMatch(message);
});

test("a misspelt axis is still the duration", async () => {
  const tableOf = (name) =>
    mortalityOf(xtbml(bySelect(range(20, 70), 2, fromIssue(2), name) + byAge(range(20, 100))));
  expect((await tableOf("Duation")).rates).toEqual((await tableOf("Duration")).rates);
});

test.each([
  [
    "a scaling factor",
    byAge(range(20, 90), (age) => (1000 * qx(age)).toFixed(3), ["Age"], "<ScalingFactor>3</ScalingFactor>"),
  ],
  ["several tables", byAge(range(20, 90)) + byAge(range(50, 90), () => 0.1)],
])("the advice for %s gives the rates", async (_, tables) => {
  const [advice] = adviceIn((await mortalityOf(xtbml(tables))).error);
  const clean = await mortalityOf(csv("age,q", range(20, 90), (age) => `${age},${qx(age)}`));
  expect(await mortalityOf(xtbml(tables), advice)).toMatchObject({ hash: clean.hash, warnings: [] });
});

test("the record says which table was chosen", async () => {
  const { record, rates } = await mortalityOf(
    xtbml(byAge(range(20, 90)) + byAge(range(50, 90))),
    "where: {table: 2}",
  );
  expect(rates).toHaveLength(41);
  expect(record.titles).toEqual(["Ours", "Table 2 of 2"]);
});

test.each(["Selection Factors", "Termination Voluntary", "Claim Incidence"])(
  "a table of %s is refused",
  async (content) => {
    expect((await mortalityOf(xtbml(byAge(range(20, 90)), content))).error).toContain(
      `"${content}", not of mortality`,
    );
  },
);

test("figures that are not death rates are refused whatever the content type", async () => {
  const factors = bySelect(range(20, 70), 5, (_, d) => 0.5 + d / 10) + byAge(range(20, 100), () => 1);
  expect((await mortalityOf(xtbml(factors, "CSO / CET"))).error).toMatch(
    /not death rates.*selection factors/,
  );
  const lives = byAge(range(0, 99), (age) => 100_000 - 10 * age ** 2);
  expect((await mortalityOf(xtbml(lives, "Life Table"))).error).toMatch(/not death rates.*lx/);
});

test("a table that ends before the age that it states is read, with a warning", async () => {
  const tables = byAge(range(20, 90)).replace("</AxisName>", "</AxisName><MaxScaleValue>120</MaxScaleValue>");
  const { rates, warnings } = await mortalityOf(xtbml(tables));
  expect(rates).toHaveLength(71);
  expect(warnings).toEqual([
    "t.csv says that its ages run to 120, and has rates only to age 90. Is it cut short?",
  ]);
});

test("accidental deaths are warned of", async () => {
  const { warnings } = await mortalityOf(xtbml(byAge(range(20, 90)), "ADB, AD&amp;D"));
  expect(warnings).toEqual(['t.csv is an SOA table of "ADB, AD&D": accidental deaths only']);
});
