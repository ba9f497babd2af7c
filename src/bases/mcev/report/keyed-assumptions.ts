// The assumptions that only some runs have, side by side under their keys in run.yaml.
import { contentHash } from "../../../core/content-hash.js";
import type { Economics, ScenarioSettings } from "../../../valuation/run/economics.js";
import { GUARANTEES, type MortalityBasis, type Product } from "../../../valuation/run/product.js";
import { OWN_STEPS } from "../steps/steps.js";

export interface Comparison {
  readonly name: string;
  readonly kind: "rate" | "amount" | "number" | "text";
  /** A value is absent where that run does not have the segment, product or reserve. */
  readonly opening: number | string | undefined;
  readonly closing: number | string | undefined;
  readonly changed: boolean;
  readonly step?: string | undefined;
}

export type Pair<Value> = readonly [opening: Value | undefined, closing: Value | undefined];

export function pairs<Value>([opening, closing]: Pair<ReadonlyMap<string, Value>>): [string, Pair<Value>][] {
  const names = new Set([...(opening?.keys() ?? []), ...(closing?.keys() ?? [])]);
  return [...names].map((name) => [name, [opening?.get(name), closing?.get(name)]]);
}

/** A mortality table's name with its hash, since its rates can change under one file name. */
export function tableWording({ table }: MortalityBasis): string {
  const named = (sex: "F" | "M"): string =>
    `${table[sex].file.split("/").at(-1)} (${table[sex].hash.slice(0, 8)})`;
  return table.F.hash === table.M.hash ? named("M") : `M: ${named("M")}, F: ${named("F")}`;
}

/** Every value within some settings, under its keys in run.yaml. */
function leaves(value: unknown, path: string): [string, number | string][] {
  if (value === undefined || value === null) return [];
  if (typeof value !== "object")
    return [
      [path, typeof value === "number" ? value : typeof value === "string" ? value : value ? "yes" : ""],
    ];
  if ("table" in value)
    return [
      [`${path}.table`, tableWording(value as MortalityBasis)],
      [`${path}.factor`, (value as MortalityBasis).factor],
    ];
  if (Array.isArray(value) && value.every((item) => typeof item === "number"))
    return [[path, value.join(", ")]];
  if (Array.isArray(value) && value.length <= 12)
    return [
      [
        path,
        value
          .map((item) =>
            leaves(item, "")
              .map(([key, leaf]) => `${key.slice(1)} ${leaf}`)
              .join(" "),
          )
          .join("; "),
      ],
    ];
  if (Array.isArray(value) || "months" in value)
    return [[path, `a table (${contentHash(value).slice(0, 8)})`]];
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return entries.length ? entries.flatMap(([key, member]) => leaves(member, `${path}.${key}`)) : [];
}

function keyedRows(values: readonly unknown[], key: string, step: string | undefined): Comparison[] {
  const [opening, closing] = values.map((value) => new Map(leaves(value, key)));
  return pairs([opening, closing]).map(([name, [before, after]]) => ({
    name,
    kind: "number",
    opening: before,
    closing: after,
    changed: before !== after,
    step,
  }));
}

const LISTED: readonly (keyof Product)[] = [
  "mortality",
  "lapse",
  "expenses",
  "commission",
  "reserve",
  "surrender_value",
  "required_capital",
  "non_hedgeable_capital",
];

/** The keys that only some products have. */
export function furtherTerms(pair: Pair<Product>): Comparison[] {
  const rowsOf = (key: string, step: string | undefined, read: (product: Product) => unknown): Comparison[] =>
    keyedRows(
      pair.map((product) => product && read(product)),
      key,
      step,
    );
  return [
    ...rowsOf("mortality.improvement", "mortality_basis", (p) => p.mortality.improvement),
    ...rowsOf("expenses", undefined, ({ expenses: { acquisition_premium, acquisition_benefit } }) => ({
      acquisition_premium,
      acquisition_benefit,
    })),
    ...rowsOf("non_hedgeable_capital.shocks", "capital_basis", (p) => p.capital_shocks),
    ...rowsOf("Guarantees", "product_terms", (p) =>
      GUARANTEES.filter((name) => p.guarantees?.[name]).join(", "),
    ),
    ...OWN_STEPS.flatMap(({ id, adopts }) =>
      (adopts?.product ?? []).flatMap((key) => (LISTED.includes(key) ? [] : rowsOf(key, id, (p) => p[key]))),
    ),
  ];
}

const SCENARIO_STEPS: Readonly<Partial<Record<keyof ScenarioSettings, string | null>>> = {
  count: "simulation",
  seed: "simulation",
  tolerance: null,
  real_world: null,
};

export function scenarioRows(pair: Pair<Economics>): Comparison[] {
  const settings = pair.map((economics) => economics?.scenarios);
  return [
    ...new Set(settings.flatMap((one) => (one ? (Object.keys(one) as (keyof ScenarioSettings)[]) : []))),
  ]
    .sort()
    .flatMap((key) => {
      const step = SCENARIO_STEPS[key];
      return keyedRows(
        settings.map((one) => one?.[key]),
        `scenarios.${key}`,
        step === undefined ? "volatility" : (step ?? undefined),
      );
    });
}
