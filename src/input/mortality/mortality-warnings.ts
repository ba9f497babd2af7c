// Mortality tables that are valid as they stand, but probably not what was meant.
import path from "node:path";
import type { Warning } from "../../core/checks.js";
import type { TableReading } from "../../core/reading.js";
import { type MortalityBasis, SEXES } from "../../valuation/run/product.js";
import { quote } from "../problems.js";
import type { IgnoredColumnRule } from "../table/checks/ignored-column-rules.js";
import { headingKey } from "../table/header.js";
import { inYaml } from "../table/layouts.js";
import type { TableSource } from "../table/source.js";
import {
  looksSwapped,
  risesWithAge,
  typicalLevel,
  ultimateRates,
  unusualLevel,
  unusualShape,
} from "./death-rates.js";
import { sexOfHeading } from "./life-table.js";
import type { RateRow } from "./mortality-rows.js";

const OTHER_RATES =
  /lapse|surrender|withdrawal|persistency|improvement|projection scale|select(?:ion)? factor|survival|incidence/i;
const CENTRAL_RATES = /^(?:n?m[ _(]?x\)?|mu[ _(]?x?\)?|μ.?x?.?|central\b.*|force of mortality|hazard.*)$/i;
/** A twelfth of heavy yearly rates, as a multiple of the usual ones. */
const MONTHLY_LEVEL = 0.25;
/** A table that closes before this age leaves out years that many people live. */
const EARLIEST_CLOSE = 95;

/** Rates that rise with age are death rates whatever they are called, as in "projected with improvement". */
function namedAsOther(rows: readonly RateRow[], names: readonly string[]): string | undefined {
  const name = names.find((text) => OTHER_RATES.test(text.replace(/[_-]/g, " ")));
  const rises = SEXES.some((sex) => risesWithAge(ultimateRates(rows, sex).filter(({ q }) => q < 1)));
  return name && !rises && rows.some(({ q }) => q > 0 && q < 1)
    ? `is called ${quote(name)}, and its rates do not rise with age. Are they death rates?`
    : undefined;
}

function unreadSexes({ columns, ignored }: TableReading, source: TableSource): string | undefined {
  const [read, named] = [columns.map(({ column }) => column), source.columns ?? {}];
  if (!read.includes("q") || read.includes("sex") || named.q || (named.male && named.female))
    return undefined;
  const leftOut = source.ignore?.map(headingKey) ?? [];
  const headings = [...ignored, ...columns.flatMap(({ heading }) => heading ?? [])].filter(
    (heading) => !leftOut.includes(headingKey(heading)),
  );
  const [male, female] = (["M", "F"] as const).map((sex) =>
    headings.find((one) => sexOfHeading(one) === sex),
  );
  const q = columns.find(({ column }) => column === "q")?.heading ?? "q";
  return (
    (male ?? female) &&
    `has ${quote((male ?? female)!)} too, but ${quote(q)} is read for both sexes. To use each sex's rates, give columns: {male: ${inYaml(male ?? q)}, female: ${inYaml(female ?? q)}}. To keep one for both, give columns: {q: ${inYaml(q)}}`
  );
}

/** A column of rates for smokers or for select lives would change the value if it were meant. */
export const OTHER_CLASS_OF_LIVES: IgnoredColumnRule = {
  heading: /^(?=.*\bq ?x?\b).*(?:smok|tobacco|select|ultimate|preferred)/,
  check: ({ heading }, { headingOf }) =>
    headingOf("q") !== undefined &&
    `of other death rates that are not read. If those are the product's, set columns: {q: ${quote(heading)}}`,
};

export function mortalityWarnings(
  rows: readonly RateRow[],
  source: TableSource,
  record: TableReading,
  isForMen: boolean,
): Warning[] {
  const headings = record.columns.flatMap(({ column, heading }) =>
    ["q", "male", "female"].includes(column) && heading ? [heading] : [],
  );
  const names = [...headings, ...record.titles, record.sheet ?? "", path.basename(source.named)];
  const [level] = SEXES.flatMap((sex) => unusualLevel(ultimateRates(rows, sex), 1) ?? []);
  const [shape] = SEXES.flatMap((sex) => unusualShape(rows, sex) ?? []);
  const central = headings.find((heading) => CENTRAL_RATES.test(heading));
  const closing = rows.find(({ isOpen, age, q }) => isOpen && q === 1 && age < EARLIEST_CLOSE);
  const isLow = SEXES.some((sex) => typicalLevel(ultimateRates(rows, sex)) < MONTHLY_LEVEL);
  const monthly = isLow && names.find((text) => /monthly|per month/i.test(text));
  const scaled = source.scale?.q ?? source.scale?.male;
  const messages = [
    level && `has ${level}. ${scaled ? `Is the scale of ${scaled.toFixed()} right?` : "Is a scale needed?"}`,
    shape ?? namedAsOther(rows, names),
    central &&
      `has central rates or forces of mortality under ${quote(central)}, which are read as probabilities of dying within the year. They are too high at old ages`,
    closing && `puts all ages from ${closing.age} in one row, so everyone is taken to die at that age`,
    !isForMen && unreadSexes(record, source),
    monthly &&
      `is called ${quote(monthly)}, and its rates are low enough to be for a month. They are read as yearly`,
  ];
  return messages.flatMap((message) => (message ? [{ id: "unusual_mortality", message }] : []));
}

/** What is odd about a table as one product uses it. `key` is the place of that use in the YAML file. */
export function assumptionWarnings({ table, factor }: MortalityBasis, key: string): Warning[] {
  const [male, female] = [ultimateRates(table.M.rates, "M"), ultimateRates(table.F.rates, "F")];
  const messages: string[] = [];
  for (const [{ file }, rates] of [
    [table.M, male],
    [table.F, female],
  ] as const) {
    // A table that is odd with no factor has its own warning.
    const level = unusualLevel(rates, 1) ? undefined : unusualLevel(rates, factor);
    if (level)
      messages[0] ??= `${file} with the factor of ${factor} at ${key} gives ${level}. Is the factor right?`;
  }
  if (looksSwapped(male, female)) {
    const files = [...new Set([table.M.file, table.F.file])].join(" and ");
    messages.push(
      `in ${files}, women's death rates are above men's at nearly every age. Are the sexes swapped?`,
    );
  }
  return messages.map((message) => ({ id: "unusual_mortality", message }));
}
