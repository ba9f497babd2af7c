import { rowsHash } from "../model/content-hash.js";
import { groupBy } from "../model/records.js";
import type { MortalityRate, MortalityTable, Sex } from "../model/run.js";
import type { MissingRate } from "../valuation/mortality.js";
import type { Reading } from "./files.js";
import { SOA_LAYOUT } from "./soa.js";
import { Choices } from "./table/row.js";
import type { TableSource } from "./table/source.js";
import { readTable } from "./table/table.js";
import { SHARE } from "./values.js";
import { listOf } from "./wording.js";

export const SEX = new Choices<Sex>("a sex", ["M", "F"], { male: "M", female: "F" });

function* missingAges(rates: readonly MortalityRate[]): Generator<string> {
  for (const [sex, ofSex] of groupBy(rates, (rate) => rate.sex)) {
    const ages = new Set(ofSex.map(({ age }) => age));
    const [first, last] = [Math.min(...ages), Math.max(...ages)];
    const missing = Array.from({ length: last - first }, (_, i) => first + i).filter((age) => !ages.has(age));
    if (!missing.length) continue;
    const which = `${missing.length > 1 ? "ages" : "age"} ${listOf(missing.map(String), 10)}`;
    yield `has no rate for ${which}${sex ? `, sex ${sex}` : ""}. Expected every age from ${first} to ${last}`;
  }
}

export async function readMortality(
  source: TableSource,
  reading: Reading,
): Promise<MortalityTable | undefined> {
  const rowOfRate = new Map<string, number>();
  const { rows, clean } = await readTable(source, reading, {
    required: ["age"],
    optional: ["q", "sex", "duration", "male", "female"],
    oneOf: ["q", "male", "female"],
    numbers: ["age", "duration", "q", "male", "female"],
    aliases: { age: ["attainedage"], q: ["qx", "rate"], sex: ["gender"], male: ["m"], female: ["f"] },
    layout: SOA_LAYOUT,
    read(row): MortalityRate[] {
      const sex = row.hasColumn("sex") ? row.choice("sex", SEX) : null;
      const age = row.float("age", { min: 0, max: 150, whole: true });
      const duration = row.hasColumn("duration")
        ? row.float("duration", { min: 1, max: 151, whole: true })
        : 1;
      const key = `${sex} ${age} ${duration}`;
      if (row.valid && rowOfRate.has(key)) {
        const advice = "If the file holds several tables, choose one under where";
        row.fail("age", `the rate for age ${age} is already in row ${rowOfRate.get(key)}. ${advice}`);
      } else if (row.valid) rowOfRate.set(key, row.number);
      if (row.hasColumn("q")) return [{ sex, age, duration, q: row.float("q", SHARE) }];
      return (["male", "female"] as const)
        .filter((column) => !row.isBlank(column))
        .map((column) => ({ sex: SEX.find(column)!, age, duration, q: row.float(column, SHARE) }));
    },
  });
  const rates = rows.flat();
  if (!clean) return undefined;

  const faults = rates.length ? [...missingAges(rates)] : ["has no rates. Expected a row for each age"];
  for (const fault of faults) reading.problems.add({ file: source.shown }, fault);
  return faults.length ? undefined : { hash: rowsHash(rates), file: source.named, rates };
}

export function describeMissingRate({ table, age, duration }: MissingRate, sex: Sex): string {
  return `${table.file} has no rate for age ${age}, sex ${sex}${duration ? `, duration ${duration}` : ""}`;
}
