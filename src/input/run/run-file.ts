import { keysOf } from "../../core/records.js";
import { PRESCRIBED, type ShockedRun, UNSTATED, movesAssets } from "../../valuation/run/disclosure-inputs.js";
import type { Economics } from "../../valuation/run/economics.js";
import type { Product } from "../../valuation/run/product.js";
import { type Projection, pointsOf, projectionOf } from "../../valuation/run/projection.js";
import type { Assets, Run, Segment, SegmentAssumptions } from "../../valuation/run/run.js";
import type { PolicyFiles } from "../policies/policies.js";
import { notOneOf } from "../problems.js";
import { type Reading, type TableSource, sourceAt } from "../table/source.js";
import { readTable } from "../table/table.js";
import { AMOUNT } from "../values/values.js";
import { type KeyPath, type YamlFile, isWritten, validate } from "../yaml/yaml-file.js";
import { checkCurve, checkVolatilities, readEconomics } from "./economics.js";
import { type ProductContext, readProduct } from "./products.js";
import { MONTH, readProjection } from "./projection.js";
import { type RunYaml, runSchema } from "./run-schema.js";

/** A run.yaml with its small tables read. The policies are streamed later, straight to the database. */
export interface RunFile {
  /** The run is complete only if no problem was reported. */
  readonly run: Run;
  readonly yaml: YamlFile;
  readonly reading: Reading;
  /** The policy files of each segment valued from policies. */
  readonly policies: ReadonlyMap<string, PolicyFiles>;
}

interface Context extends ProductContext {
  readonly given: RunYaml;
  readonly policies: Map<string, PolicyFiles>;
}

async function readBonds(source: TableSource, reading: Reading, currency: string): Promise<Assets["bonds"]> {
  const { rows } = await readTable(source, reading, {
    required: ["month", "cashflow"],
    optional: [],
    numbers: ["month", "cashflow"],
    amounts: ["cashflow"],
    currency,
    read: (row) => ({ month: row.float("month", MONTH), cashflow: row.float("cashflow", AMOUNT) }),
  });
  return rows.sort((a, b) => a.month - b.month || a.cashflow - b.cashflow);
}

async function readShocked(
  { yaml, reading, given }: Context,
  segment: string,
  shocked: NonNullable<RunYaml["segments"][string]["shocked"]>,
  base: Projection | undefined,
): Promise<ShockedRun[]> {
  const path = ["segments", segment, "shocked"];
  if (!given.segments[segment]!.projection)
    reading.problems.add(
      yaml.place(...path),
      "is for a projected segment. mcev shocks a modelled one itself",
    );
  const earlier = base && { projection: base, called: "the segment's own projection" };
  const defined = [...PRESCRIBED, ...(given.sensitivities ?? [])];
  const runs: ShockedRun[] = [];
  for (const [id, { projection, net_worth_change }] of Object.entries(shocked)) {
    const source = projection && sourceAt(yaml, projection, ...path, id, "projection");
    const vectors =
      source &&
      (await readProjection(
        source,
        reading,
        { name: segment, currency: given.segments[segment]!.currency },
        earlier,
      ));
    const { shock = {} } = defined.find((one) => one.id === id) ?? {};
    const needsNoRun = shock.minimum_capital || (movesAssets(shock) && given.segments[segment]!.assets);
    runs.push({
      id,
      projection: vectors && pointsOf(vectors),
      net_worth_change: net_worth_change ?? "0",
      is_empty: (!projection && net_worth_change === undefined && !needsNoRun) || undefined,
    });
  }
  return runs;
}

const MODELLED_KEYS = ["policies", "products", "results_by"] as const;

function checkKind({ yaml, given, reading }: Context, name: string): boolean {
  const segment = given.segments[name]!;
  const place = (key: string): KeyPath => ["segments", name, key];
  if (segment.projection) {
    for (const key of MODELLED_KEYS.filter((key) => segment[key])) {
      reading.problems.add(
        yaml.place(...place(key)),
        "is for a modelled segment, and this one has a projection. Give one or the other",
      );
    }
    return true;
  }
  const missing = (["policies", "products"] as const).filter((key) => !segment[key]);
  // A key that was written but refused has been reported already.
  if (missing.length && !["projection", ...missing].some((key) => isWritten(yaml, ...place(key)))) {
    reading.problems.add(
      yaml.place(...place(missing[0]!)),
      "is missing. Expected policies and products, or a projection",
    );
  }
  return missing.length === 0;
}

