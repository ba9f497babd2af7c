import type { z } from "zod";
import { PRODUCT_TYPES, type Product } from "../model/run.js";
import { economics, liquidity } from "./economics-schema.js";
import {
  amount,
  currency,
  either,
  keyed,
  label,
  list,
  mapping,
  monthEndDate,
  name,
  number,
  oneOf,
  oneOrMore,
  shorthand,
  storedName,
} from "./schema-parts.js";
import { type GivenSource, tableSource } from "./table/source.js";
import { AMOUNT, POSITIVE_AMOUNT, RETURN_RATE, type Range, SHARE } from "./values.js";

const ratioUpTo = (max: number): Range => ({ min: 0, max, ratio: true });

const byPolicyYear = (range: Range): z.ZodType<number[]> =>
  shorthand((rate) => [rate], list(number(range))).default([]);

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

const capitalFactors = mapping({
  reserve: number(SHARE).default(0),
  sum_at_risk: number(SHARE).default(0),
  premium: number(ratioUpTo(2.5)).default(0),
}).prefault({});

const product: z.ZodType<Product<GivenSource>> = mapping(
  {
    type: oneOf("a supported type of product", PRODUCT_TYPES),
    mortality: mapping(tables),
    lapse: byPolicyYear(SHARE),
    commission: byPolicyYear(ratioUpTo(2.5)),
    expenses: mapping({
      acquisition: number(POSITIVE_AMOUNT).default(0),
      maintenance: number(POSITIVE_AMOUNT).default(0),
      premium: number(SHARE).default(0),
    }).prefault({}),
    surrender_value: number(ratioUpTo(2)).default(0),
    reserve: mapping({ ...tables, interest: number(RETURN_RATE).default(0) }).optional(),
    required_capital: capitalFactors,
    non_hedgeable_capital: capitalFactors,
  },
  { guarantees: "options and guarantees" },
);

/** The bridge divides by 1 − τ. */
const taxRate = number(SHARE).refine((rate) => rate < 1, "1 is a tax rate of 100%. Write 1% as 0.01");

const segment = mapping(
  {
    currency,
    net_worth: amount(AMOUNT),
    tax_rate: taxRate.default(0),
    investment_expense: number(ratioUpTo(0.1)).default(0),
    cost_of_capital: number(ratioUpTo(0.6)).default(0),
    liquidity_premium: liquidity.default({ liquidity_premium: 0 }),
    expected_excess_return: number(RETURN_RATE).default(0),
    shareholder_share: number(SHARE).default(1),
    risk_discount_rate: number(RETURN_RATE).default(0),
    minimum_capital_ratio: number(ratioUpTo(5)).default(1),
    assets: mapping({
      equity: number(AMOUNT).default(0),
      property: number(AMOUNT).default(0),
      bonds: tableSource.optional(),
    }).optional(),
    projection: tableSource.optional(),
    policies: oneOrMore(tableSource).optional(),
    products: keyed(name, product).optional(),
    results_by: oneOrMore(label).optional(),
  },
  { shocked: "sensitivities" },
);

export const runSchema = mapping({
  name: storedName,
  date: monthEndDate,
  economics: keyed(currency, economics),
  segments: keyed(name, segment).refine(
    (all) => Object.keys(all).length > 0,
    "expected at least one segment",
  ),
});

export type RunYaml = z.output<typeof runSchema>;
