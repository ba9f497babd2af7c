import { type Close, RATE_NAMES } from "../movement/close.js";
import { rateInWords } from "../movement/currency.js";

/** Every rate that a close converts at, under a label such as "USD, opening". */
export function ratesInWords({
  currency,
  fx,
}: Pick<Close, "currency" | "fx">): [label: string, words: string][] {
  return [...fx].flatMap(([other, rates]) =>
    RATE_NAMES.map((name): [string, string] => [
      `${other}, ${name}`,
      rateInWords(other, currency, rates[name]),
    ]),
  );
}
