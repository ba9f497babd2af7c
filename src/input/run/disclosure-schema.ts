import { z } from "zod";
import {
  DISCLOSURES,
  type DisclosureInputs,
  type Labelled,
  PRESCRIBED,
  SCALINGS,
  type Sensitivity,
} from "../../valuation/run/disclosure-inputs.js";
import { recordOf } from "../../core/records.js";
import { costOfCapital } from "../../valuation/discount-rate.js";
import { amount, either, flag, keyed, label, mapping, name, number, oneOf } from "../yaml/schema-parts.js";
import { tableSource } from "../table/source.js";
import { AMOUNT, POSITIVE_AMOUNT, RETURN_RATE, type Range, SHARE, ratioUpTo } from "../values/values.js";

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

export const ownSensitivities = keyed(
  name.refine(
    (id) => !PRESCRIBED.some((one) => one.id === id),
    "is a prescribed sensitivity, which is always run. Give yours another name",
  ),
  shock,
).transform((given) =>
  Object.entries(given).map(([id, { label = id, ...shock }]): Sensitivity => ({ id, label, shock })),
);

type DiscountRate = Pick<DisclosureInputs, "discount_formula"> & { risk_discount_rate: number };

/** A rate, or what gives one by CAPM and, with debt, as a weighted average. */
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

export const DISCLOSURE_KEYS = {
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

/** Each by name, or all or none of them. */
export const chosenDisclosures = either(
  (value) => typeof value === "string",
  oneOf("all, none, or each disclosure by name", ["all", "none"]).transform((word) =>
    recordOf(DISCLOSURES, (): boolean | undefined => word === "all"),
  ),
  mapping(recordOf(DISCLOSURES, () => flag.optional())) as z.ZodType<
    Record<(typeof DISCLOSURES)[number], boolean | undefined>
  >,
);
