import type { z } from "zod";
import { keysOf } from "../../core/records.js";
import { type ProductKey, TRADITIONAL_KEYS } from "../../valuation/products/definition.js";
import { PRODUCT_TYPES, definitionOf } from "../../valuation/products/registry.js";
import { CAPITAL_DRIVERS, GUARANTEES, type Product } from "../../valuation/run/product.js";
import { type GivenSource, tableSource } from "../table/source.js";
import { Fault, POSITIVE_AMOUNT, RETURN_RATE, type Range, SHARE, ratioUpTo } from "../values/values.js";
import { quote } from "../problems.js";
import {
  alsoWritten,
  either,
  flag,
  keyed,
  list,
  mapping,
  number,
  oneOf,
  oneOrMore,
  scalar,
  shorthand,
} from "../yaml/schema-parts.js";

const byPolicyYear = (range: Range): z.ZodType<number[]> => shorthand((rate) => [rate], list(number(range)));

const isBySex = (value: unknown): boolean =>
  typeof value === "object" && value !== null && ("M" in value || "F" in value);

const tables = {
  table: either(
    isBySex,
    mapping({ M: tableSource, F: tableSource }),
    tableSource.transform((both) => ({ M: both, F: both })),
  ),
  factor: number(ratioUpTo(10)).default(1),
};

const years = number({ min: 0, max: 121, whole: true });
/** A yearly charge on an amount. */
const charge = number(ratioUpTo(0.2)).default(0);

const capitalFactors = {
  reserve: number(SHARE).default(0),
  sum_at_risk: number(SHARE).default(0),
  premium: number(ratioUpTo(2.5)).default(0),
};

const shocks = mapping({
  driver: oneOf("a driver", CAPITAL_DRIVERS),
  mortality: number(SHARE).default(0.15),
  longevity: number(SHARE).default(0.2),
  lapse: number(SHARE).default(0.5),
});

const guarantee = {
  charge,
  roll_up: charge,
  roll_up_years: years.optional(),
  ratchet: flag.default(false),
  ratchet_to_age: years.optional(),
};

const age = scalar("an age", (text) =>
  /^\d{1,3}$/.test(text) ? text : new Fault(`${quote(text)} is not an age`),
);

const withdrawalRates = shorthand((rate) => ({ 0: rate }), keyed(age, number(ratioUpTo(0.5))))
  .refine(
    (rates) => Object.keys(rates).length > 0,
    "is missing. Expected the share withdrawn each year, or one for each age",
  )
  .transform((rates) =>
    Object.entries(rates)
      .map(([from, rate]) => ({ age: Number(from), rate }))
      .sort((a, b) => a.age - b.age),
  );

/** A list of the guarantees' names, or each guarantee with its terms. */
const guarantees = alsoWritten(
  [oneOrMore(oneOf("a guarantee", GUARANTEES))],
  (value) => {
    const names: unknown = typeof value === "string" && value ? [value] : value;
    return Array.isArray(names) && names.every((one) => typeof one === "string")
      ? Object.fromEntries(names.map((one) => [one, {}]))
      : value;
  },
  mapping({
    maturity: mapping(guarantee).optional(),
    death: mapping(guarantee).optional(),
    withdrawal: mapping({
      ...guarantee,
      from_year: number({ min: 1, max: 121, whole: true }).default(1),
      rates: withdrawalRates.prefault({}),
    }).optional(),
  } satisfies Record<(typeof GUARANTEES)[number], unknown>),
);

const accountKeys = {
  equity_share: number(SHARE).optional(),
  guarantees: guarantees.optional(),
  charges: mapping({
    premium: byPolicyYear(SHARE).default([]),
    policy: byPolicyYear(POSITIVE_AMOUNT).default([]),
    policy_below: number(POSITIVE_AMOUNT).optional(),
    benefit: byPolicyYear(ratioUpTo(0.2)).default([]),
    account: charge,
    fund: charge,
    fund_rebate: number(SHARE).default(0),
  }).optional(),
  cost_of_insurance: mapping(tables).optional(),
  shadow_account: mapping({
    premium: number(SHARE).default(0),
    policy: number(POSITIVE_AMOUNT).default(0),
    interest: number(RETURN_RATE).default(0),
    cost_of_insurance: mapping(tables),
  }).optional(),
  crediting: mapping({
    guaranteed: number(RETURN_RATE).default(0),
    term: number({ min: 1, max: 50, whole: true }).default(10),
    spread: number(RETURN_RATE).default(0),
    rate: number(RETURN_RATE).optional(),
    adjustment: number(SHARE).default(1),
  })
    .refine(
      ({ rate, adjustment }) => rate !== undefined || adjustment === 1,
      "has an adjustment below 1, so it needs the rate that is now credited",
    )
    .optional(),
  index: mapping({
    participation: number({ min: 0.01, max: 3, ratio: true }).default(1),
    minimum_cap: number(SHARE).default(0),
  }).optional(),
  minimum_value: mapping({ share: number(SHARE), interest: number(RETURN_RATE).default(0) }).optional(),
  surrender_charges: mapping({
    account: byPolicyYear(SHARE).default([]),
    premium: byPolicyYear(SHARE).default([]),
    benefit: byPolicyYear(SHARE).default([]),
  }).optional(),
  withdrawals: byPolicyYear(SHARE).optional(),
  dynamic_lapse: mapping({
    in_the_money: number({ min: 0, max: 10, ratio: true }).default(0),
    rate_gap: number(SHARE).default(0),
    power: number({ min: 0.1, max: 5 }).default(1),
  }).optional(),
  trail_commission: number(ratioUpTo(0.2)).optional(),
  reserve_factors: mapping({
    account: number(SHARE).default(0),
    benefit: number(SHARE).default(0),
    sum_at_risk: number(SHARE).default(0),
    cash_value: flag.default(false),
  }).optional(),
};

