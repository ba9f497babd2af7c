// Numbers as people and spreadsheets write them. Whether "1,234" is a thousand depends on the decimal mark,
// which one cell cannot settle, so the caller supplies it.
import { FLOAT_DIGITS } from "../../core/exact.js";
import { Decimal } from "../../core/money.js";

export const DECIMAL_MARKS = ["point", "comma"] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

// The limits on digits keep an absurd value from reaching the database as a vast numeric.
export const PLAIN_NUMBER = /^[+-]?(?:\d{1,30}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,3})?$/;

const [POINT, ZERO, NINE] = [46, 48, 57];
const TENS = Array.from({ length: FLOAT_DIGITS }, (_, places) => Number(`1e${places}`));

/** The value of a few digits with perhaps a point among them, as nearly every cell is. Anything else is NaN. */
export function simpleNumber(text: string): number {
  if (text.length === 0 || text.length > FLOAT_DIGITS) return NaN;
  let units = 0;
  let places = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= NINE) units = 10 * units + (code - ZERO);
    else if (code === POINT && !places && at < text.length - 1) places = text.length - at - 1;
    else return NaN;
  }
  return places ? units / TENS[places]! : units;
}

const CODES = Intl.supportedValuesOf("currency").join("|");
export const CURRENCY = `(?:[A-Z]{0,3}\\p{Sc}|${CODES}|kr\\.?|zł|Kč|Ft|Fr\\.|Rs\\.?)`;
const CURRENCY_AT_END = new RegExp(`^([(+-]? ?)${CURRENCY} ?| ?${CURRENCY}( ?[)-]?)$`, "u");

/** Groups are of three digits, or of two and then three as in India, so a stray mark is not taken for one. */
function digitsPattern(mark: string, separators: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?<by>[${separators}])\\d{3}(?:\\k<by>\\d{3})*`;
  const indian = mark === "." ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
  return new RegExp(
    `^(?<whole>\\d*|${grouped}${indian})(?:[${mark}](?<fraction>\\d*))?(?<power>[eE][+-]?\\d{1,3})?$`,
  );
}

const DIGITS: Readonly<Record<DecimalMark, RegExp>> = {
  point: digitsPattern(".", ", '’_"),
  comma: digitsPattern(",", ". '’_"),
};

const PARTS_OF_ONE = /^(.*?) ?(%|‰|bps?)(\)?)$/;
const SHIFTS: Readonly<Record<string, string>> = { "%": "1e-2", "‰": "1e-3", bp: "1e-4", bps: "1e-4" };

/** Full-width characters as plain ones. Normalising all would turn a footnote's mark into a digit. */
export function halfWidth(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (character) => character.normalize("NFKC")).replace(/\s+/g, " ");
}

/** The currency sign or code that a number carries. */
export function currencyOf(written: string): string | undefined {
  return CURRENCY_AT_END.exec(halfWidth(written))?.[0].replace(/[\s()+-]/g, "");
}

export function isPartOfOne(text: string): boolean {
  return PARTS_OF_ONE.test(halfWidth(text));
}

/** Exact decimal text for "(1,234.50)", "€ 1 234,5", "2.5%" or an accountant's dash, or nothing if it is no number. */
export function plainNumber(written: string, mark: DecimalMark): string | undefined {
  if (written.length > 100) return undefined;
  const bare = halfWidth(written).replace(/[−–—]/g, "-").replace(CURRENCY_AT_END, "$1$2");
  if (bare === "-") return "0";

  const [, before = bare, part, after = ""] = PARTS_OF_ONE.exec(bare) ?? [];
  const signed = before + after;
  const negative = /^\( ?(.*?) ?\)$|^- ?(.*)$|^(.*?) ?-$/.exec(signed);
  const unsigned = negative ? (negative[1] ?? negative[2] ?? negative[3]!) : signed.replace(/^\+ ?/, "");
  const { whole, fraction, power = "" } = DIGITS[mark].exec(unsigned)?.groups ?? {};
  // No rate is thousands of percent, so 2,236% has a decimal comma.
  if ((!whole && !fraction) || (part && /\D/.test(whole ?? ""))) return undefined;

  const digits = `${negative ? "-" : ""}${whole?.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${power}`;
  if (!PLAIN_NUMBER.test(digits)) return undefined;
  return part ? new Decimal(digits).times(SHIFTS[part]!).toString() : digits;
}

/** `scale` takes a fraction such as 1/12, which no decimal equals. */
export function factorValue(factor: string): Decimal {
  const [numerator, denominator = 1] = factor.split("/");
  return new Decimal(numerator!).div(denominator);
}

/** The value of some text with either decimal mark, or NaN. For checks only, since "1,234" is taken as 1234. */
export const numberInAnyForm = (text: string): number =>
  Number(plainNumber(text, "point") ?? plainNumber(text, "comma"));
