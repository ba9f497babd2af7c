// Reads the mortality and surrender tables that a product names.
import { entry } from "../../core/records.js";
import {
  type MortalityTable,
  type Product,
  type SurrenderValue,
  mapTables,
  mortalityUses,
  tablesOf,
} from "../../valuation/run/product.js";
import { assumptionWarnings } from "../mortality/mortality-warnings.js";
import { readMortality } from "../mortality/mortality.js";
import { type GivenSource, type Reading, type TableSource, sourceAt } from "../table/source.js";
import { readTable } from "../table/table.js";
import { ratioUpTo } from "../values/values.js";
import type { KeyPath, YamlFile } from "../yaml/yaml-file.js";
import type { ProductYaml } from "./product-schema.js";

export interface ProductContext {
  readonly yaml: YamlFile;
  readonly reading: Reading;
  /** The tables already read, by source, because products share them. */
  readonly tables: Map<string, MortalityTable | undefined>;
}

async function readSurrenderValues(
  source: TableSource,
  reading: Reading,
): Promise<SurrenderValue[] | undefined> {
  const seen = new Map<string, number>();
  const { rows, clean } = await readTable(source, reading, {
    required: ["year", "value"],
    optional: ["issue_age", "term_years"],
    numbers: ["year", "value", "issue_age", "term_years"],
    read(row): SurrenderValue {
      const [issue_age = null, term_years = null] = (["issue_age", "term_years"] as const).map((column) =>
        row.isBlank(column) ? null : row.float(column, { min: 0, max: 121, whole: true }),
      );
      const year = row.float("year", { min: 1, max: 121, whole: true });
      const key = `${issue_age} ${term_years} ${year}`;
      if (row.valid && seen.has(key)) row.fail("year", `${year} is already in row ${seen.get(key)}`);
      seen.set(key, row.number);
      return { issue_age, term_years, year, value: row.float("value", ratioUpTo(50)) };
    },
  });
  const order = (row: SurrenderValue): number =>
    1e6 * (row.issue_age ?? -1) + 1e3 * (row.term_years ?? -1) + row.year;
  return clean ? rows.sort((a, b) => order(a) - order(b)) : undefined;
}

/** The warnings go on the record of the table that they concern. */
function warnOfBases(product: Product, path: KeyPath, { tables }: Reading): void {
  for (const { basis, keys } of mortalityUses(product)) {
    const index = tables.findLastIndex(({ file }) => file === basis.table.M.file);
    const record = tables[index]!;
    const added = assumptionWarnings(basis, [...path, ...keys].join(".")).filter(
      ({ message }) => !record.warnings.some((warning) => warning.message === message),
    );
    if (added.length) tables[index] = { ...record, warnings: [...record.warnings, ...added] };
  }
}

export async function readProduct(
  { yaml, reading, tables }: ProductContext,
  given: ProductYaml,
  path: KeyPath,
): Promise<Product | undefined> {
  const { surrender_values: surrender, ...product } = given;
  const tableFor = new Map<GivenSource, MortalityTable | undefined>();
  for (const { basis, keys } of mortalityUses(product)) {
    const { F, M } = basis.table;
    for (const source of [F, M]) {
      const isForMen = JSON.stringify(source) !== JSON.stringify(F);
      const key = JSON.stringify([source, isForMen]);
      if (!tables.has(key))
        tables.set(
          key,
          await readMortality(sourceAt(yaml, source, ...path, ...keys, "table"), reading, isForMen),
        );
      tableFor.set(source, tables.get(key));
    }
  }
  const surrender_values =
    surrender && (await readSurrenderValues(sourceAt(yaml, surrender, ...path, "surrender_values"), reading));
  if (!tablesOf(product).every((source) => tableFor.get(source)) || (surrender && !surrender_values))
    return undefined;
  const read = { ...mapTables(product, (source) => entry(tableFor, source)!), surrender_values };
  warnOfBases(read, path, reading);
  return read;
}
