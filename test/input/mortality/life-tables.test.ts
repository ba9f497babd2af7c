// Mortality tables as statistics offices and modelling systems lay them out, and tables that are not death rates.
import { describe, expect, test } from "vitest";
import { adviceIn, csv, mortalityOf, qx, range, readRun } from "../../support/rate-tables.js";
import { rowsOf, typed, workbookOf } from "../../support/sheets.js";

const AGES = range(0, 100);
const ADULTS = range(20, 90);
const times = (q, by) => Number((q * by).toPrecision(12));
const both = (age) => `${qx(age)},${qx(age, "F")}`;
const UNISEX = csv("age,q", AGES, (age) => `${age},${qx(age)}`);
const BY_SEX = csv("sex,age,q", AGES, (age) => ["M", "F"].map((sex) => `${sex},${age},${qx(age, sex)}`));
const select = (age, duration) => times(qx(age), [0.5, 0.8, 1][duration - 1]);
const SELECT = csv("age,duration,q", ADULTS, (age) => [1, 2, 3].map((d) => `${age},${d},${select(age, d)}`));
const BY_ISSUE = csv("age,duration,q", ADULTS, (age) =>
  [1, 2, 3].map((d) => `${age + d - 1},${d},${select(age + d - 1, d)}`),
);
const lx = (age) => range(0, age).reduce((lives, x) => (x < age ? lives * (1 - qx(x)) : lives), 1);
const labelled = (label) => csv("age,q", AGES, (age) => `${label(age)},${qx(age)}`);
const scaled = (by, header = "age,q") => csv(header, AGES, (age) => `${age},${times(qx(age), by)}`);

async function expectSameAs(clean, content, settings) {
  const { error, hash, warnings } = await mortalityOf(content, settings);
  expect({ error, hash, warnings }).toEqual({ hash: (await mortalityOf(clean)).hash, warnings: [] });
}

describe("a table that can mean one thing gives the tidy table's rates", () => {
  const sideBySide = csv("National life tables\nMales,,,,,Females\nage,mx,qx,lx,,age,mx,qx,lx", AGES, (age) =>
    ["M", "F"].map((sex) => `${age},0.5,${qx(age, sex)},${lx(age)}`).join(",,"),
  );
  // prettier-ignore
  test.each([
    ["qx and qy", BY_SEX, csv("x,qx,qy", AGES, (age) => `${age},${both(age)}`)],
    ["qx and qy, with the header repeated", BY_SEX, csv("x,qx,qy", AGES, (age) => `${age === 50 ? "x,qx,qy\n" : ""}${age},${both(age)}`)],
    ["sexes in brackets", BY_SEX, csv("Age,qx (male),qx (female)", AGES, (age) => `${age},${both(age)}`)],
    ["sexes as suffixes", BY_SEX, csv("age,q_m,q_f,lx", AGES, (age) => `${age},${both(age)},1`)],
    ["sexes in German", BY_SEX, csv("Alter;qx Männer;qx Frauen", AGES, (age) => `${age},${both(age)}`).replaceAll(",", ";").replaceAll(".", ",")],
    ["men and women", BY_SEX, csv("age,Men,Women", AGES, (age) => `${age},${both(age)}`)],
    ["a life table for each sex, side by side", BY_SEX, sideBySide],
    ["the same in a workbook", BY_SEX, workbookOf({ t: rowsOf(sideBySide).map((row) => row.map(typed)) })],
    ["a whole life table", UNISEX, csv("Age,mx,qx,px,lx,dx,ex", AGES, (age) => `${age},0.5,${qx(age)},0.9,${lx(age)},1,2`)],
    ["q(x)", UNISEX, scaled(1, "x,q(x)")],
    ["an open last age", UNISEX, labelled((age) => (age < 100 ? age : "100+"))],
    ["years between birthdays", UNISEX, labelled((age) => (age < 100 ? `${age}–${age + 1}` : "100 and over"))],
    ["ages in words", UNISEX, labelled((age) => (age ? `${age} years` : "Less than 1 year"))],
    ["a blank tail", UNISEX, `${UNISEX}101,\n102,-\n103,N/A\n`],
    ["durations from 0", SELECT, csv("age,duration,q", ADULTS, (age) => [1, 2, 3].map((d) => `${age},${d - 1},${select(age, d)}`))],
    ["a duration called ultimate", SELECT, SELECT.replaceAll(",3,", ",Ult,")],
    ["a row for each issue age and duration", BY_ISSUE, csv("Issue age,duration,q", ADULTS, (age) => [1, 2, 3].map((d) => `${age},${d},${select(age + d - 1, d)}`))],
    ["policy years", SELECT, SELECT.replace("duration", "Policy year")],
    ["rows for both sexes together", BY_SEX, `${BY_SEX}Both sexes,40,0.001\n`],
    ["select notation, by attained age", SELECT, csv("x,q[x],q[x-1]+1,qx", ADULTS, (age) => `${age},${[1, 2, 3].map((d) => select(age, d))}`)],
    ["select notation, by issue age", BY_ISSUE, csv("x,q[x],q[x]+1,qx+2,x+2", ADULTS, (age) => `${age},${[1, 2, 3].map((d) => select(age + d - 1, d))},${age + 2}`)],
    ["women's own ages under y", BY_SEX, csv("x,qx,y,qy", AGES, (age) => `${age},${qx(age)},${100 - age},${qx(100 - age, "F")}`)],
    ["durations across, by attained age", SELECT, csv("Attained age,Duration 0,Duration 1,Durations 2+", ADULTS, (age) => `${age},${[1, 2, 3].map((d) => select(age, d))}`)],
    ["durations across, by issue age", BY_ISSUE, csv("Issue age,1,2,Ult.,Attained age", ADULTS, (age) => `${age},${[1, 2, 3].map((d) => select(age + d - 1, d))},${age + 2}`)],
  ])("%s", (_, clean, content) => expectSameAs(clean, content));

  test("rows with no rate are counted as passed over", async () => {
    const { record } = await mortalityOf(`${UNISEX}101,\n102,\n`);
    expect(record.rows_read).toBe(101);
    expect(record.passed_over).toContainEqual({ reason: "with no rate", rows: 2, first: [103, 104] });
  });

  test("a table given for men alone is read as its qx column", async () => {
    const files = { "t.csv": csv("age,qx,qy", AGES, (age) => `${age},${both(age)}`) };
    const product = "type: term, mortality: {table: {M: t.csv, F: {file: t.csv, columns: {q: qy}}}}";
    const { run, warnings } = await readRun(files, { product });
    const { M, F } = run.segments.get("s").products.get("P").mortality.table;
    expect([M.hash, F.rates[60].q, warnings]).toEqual([(await mortalityOf(UNISEX)).hash, qx(60, "F"), []]);
  });
});

