// Currency codes, signs and names, and which currencies each can stand for.
import { CURRENCY } from "./numbers.js";

const CODES = new Set(Intl.supportedValuesOf("currency"));

/** Codes that are not also ordinary words or abbreviations, as ALL and TOP are. */
export const COMMON_CODE =
  /^(EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|HKD|SGD|SEK|NOK|DKK|PLN|CZK|HUF|INR|ZAR|BRL|MXN|KRW|TWD)$/;

const NAMES: readonly (readonly [RegExp, string])[] = [
  [/^euros?$/i, "EUR"],
  [/^(us|u\.s\.) dollars?$/i, "USD"],
  [/^dollars?$/i, "$"],
  [/^(pounds?|(pounds? )?sterling)$/i, "£"],
  [/^yen$/i, "JPY"],
  [/^(rmb|yuan)$/i, "CNY"],
  [/^swiss francs?$/i, "CHF"],
];
const NAME = String.raw`[Ee]uros?|EUROS?|(?:US |U\.S\. )?(?:[Dd]ollars?|DOLLARS?)|[Pp]ounds|POUNDS|[Ss]terling|[Yy]en|Swiss francs`;

/** Signs that the runtime's own data gives to no currency, or not to all that use them. */
const OTHER_SIGNS: Readonly<Record<string, RegExp>> = {
  Fr: /^CHF$|F$/,
  Rs: /^(INR|PKR|LKR|NPR|MUR)$/,
  R$: /^BRL$/,
  NT$: /^TWD$/,
  $: /^(BRL|MOP)$/,
  "¤": /./,
};

const signs = new Map<string, string>();

function signOf(code: string): string {
  if (!signs.has(code)) {
    const format = new Intl.NumberFormat("en", {
      style: "currency",
      currency: code,
      currencyDisplay: "narrowSymbol",
    });
    signs.set(code, format.formatToParts(1).find(({ type }) => type === "currency")!.value);
  }
  return signs.get(code)!;
}

const plain = (mark: string): string =>
  NAMES.find(([name]) => name.test(mark))?.[1] ??
  (CODES.has(mark.toUpperCase()) ? mark.toUpperCase() : mark.normalize("NFKC").replace(/\.$/, ""));

/** Whether a code, sign or name can stand for a currency. "$" can be any dollar, and "C$" only Canada's. */
export function canMean(written: string, code: string): boolean {
  const mark = plain(written);
  if (mark === code || mark === plain(code)) return true;
  if (CODES.has(mark)) return false;
  if (!CODES.has(code) || mark === signOf(code) || OTHER_SIGNS[mark]?.test(code)) return true;
  return mark.endsWith(signOf(code)) && code.startsWith(mark.slice(0, -signOf(code).length));
}

export function canAgree(first: string, second: string): boolean {
  const [a, b] = [plain(first), plain(second)];
  if (CODES.has(a) || CODES.has(b)) return CODES.has(a) ? canMean(b, a) : canMean(a, b);
  return a.endsWith(b) || b.endsWith(a);
}

const WHOLE = new RegExp(`^${CURRENCY}$`, "u");

export const isCurrency = (text: string): boolean => WHOLE.test(plain(text)) || WHOLE.test(text);

const MARK = new RegExp(
  String.raw`(?<![\p{L}\d])(?:[kKmMT](?=\p{Sc}|[A-Z]{3}))?(${CURRENCY}|${NAME})(?=(?:[kKmM]|mn|bn)?(?!\p{L}))`,
  "gu",
);

export function currenciesIn(text: string): string[] {
  return [...text.slice(0, 2000).replaceAll("_", " ").matchAll(MARK)]
    .map(([, mark]) => mark!)
    .filter((mark) => !/^[A-Z]{3}$/.test(mark) || COMMON_CODE.test(mark) || mark === text);
}

const BEFORE_STATED = /(\b(in|(thousands|millions|billions) of|currency:?|ccy:?) ?|^[([]?|[([])[kKmMT]?$/i;
const AFTER_STATED = /^\s*($|[)\],.;]|['’]?000|(k|m|mn|bn|thousands?|millions?|billions?)\b)/i;

/** The currency that a title gives for the amounts: "in USD" does, and "USD business" does not. */
export function statedCurrency(title: string): string | undefined {
  const [mark, ...others] = currenciesIn(title);
  if (!mark || others.some((other) => !canAgree(mark, other))) return undefined;
  const at = title.indexOf(mark);
  const [before, after] = [title.slice(0, at), title.slice(at + mark.length)];
  const hasMultiple = /^ ?(['’]?000|(k|m|mn|bn|thousands?|millions?)\b)/i.test(after);
  return hasMultiple || (BEFORE_STATED.test(before) && AFTER_STATED.test(after)) ? mark : undefined;
}

export const CURRENCY_HEADING = /\b(currency|ccy|curr?|cury|wahrung|waehrung|devise|valuta|moneda|divisa)\b/;
