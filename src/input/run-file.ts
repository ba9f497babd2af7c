import { entry } from "../model/records.js";
import {
  type Assets,
  type Economics,
  type MortalityTable,
  type Product,
  type Run,
  type Segment,
  mapTables,
  tablesOf,
} from "../model/run.js";
import { readCurve } from "./curve.js";
import { type InputFile, type Reading, fileNamedIn } from "./files.js";
import { readMortality } from "./mortality.js";
import type { PolicyFile } from "./policies.js";
import { type RunYaml, runSchema } from "./run-schema.js";
import { readTable } from "./table.js";
import { AMOUNT } from "./values.js";
import { notOneOf } from "./wording.js";
import { type KeyPath, type YamlFile, validate } from "./yaml-file.js";

/** A run.yaml with its small tables read. Its policies are streamed later, straight to the database. */
export interface RunFile {
  /** Complete only if no problem was reported. */
  readonly run: Run;
  readonly yaml: YamlFile;
  readonly reading: Reading;
  /** By segment. */
  readonly policies: ReadonlyMap<string, PolicyFile>;
}

interface Context {
  readonly yaml: YamlFile;
  readonly reading: Reading;
  /** By file name, since products share tables. */
  readonly tables: Map<string, MortalityTable | undefined>;
}

const fileAt = ({ yaml }: Context, name: string, ...path: KeyPath): InputFile =>
  fileNamedIn(yaml.file, name, yaml.place(...path));

async function readEconomics(context: Context, given: RunYaml["economics"]): Promise<Map<string, Economics>> {
  const economics = new Map<string, Economics>();
  for (const [
    currency,
    {
      curve: { file, rate },
      inflation,
    },
  ] of Object.entries(given)) {
    const curve = file
      ? await readCurve(fileAt(context, file, "economics", currency, "curve"), context.reading)
      : [{ term: 1, rate: Number(rate) }];
    if (curve) economics.set(currency, { curve, inflation });
  }
  return economics;
}

async function readProduct(
  context: Context,
  product: Product<string>,
  path: KeyPath,
): Promise<Product | undefined> {
  const { tables } = context;
  for (const name of tablesOf(product)) {
    if (tables.has(name)) continue;
    const key = Object.values(product.mortality.table).includes(name) ? "mortality" : "reserve";
    tables.set(name, await readMortality(fileAt(context, name, ...path, key, "table"), context.reading));
  }
  if (!tablesOf(product).every((name) => tables.get(name))) return undefined;
  return mapTables(product, (name) => entry(tables, name)!);
}

async function readBonds(file: InputFile, reading: Reading): Promise<Assets["bonds"]> {
  const { rows } = await readTable(file, reading, {
    required: ["month", "cashflow"],
    optional: [],
    read: (row) => ({
      month: row.float("month", { min: 0, max: 2400, whole: true }),
      cashflow: row.float("cashflow", AMOUNT),
    }),
  });
  return rows.sort((a, b) => a.month - b.month || a.cashflow - b.cashflow);
}

export async function readRunFile(yaml: YamlFile, reading: Reading): Promise<RunFile | undefined> {
  const given = validate(yaml, runSchema, reading.problems);
  if (!given) return undefined;
  const context: Context = { yaml, reading, tables: new Map() };
  const economics = await readEconomics(context, given.economics);
  const segments = new Map<string, Segment>();
  const policies = new Map<string, PolicyFile>();

  for (const [name, segment] of Object.entries(given.segments)) {
    const {
      currency,
      net_worth,
      policies: policyFile,
      products: givenProducts,
      assets,
      ...assumptions
    } = segment;
    const path = ["segments", name];
    if (!Object.hasOwn(given.economics, currency)) {
      const message = notOneOf(currency, "a currency under economics", Object.keys(given.economics));
      reading.problems.add(yaml.place(...path, "currency"), message);
    }

    const listed = new Map<string, Product | undefined>();
    for (const [code, product] of Object.entries(givenProducts)) {
      listed.set(code, await readProduct(context, product, [...path, "products", code]));
    }
    const bonds = assets?.bonds
      ? await readBonds(fileAt(context, assets.bonds, ...path, "assets", "bonds"), reading)
      : [];

    segments.set(name, {
      kind: "modelled",
      currency,
      netWorth: net_worth,
      assumptions: { ...assumptions, assets: assets && { ...assets, bonds } },
      products: new Map([...listed].flatMap(([code, product]) => (product ? [[code, product]] : []))),
    });
    policies.set(name, {
      file: fileAt(context, policyFile.file, ...path, "policies"),
      date: given.date,
      products: listed,
    });
  }
  return { run: { name: given.name, date: given.date, economics, segments }, yaml, reading, policies };
}