describe("following a message's advice gives the tidy table's rates", () => {
  const years = csv("age,2025,2026", AGES, (age) => `${age},0.5,${qx(age)}`);
  // prettier-ignore
  test.each([
    ["per 1,000", UNISEX, scaled(1000)],
    ["in percent", UNISEX, scaled(100)],
    ["per 100,000", UNISEX, scaled(100_000)],
    ["per 1,000, with a column for each sex", BY_SEX, csv("age,qx,qy", AGES, (age) => `${age},${times(qx(age), 1000)},${times(qx(age, "F"), 1000)}`)],
    ["scaled by too little", UNISEX, scaled(100_000), "scale: {q: 0.01}"],
    ["sexes as codes", BY_SEX, csv("!2,AGE,0,1", AGES, (age) => `*,${age},${both(age)}`)],
    ["a column for each year", UNISEX, years],
    ["duration 0 for ultimate", SELECT, SELECT.replaceAll(",3,", ",0,")],
    ["smokers' rates too", UNISEX, csv("age,q,q_smoker", AGES, (age) => `${age},${times(qx(age), 0.5)},${qx(age)}`)],
    ["per 1,000, as its heading says", UNISEX, scaled(1000, "age,q (per 1000)")],
    ["in percent, as its heading says", UNISEX, scaled(100, "age,q (%)")],
    ["rates for both sexes and for each", BY_SEX, csv("age,q,qx_male,qx_female", AGES, (age) => `${age},${qx(age)},${both(age)}`)],
  ])("%s", async (_, clean, content, settings) => {
    const { error, warnings } = await mortalityOf(content, settings);
    await expectSameAs(clean, content, adviceIn(error ?? warnings[0])[0]);
  });

  test("durations across, once the ages' heading says which they are", async () => {
    const content = csv("age,1,2,3", ADULTS, (age) => `${age},${[1, 2, 3].map((d) => select(age, d))}`);
    expect((await mortalityOf(content)).error).toMatch(/Head them "issue age" or "attained age"$/);
    await expectSameAs(SELECT, content.replace("age", "attained age"));
  });
});

