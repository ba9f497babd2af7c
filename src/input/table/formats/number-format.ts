// What a workbook's number format says of a cell: that it is a date or a padded id, or its unit or currency.
import { currenciesIn } from "../../values/currencies.js";
import { factorIn } from "../../values/units.js";
import type { Display } from "../grid.js";

/** How a number is shown: as a date, padded with zeros to some width, in a unit, or in a way that does not matter. */
export type NumberFormat = "date" | number | Display | undefined;

const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 17) ||
  id === 22 ||
  (id >= 27 && id <= 31) ||
  (id >= 34 && id <= 36) ||
  (id >= 50 && id <= 58);

const BUILT_IN_PERCENT = [9, 10];
const NOT_SYMBOLS = /"[^"]*"|\[[^\]]*\]|[\\_*]./g;

/** The part of a format for positive numbers decides. Each comma after its digits divides by a thousand. */
function displayOf(code: string): Display | undefined {
  const positive = /^(?:"[^"]*"|\\.|[^;])*/.exec(code)![0];
  const symbols = positive.replace(NOT_SYMBOLS, "");
  const commas = /[0#?](,+)(?![,0#?])/.exec(symbols)?.[1]?.length ?? 0;
  const shownIn = symbols.includes("%") ? 0.01 : 1000 ** commas;
  const words = [...positive.matchAll(/"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|\\(.)|(\p{Sc}|‰)/gu)]
    .map((parts) => parts.slice(1).join(""))
    .join("")
    .replace(/^[\s()+-]+|[\s()+-]+$/g, "");
  const [currency] = currenciesIn(words);
  const isUnit = (["amount", "rate"] as const).some((quantity) => factorIn(words, "", quantity));
  return shownIn !== 1 || currency || isUnit
    ? { shownIn, currency, unit: isUnit ? words : undefined }
    : undefined;
}

/** Several times what Excel allows. */
const LONGEST_CODE = 1000;

export function numberFormat(id: number, written: string | undefined): NumberFormat {
  const code = written?.slice(0, LONGEST_CODE);
  if (code === undefined)
    return isBuiltInDate(id) ? "date" : BUILT_IN_PERCENT.includes(id) ? { shownIn: 0.01 } : undefined;
  if (/^00+$/.test(code)) return code.length;
  const symbols = code.replace(NOT_SYMBOLS, "");
  const isDate = /[dy]/i.test(symbols) && !/[#0?]|standard/i.test(symbols.replace(/s\.0+/, ""));
  return isDate ? "date" : displayOf(code);
}
