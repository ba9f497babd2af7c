// The keys of run.yaml. Those of products and of scenarios have files of their own.
import type { z } from "zod";
import { recordOf } from "../../core/records.js";
import { liquidityPremium } from "../../valuation/curves/reference-curve.js";
import {
  DISCLOSURES,
  type DisclosureInputs,
  type Labelled,
  PRESCRIBED,
  SCALINGS,
  type Sensitivity,
  costOfCapital,
} from "../../valuation/run/disclosure-inputs.js";
import type { SegmentAssumptions } from "../../valuation/run/run.js";
import { QUOTES, TERM_UNITS } from "../curves/quotes.js";
import { SOURCE_KEYS, tableSource } from "../table/source.js";
import { numberInAnyForm } from "../values/numbers.js";
import { AMOUNT, POSITIVE_AMOUNT, RETURN_RATE, type Range, SHARE, ratioUpTo } from "../values/values.js";
import {
  amount,
  currency,
  either,
  flag,
  keyed,
  label,
  mapping,
  monthEndDate,
  name,
  number,
  oneOf,
  oneOrMore,
  shorthand,
  storedName,
} from "../yaml/schema-parts.js";
import { productSchema } from "./product-schema.js";
import { scenariosSchema } from "./scenarios.js";

const exact = (range: Range): z.ZodType<string> => amount(range).transform((value) => value.toFixed());

const labelled = keyed(label, exact(AMOUNT))
  .default({})
  .transform((given) => Object.entries(given).map(([label, amount]): Labelled => ({ label, amount })));

const within = (size: number): z.ZodOptional<z.ZodType<number>> =>
  number({ min: -size, max: size, ratio: true }).optional();

const shock = mapping({
  label: label.optional(),
  rates: within(0.1),
  inflation: within(0.1),
  tax_rate: within(0.5),
  equity: within(1),
  property: within(1),
  ...recordOf(SCALINGS, () => number(ratioUpTo(5)).optional()),
}).refine((given) => Object.keys(given).some((key) => key !== "label"), "shocks nothing");

const ownSensitivities = keyed(
  name.refine(
    (id) => !PRESCRIBED.some((one) => one.id === id),
    "is a prescribed sensitivity, which is always run. Give yours another name",
  ),
  shock,
).transform((given) =>
  Object.entries(given).map(([id, { label = id, ...shock }]): Sensitivity => ({ id, label, shock })),
);

type DiscountRate = Pick<DisclosureInputs, "discount_formula"> & { risk_discount_rate: number };

/** A risk discount rate, or the terms that give one by CAPM and, with debt, as a weighted average. */
export const discountRate = either<DiscountRate>(
  (value) => typeof value === "string",
  number(RETURN_RATE).transform((rate) => ({ risk_discount_rate: rate })),
  mapping({
    risk_free: number(RETURN_RATE),
    beta: number({ min: 0, max: 5 }).default(1),
    equity_premium: number(RETURN_RATE),
    debt_share: number(SHARE).default(0),
    cost_of_debt: number(RETURN_RATE).default(0),
  }).transform((formula) => ({ risk_discount_rate: costOfCapital(formula), discount_formula: formula })),
);

const DISCLOSURE_KEYS = {
  debt: mapping({ share: number(SHARE), cost: number(RETURN_RATE) }).optional(),
  shocked: keyed(
    name,
    mapping({ projection: tableSource.optional(), net_worth_change: exact(AMOUNT).optional() }),
  ).optional(),
  solvency2: mapping({
    own_funds: exact(AMOUNT),
    scr: exact(POSITIVE_AMOUNT),
    target_ratio: number(ratioUpTo(5)).default(1),
    risk_margin: exact(POSITIVE_AMOUNT),
    transitional: exact(POSITIVE_AMOUNT).default("0"),
    assets: labelled,
    best_estimate: labelled,
    risk_margin_share: number(ratioUpTo(3)).optional(),
  }).optional(),
  ifrs: mapping({ net_assets: exact(AMOUNT), adjustments: labelled }).optional(),
};

/** The disclosures to show: each by name, or all, or none. */
export const chosenDisclosures = either(
  (value) => typeof value === "string",
  oneOf("all, none, or each disclosure by name", ["all", "none"]).transform((word) =>
    recordOf(DISCLOSURES, (): boolean | undefined => word === "all"),
  ),
  mapping(recordOf(DISCLOSURES, () => flag.optional())) as z.ZodType<
    Record<(typeof DISCLOSURES)[number], boolean | undefined>
  >,
);

const years = number({ min: 0, max: 200 });

