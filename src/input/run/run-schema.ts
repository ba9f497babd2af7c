import type { z } from "zod";
import { DISCLOSURE_KEYS, discountRate, ownSensitivities } from "./disclosure-schema.js";
import { economics, liquidity } from "./economics-schema.js";
import { productSchema } from "./product-schema.js";
import {
  amount,
  currency,
  keyed,
  label,
  mapping,
  monthEndDate,
  name,
  number,
  oneOrMore,
  storedName,
} from "../yaml/schema-parts.js";
import { tableSource } from "../table/source.js";
import { AMOUNT, RETURN_RATE, SHARE, ratioUpTo } from "../values/values.js";

/** The bridge divides by 1 − τ. */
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
