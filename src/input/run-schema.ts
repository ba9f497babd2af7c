import type { z } from "zod";
import { monthEnd } from "../model/calendar.js";
import { PRODUCT_TYPES, type Product } from "../model/run.js";
import {
  amount,
  currency,
  fileName,
  keyed,
  list,
  mapping,
  name,
  number,
  oneOf,
  scalar,
  shorthand,
  storedName,
} from "./schema-parts.js";
import {
  AMOUNT,
  Fault,
  POSITIVE_AMOUNT,
  RETURN_RATE,
  type Range,
  SHARE,
  parseDate,
  parseNumber,
} from "./values.js";
import { quote } from "./wording.js";

const ratioUpTo = (max: number): Range => ({ min: 0, max, ratio: true });

const valuationDate = scalar("a month end", (text) => {
  const date = parseDate(text);
  if (date instanceof Fault || date === monthEnd(date)) return date;
  return new Fault(`${quote(text)} is not a month end. Expected ${monthEnd(date)}`);
});

const byPolicyYear = (range: Range): z.ZodType<number[]> =>
  shorthand((rate) => [rate], list(number(range))).default([]);

const tables = {
  table: shorthand((file) => ({ M: file, F: file }), mapping({ M: fileName, F: fileName })),
  factor: number(ratioUpTo(10)).default(1),
};

const capitalFactors = mapping({
  reserve: number(SHARE).default(0),
  sum_at_risk: number(SHARE).default(0),
  premium: number(ratioUpTo(2.5)).default(0),
}).prefault({});

const product: z.ZodType<Product<string>> = mapping(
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
    liquidity_premium: number(RETURN_RATE).default(0),
    expected_excess_return: number(RETURN_RATE).default(0),
    shareholder_share: number(SHARE).default(1),
    risk_discount_rate: number(RETURN_RATE).default(0),
    minimum_capital_ratio: number(ratioUpTo(5)).default(1),
    assets: mapping({
      equity: number(AMOUNT).default(0),
      property: number(AMOUNT).default(0),
      bonds: fileName.optional(),
    }).optional(),
    policies: shorthand(
      (file) => ({ file }),
      mapping({ file: fileName }, { sheet: "workbooks", columns: "column mappings" }),
    ),
    products: keyed(name, product),
  },
  { projection: "projected segments", shocked: "projected segments" },
);

/** A flat rate, or a file. */
const curve = shorthand(
  (text) => (/^[+-]?[\d.,]+(e[+-]?\d+)?\s*%?$/i.test(text.trim()) ? { rate: text } : { file: text }),
  mapping(
    {
      file: fileName.optional(),
      rate: scalar("a rate", (text) => parseNumber(text, RETURN_RATE)).optional(),
    },
    { sheet: "workbooks", column: "workbooks", smith_wilson: "Smith-Wilson curves" },
  ).refine(
    ({ file, rate }) => (file === undefined) !== (rate === undefined),
    "expected a file or a flat rate",
  ),
);

const economics = mapping(
  { curve, inflation: number(RETURN_RATE).default(0) },
  { scenarios: "stochastic scenarios" },
);

export const runSchema = mapping({
  name: storedName,
  date: valuationDate,
  economics: keyed(currency, economics),
  segments: keyed(name, segment).refine(
    (all) => Object.keys(all).length > 0,
    "expected at least one segment",
  ),
});

export type RunYaml = z.output<typeof runSchema>;