const smithWilson = mapping({
  ufr: number(RETURN_RATE),
  alpha: number({ min: 0.001, max: 2 }).optional(),
  last_liquid_point: years.optional(),
  convergence_point: years.optional(),
}).refine(
  ({ alpha, convergence_point }) => alpha === undefined || convergence_point === undefined,
  "has both alpha and a convergence_point from which to solve it. Give one",
);

/** A curve is a flat rate, or a table. */
const curve = shorthand(
  (text) => (Number.isNaN(numberInAnyForm(text.trim())) ? { file: text } : { rate: text }),
  mapping({
    ...SOURCE_KEYS,
    rate: number(RETURN_RATE).optional(),
    column: label.optional(),
    quotes: oneOf("a kind of rate", QUOTES).optional(),
    term_unit: oneOf("a unit of term", TERM_UNITS).optional(),
    payments_per_year: number({ min: 1, max: 12, whole: true }).optional(),
    smith_wilson: smithWilson.optional(),
  })
    .refine(
      ({ file, table, rate }) => [file, table, rate].filter((given) => given !== undefined).length === 1,
      "expected one of a file, a Postgres table and a flat rate",
    )
    .refine(
      ({ quotes, payments_per_year }) => !payments_per_year || quotes === "par_swap",
      "payments_per_year needs quotes: par_swap",
    )
    .refine(
      ({ rate, quotes, term_unit }) => rate === undefined || (quotes !== "discount_factor" && !term_unit),
      "has a flat rate, and discount factors or a term_unit need a table",
    ),
);

export const economics = mapping({
  curve,
  inflation: number(RETURN_RATE).default(0),
  scenarios: scenariosSchema.optional(),
});

const grading = mapping({ from: years, to: years }).refine(
  ({ from, to }) => to >= from,
  "ends before it starts",
);

type Liquidity = Pick<SegmentAssumptions, "liquidity_premium" | "liquidity_formula" | "liquidity_grading">;

/** A liquidity premium is a rate, or the credit spread from which the rate follows. */
export const liquidity = shorthand(
  (rate) => ({ rate }),
  mapping({
    rate: number(RETURN_RATE).optional(),
    spread: number(RETURN_RATE).optional(),
    application_ratio: number(SHARE).optional(),
    grading: grading.optional(),
  })
    .refine(
      ({ rate, spread }) => (rate === undefined) !== (spread === undefined),
      "expected either a rate or a spread",
    )
    .refine(
      ({ rate, application_ratio }) => rate === undefined || application_ratio === undefined,
      "application_ratio applies to a spread, not a rate",
    )
    .transform(({ rate, spread, application_ratio = 1, grading }): Liquidity => {
      const formula = spread === undefined ? undefined : { spread, application_ratio };
      return {
        liquidity_premium: rate ?? liquidityPremium(formula!),
        liquidity_formula: formula,
        liquidity_grading: grading,
      };
    }),
);

/** A tax rate must be below 1, because the movement analysis divides by 1 − τ. */
const taxRate = number(SHARE).refine((rate) => rate < 1, "1 is a tax rate of 100%. Write 1% as 0.01");

const segment = mapping({
  currency,
  net_worth: amount(AMOUNT),
  tax_rate: taxRate.default(0),
  investment_expense: number(ratioUpTo(0.1)).default(0),
  cost_of_capital: number(ratioUpTo(0.6)).default(0),
  liquidity_premium: liquidity.default({ liquidity_premium: 0 }),
  expected_excess_return: number(RETURN_RATE).default(0),
  shareholder_share: number(SHARE).default(1),
  risk_discount_rate: discountRate.optional(),
  minimum_capital_ratio: number(ratioUpTo(5)).optional(),
  assets: mapping({
    equity: number(AMOUNT).default(0),
    property: number(AMOUNT).default(0),
    bonds: tableSource.optional(),
  }).optional(),
  projection: tableSource.optional(),
  policies: oneOrMore(tableSource).optional(),
  products: keyed(name, productSchema).optional(),
  results_by: oneOrMore(label).optional(),
  ...DISCLOSURE_KEYS,
}).refine(({ debt, risk_discount_rate }) => !debt || !risk_discount_rate?.discount_formula?.debt_share, {
  path: ["debt"],
  error: "would be counted twice, as it is in the risk_discount_rate too",
});

export const runSchema = mapping({
  name: storedName,
  date: monthEndDate,
  economics: keyed(currency, economics),
  sensitivities: ownSensitivities.optional(),
  segments: keyed(name, segment).refine(
    (all) => Object.keys(all).length > 0,
    "expected at least one segment",
  ),
});

export type RunYaml = z.output<typeof runSchema>;