describe("figures that are not death rates", () => {
  const of = (figure, ages = ADULTS) => csv("age,rate", ages, (age) => `${age},${figure(age)}`);
  const factors = (by) =>
    csv("age,duration,rate", ADULTS, (age) =>
      [1, 2, 3].map((d) => `${age},${d},${times(d < 3 ? 0.3 * d + age / 1000 : 1, by)}`),
    );
  // prettier-ignore
  test.each([
    ["selection factors", factors(1), /not death rates.*selection factors/],
    ["selection factors in percent", factors(100), /not death rates.*factors/],
    ["factors that rise with age", of((age) => 0.4 + age / 200), /not death rates.*selection factors/],
    ["px", of((age) => 1 - qx(age)), /not death rates.*survival/],
    ["annuitants' px", of((age) => 1 - qx(age), range(65, 110)), /not death rates.*survival/],
    ["lx from 1", of(lx), /not death rates.*lx/],
    ["lx from 100,000", of((age) => 1e5 * lx(age)), /not death rates.*lx/],
    ["an improvement scale", of((age) => Math.min(0.015, (100 - age) / 2500)), /fall with age.*improvement/],
    ["lapse rates", of((age) => 0.15 - age / 700), /fall with age.*lapse/],
    ["a life table with no qx", csv("age,lx,dx", AGES, (age) => `${age},${lx(age)},1`), /has lx but no death rates. Add a column qx/],
    ["a row shifted by a decimal comma", "age,qx,qy\n40,0,002,0.001\n", /row 2: has more cells than the header's 3/],
    ["a blank last duration", "age,duration,q\n40,1,0.001\n40,2,\n", /has no rate at all for the duration "2"/],
    ["bands of ages", "age,q\n30-34,0.004\n35-39,0.006\n", /row 2, age: "30-34" is a band of ages/],
    ["bands given by their first age", of(qx, [30, 35, 40]), /has no rate for ages 31, 32/],
    ["a dash among the rates", UNISEX.replace(`47,${qx(47)}`, "47,-"), /has no rate for age 47/],
    ["an open age that is not the last", UNISEX.replace("\n85,", "\n85+,"), /row 87, q: is for all ages from 85/],
    ["one rate above 1, with no advice on its unit", UNISEX.replace(`47,${qx(47)}`, "47,2.5"), /row 49, q: "2.5" is not between 0 and 1$/],
  ])("are refused: %s", async (_, content, message) => {
    expect((await mortalityOf(content)).error).toMatch(message);
  });

  // prettier-ignore
  test.each([
    ["1,000 times too small", scaled(0.001), /^t.csv has death rates that look some 1,000 times too small: .* at age \d+/],
    ["100 times too small", scaled(0.01), /some 100 times too small/],
    ["too small, and rounded to nil", of((age) => (qx(age) / 1000).toFixed(5)), /look mostly nil/],
    ["scaled twice", UNISEX, /too small.*Is the scale of 0.001 right\?/, "scale: {q: 0.001}"],
    ["in percent, at young ages", of((age) => times(qx(age), 100), range(20, 45)), /some 100 times too large/],
    ["lapse rates by duration", csv("age,duration,q", ADULTS, (age) => [`${age},1,0.1`, `${age},2,0.05`]), /do not rise with age/],
    ["flat, under a title", `Lapse rates\n${of(() => 0.01)}`, /is called "Lapse rates"/],
    ["a lost zero", UNISEX.replace(`47,${qx(47)}`, `47,${times(qx(47), 10)}`), /has a rate of 0.0254 at age 47, between/],
    ["a tail of zeros", `${UNISEX}101,0\n102,0\n`, /has rates of nil from age 101/],
    ["central rates", scaled(1, "age,mx"), /has central rates/, "columns: {q: mx}"],
    ["an early open age", `${of(qx, range(20, 84))}85+,1\n`, /puts all ages from 85 in one row/],
    ["monthly rates", `Monthly rates\n${scaled(1 / 12)}`, /low enough to be for a month/],
    ["swapped sexes", csv("age,female,male", AGES, (age) => `${age},${both(age)}`), /Are the sexes swapped\?/],
  ])("are warned of where they could be meant: %s", async (_, content, message, settings) => {
    expect((await mortalityOf(content, settings)).warnings).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    ["mortality", "type: term, mortality: BASIS"],
    ["reserve", "type: term, mortality: {table: t.csv}, reserve: BASIS"],
    ["cost_of_insurance", "type: universal_life, mortality: {table: t.csv}, cost_of_insurance: BASIS"],
    [
      "shadow_account.cost_of_insurance",
      "type: universal_life, mortality: {table: t.csv}, shadow_account: {cost_of_insurance: BASIS}",
    ],
  ])("a factor that makes %s far too small is named", async (key, product) => {
    const warningsWith = async (factor) =>
      (
        await readRun(
          { "t.csv": BY_SEX },
          { product: product.replace("BASIS", `{table: t.csv, factor: ${factor}}`) },
        )
      ).warnings;
    expect(await warningsWith("0.9%")).toEqual([
      expect.stringContaining(
        `t.csv with the factor of 0.009 at segments.s.products.P.${key} gives death rates that look some 100 times too small`,
      ),
    ]);
    expect([await warningsWith(0.3), await warningsWith(0)]).toEqual([[], []]);
  });

  test.each([
    ["projected annuitants", of((age) => times(qx(age), 0.15), range(50, 110))],
    ["disabled lives", of((age) => 0.02 + times(qx(age), 1.5))],
    ["children", of((age) => (age ? 0.00008 + age * 0.00001 : 0.004), range(0, 17))],
    ["the very old", of((age) => Math.min(0.5, qx(age)), range(90, 120))],
    ["no deaths", of(() => 0)],
    ["a flat rate", of((age) => (age < 90 ? 0.005 : 1))],
    ["a table projected with improvement", `Projected with improvement scale\n${UNISEX}`],
  ])("real tables raise no alarm: %s", async (_, content) => {
    expect((await mortalityOf(content)).warnings).toEqual([]);
  });
});