async function readSegment(context: Context, name: string): Promise<Segment | undefined> {
  const { yaml, given, reading } = context;
  if (!checkKind(context, name)) return undefined;
  const {
    currency,
    net_worth,
    projection,
    policies = [],
    products = {},
    results_by = [],
    assets,
    liquidity_premium,
    risk_discount_rate,
    minimum_capital_ratio,
    shocked,
    ...rates
  } = given.segments[name]!;
  const path = ["segments", name];
  const bonds = assets?.bonds
    ? await readBonds(sourceAt(yaml, assets.bonds, ...path, "assets", "bonds"), reading, currency)
    : [];
  const vectors =
    projection &&
    (await readProjection(sourceAt(yaml, projection, ...path, "projection"), reading, { name, currency }));
  const stated = { minimum_capital_ratio, risk_discount_rate: risk_discount_rate?.risk_discount_rate };
  const statedDefaults = keysOf(UNSTATED).filter((key) => stated[key] === UNSTATED[key]);
  const assumptions: SegmentAssumptions = {
    ...rates,
    ...liquidity_premium,
    ...(risk_discount_rate ?? { risk_discount_rate: UNSTATED.risk_discount_rate }),
    minimum_capital_ratio: minimum_capital_ratio ?? UNSTATED.minimum_capital_ratio,
    stated_defaults: statedDefaults.length ? statedDefaults : undefined,
    sensitivities: given.sensitivities,
    shocked: shocked && (await readShocked(context, name, shocked, vectors)),
    assets: assets && { ...assets, bonds },
  };
  const common = { currency, netWorth: net_worth, assumptions };

  if (projection) return { ...common, kind: "projected", projection: vectors ?? projectionOf([]) };

  const listed = new Map<string, Product | undefined>();
  for (const [code, product] of Object.entries(products)) {
    listed.set(code, await readProduct(context, product, [...path, "products", code]));
  }
  const dimensions = [...new Set(results_by)].filter((dimension) => dimension !== "product");
  const sources = policies.map((source, index) =>
    sourceAt(yaml, source, ...path, "policies", ...(policies.length > 1 ? [index] : [])),
  );
  const files = { sources, dimensions, date: given.date, products: listed, currency };
  context.policies.set(name, files);
  const defined = [...listed].flatMap(([code, product]) => (product ? [[code, product] as const] : []));
  return { ...common, kind: "modelled", products: new Map(defined), dimensions };
}

export async function readRunFile(yaml: YamlFile, reading: Reading): Promise<RunFile | undefined> {
  const { problems } = reading;
  const given = validate(yaml, runSchema, problems);
  if (!given) return undefined;
  const context: Context = { yaml, given, reading, tables: new Map(), policies: new Map() };

  const economics = new Map<string, Economics>();
  for (const [currency, settings] of Object.entries(given.economics)) {
    const read = await readEconomics(yaml, reading, currency, settings);
    if (read) economics.set(currency, read);
  }

  const segments = new Map<string, Segment>();
  for (const [name, { currency }] of Object.entries(given.segments)) {
    if (!Object.hasOwn(given.economics, currency)) {
      const message = notOneOf(currency, "a currency under economics", Object.keys(given.economics));
      problems.add(yaml.place("segments", name, "currency"), message);
    }
    const [segment, rates] = [await readSegment(context, name), economics.get(currency)];
    if (segment) segments.set(name, segment);
    if (segment && rates)
      checkCurve(rates, segment.assumptions, yaml.place("economics", currency, "curve"), problems);
  }
  checkVolatilities(yaml, given, problems);
  // Without a segment, everything that refers to it would be reported too.
  if (segments.size < Object.keys(given.segments).length) return undefined;
  return {
    run: { name: given.name, date: given.date, economics, segments },
    yaml,
    reading,
    policies: context.policies,
  };
}