const given = mapping({
  type: oneOf("a supported type of product", Object.keys(PRODUCT_TYPES)),
  mortality: mapping({
    ...tables,
    improvement: mapping({
      rate: number({ min: -0.1, max: 0.1, ratio: true }),
      base_year: number({ min: 1900, max: 2199, whole: true }),
    }).optional(),
  }),
  lapse: byPolicyYear(SHARE).default([]),
  commission: byPolicyYear(ratioUpTo(2.5)).default([]),
  expenses: mapping({
    acquisition: number(POSITIVE_AMOUNT).default(0),
    acquisition_premium: number(ratioUpTo(2.5)).optional(),
    acquisition_benefit: number(ratioUpTo(0.2)).optional(),
    maintenance: number(POSITIVE_AMOUNT).default(0),
    premium: number(SHARE).default(0),
  }).prefault({}),
  premiums: mapping({
    frequency: oneOf("a number of payments a year", ["1", "2", "4", "12"]).transform(Number).default(12),
    years: years.optional(),
    pattern: byPolicyYear(ratioUpTo(10)).optional(),
  }).optional(),
  surrender_value: number(ratioUpTo(2)).optional(),
  surrender_values: tableSource.optional(),
  reinsurance: mapping({ ceded: number(SHARE), allowance: number(ratioUpTo(2.5)).default(0) }).optional(),
  reserve: mapping({ ...tables, interest: number(RETURN_RATE).default(0) }).optional(),
  required_capital: mapping(capitalFactors).prefault({}),
  non_hedgeable_capital: mapping({ ...capitalFactors, shocks: shocks.optional() })
    .refine(
      ({ shocks, ...factors }) => !shocks || !Object.values(factors).some(Boolean),
      "has both factors and shocks. Give one or the other",
    )
    .prefault({}),
  market_risk_capital: mapping(capitalFactors).optional(),
  ...accountKeys,
});

type Given = z.output<typeof given>;

/** Refuses a key that would do nothing for this type of product. */
function misplacedKeys(product: Given, context: z.RefinementCtx): void {
  const refuse = (message: string, ...path: string[]): void =>
    context.addIssue({ code: "custom", path, message });
  const onlyWhereListed = (key: ProductKey, value: unknown): void => {
    const types = Object.keys(PRODUCT_TYPES).filter((type) => definitionOf({ type }).keys.includes(key));
    if (value !== undefined && types.length && !types.includes(product.type))
      refuse(`is for ${types.join(" or ")}, and this product is ${product.type}`, ...key.split("."));
  };
  for (const key of new Set([
    ...keysOf(accountKeys),
    ...TRADITIONAL_KEYS,
    ...(Object.keys(product) as ProductKey[]),
  ]))
    onlyWhereListed(key, product[key as keyof Given]);
  for (const key of ["in_the_money", "rate_gap"] as const)
    onlyWhereListed(`dynamic_lapse.${key}`, product.dynamic_lapse?.[key] || undefined);
  if (product.surrender_values && product.surrender_value !== undefined)
    refuse("is given beside surrender_value. Give one or the other", "surrender_values");
}

export type ProductYaml = Omit<Product<GivenSource>, "surrender_values"> & {
  readonly surrender_values?: GivenSource;
};

export const productSchema: z.ZodType<ProductYaml> = given
  .superRefine(misplacedKeys)
  .transform(({ surrender_value = 0, non_hedgeable_capital: { shocks, ...factors }, ...product }) => ({
    ...product,
    surrender_value,
    non_hedgeable_capital: factors,
    capital_shocks: shocks,
  }));
