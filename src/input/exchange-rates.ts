// The key `fx` of a close.yaml, on any basis.
import type { z } from "zod";
import { recordOf } from "../core/records.js";
import type { ExchangeRates } from "../movement/currency.js";
import { RATE_NAMES } from "../movement/template.js";
import { type Problems, quote } from "./problems.js";
import { amount, currency, keyed, mapping } from "./yaml/schema-parts.js";
import { type YamlFile, isWritten } from "./yaml/yaml-file.js";

export const exchangeRates: z.ZodType<Record<string, ExchangeRates>> = keyed(
  currency,
  mapping(recordOf(RATE_NAMES, () => amount({ min: 1e-12, max: 1e12 }))),
).default({});

interface GivenRates {
  readonly currency: string;
  readonly fx: Readonly<Record<string, ExchangeRates>>;
}

type InCurrency = readonly { readonly name: string; readonly currency: string | undefined }[];

export function checkExchangeRates(
  yaml: YamlFile,
  given: GivenRates,
  parts: InCurrency,
  problems: Problems,
): void {
  const own = given.fx[given.currency];
  if (own && !Object.values(own).every((rate) => rate.eq(1)))
    problems.add(yaml.place("fx", given.currency), "is the close's own currency, so its rates can only be 1");
  for (const [currency, name] of new Map(parts.map(({ name, currency }) => [currency, name]))) {
    if (!currency || currency === given.currency || isWritten(yaml, "fx", currency)) continue;
    problems.add(
      yaml.place("fx", currency),
      `is missing, and ${quote(name)} is in ${currency}. Expected opening, average and closing rates, in ${given.currency} for one ${currency}`,
    );
  }
}

export const ratesInUse = (given: GivenRates, parts: InCurrency): Map<string, ExchangeRates> =>
  new Map(
    Object.entries(given.fx).filter(
      ([other]) => other !== given.currency && parts.some(({ currency }) => currency === other),
    ),
  );
