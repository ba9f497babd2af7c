import type { SegmentAssumptions } from "../../valuation/run/run.js";
import { liquidityPremium } from "../../valuation/curves/reference-curve.js";
import { plainNumber } from "../values/numbers.js";
import { QUOTES } from "../curves/quotes.js";
import { TERM_UNITS } from "../curves/tenors.js";
import { scenariosSchema } from "./scenarios.js";
import { label, mapping, number, oneOf, shorthand } from "../yaml/schema-parts.js";
import { SOURCE_KEYS } from "../table/source.js";
import { RETURN_RATE, SHARE } from "../values/values.js";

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

const isNumber = (text: string): boolean =>
  Boolean(plainNumber(text.trim(), "point") ?? plainNumber(text.trim(), "comma"));

/** A flat rate, or a table. */
const curve = shorthand(
  (text) => (isNumber(text) ? { rate: text } : { file: text }),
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

/** A rate, or the credit spread from which it follows. */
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
