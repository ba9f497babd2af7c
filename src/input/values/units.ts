// Units as titles, notes, headings and number formats state them: thousands, percent, months.
import { CURRENCY } from "./numbers.js";

/** What a column holds, which decides the units that it can be in. */
export type Quantity = "amount" | "rate" | "time";

export interface Unit {
  /** The unit as it was written. */
  readonly text: string;
  /** What to multiply by, as `scale` takes it. Absent for a unit that is not understood. */
  readonly factor: string | undefined;
}

type Rule = readonly [pattern: RegExp, factor: string];

const START = String.raw`(?<![\p{L}\d])`;
const END = String.raw`(?![\p{L}\d])`;
/** "5 million" and "95%" are figures and not units, but a year may come before a unit. */
const NO_FIGURE = String.raw`(?<!(?<!\d)\d{1,3}[ -]?|[.,]\d+ ?)`;
const MONEY = String.raw`(?:${CURRENCY}|eur|usd|gbp|chf|[Ee]uros?|EUROS?|[Dd]ollars?|DOLLARS?|[Pp]ounds|POUNDS|[Yy]en|[Ff]rancs)`;
const SIGN_OR_CODE = String.raw`(?:\p{Sc}|eur|usd|gbp|chf|EUR|USD|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|CZK)`;

/** The `i` flag would let currency codes such as ALL and TOP match ordinary words. */
const anyCase = (words: string): string =>
  `(?:${words.replace(/(?<!\\)\p{Ll}/gu, (letter) => `[${letter}${letter.toUpperCase()}]`)})`;

const IN = anyCase("in|en|em");
const NOT_MONEY = `(?! ${anyCase("(?:of )?(?:polic|lives|contract|customer|record|row|scenario|separator)")})`;
const rule = (factor: string, ...patterns: string[]): Rule => [new RegExp(patterns.join("|"), "u"), factor];

/** A plural states a unit wherever it stands. A singular or a letter needs a currency, "in" or brackets. */
function multiple(factor: string, plural: string, singular: string, letters: string, prefix?: string): Rule {
  const word = anyCase(`${plural}|${singular}`);
  const zeros = `(?:[,.' ]?000){${(factor.length - 1) / 3}}(?![,.' ]?\\d)`;
  const label = `${START}${anyCase("units?|scale|einheit")}[: ]+(?:${MONEY} ?)?`;
  const inFigures = [
    `${label}1${zeros}`,
    `(?<=^|\\()(?:${MONEY} ?1${zeros}|1?${zeros} ?${MONEY})(?=$|\\))`,
    `${START}${NO_FIGURE}(?:${IN}|[x×*]) ?(?:${MONEY} ?)?1${zeros}s?`,
    `${START}1${zeros}['’]?s${END}`,
    `(?:${START}${MONEY} ?['’‘]?|${START}${IN} ['’‘]?|(?<!\\d)['’‘]|(?<=\\())(?=000)${zeros}s?${END}`,
    `${START}(?<!\\d[,.' ])(?=000)${zeros}['’]?s${END}`,
  ];
  return rule(
    factor,
    `${START}${MONEY} ?['’]?(?:${word}|${letters})${END}`,
    `${START}(?<!${anyCase("not")} |\\d )${IN} ${word}${END}${NOT_MONEY}`,
    `${START}${NO_FIGURE}(?<!${anyCase("not|not in|to|per")} )${anyCase(plural)}${END}${NOT_MONEY}`,
    `${START}${NO_FIGURE}(?<!${START}${anyCase("a|one|per")} )${word}\\.? ${MONEY}${END}`,
    `(?<=[([])(?:${word}|(?!M[)\\]])${letters})(?=[)\\]])`,
    `${label}${word}${END}`,
    `${START}${IN} (?:${letters})(?=$|[),;]| ${MONEY})`,
    ...(prefix ? [`${START}${NO_FIGURE}${prefix} ?${SIGN_OR_CODE}${END}`, ...inFigures] : []),
  );
}

const MULTIPLES: readonly Rule[] = [
  rule("100000000", "(?<![\\d,.])[億亿][円元]"),
  rule("1000000", "(?<![\\d,.])百[万萬][円元]"),
  rule("10000", "(?<![\\d,.])[万萬][円元]"),
  rule("1000", "(?<![\\d,.])千[円元]"),
  multiple(
    "1000000000",
    "billions|milliards|milliarden|miliardi",
    "billion|milliard|miljard|mrd",
    "[Bb]n|BN",
    "bn",
  ),
  multiple("10000000", "crores", "crore", "[Cc]r"),
  multiple(
    "1000000",
    "millions|millionen|millones|milioni|milhões|miljoenen",
    "million|miljoen|mio|mln",
    "mn?|mm|M[Mn]?",
    "[mM]",
  ),
  multiple("100000", "lakhs|lacs", "lakh", "lac"),
  multiple(
    "1000",
    "thousands|milliers|migliaia|milhares|miles de|duizenden",
    "thousand|tausend|tsd|duizend",
    "[kK]",
    "[kKT]",
  ),
];

const per = (figure: string): string =>
  `${START}${anyCase("per|pro|je|pour|por")} (?:${MONEY} ?)?${figure}(?![,.' ]?\\d)`;
const notAfterFigure = (words: string): string => `${START}${NO_FIGURE}${words}${END}`;

const FRACTIONS: readonly Rule[] = [
  rule("0.00001", per("100[,.' ]?000")),
  rule("0.0001", per("10[,.' ]?000"), notAfterFigure(`(?:bps?|Bps|BPS|${anyCase("basis points?")})`)),
  rule(
    "0.001",
    per(`(?:1[,.' ]?000|${anyCase("thousand|mille|mil")}${END})`),
    `${NO_FIGURE}‰`,
    notAfterFigure(anyCase("permille|promille")),
    String.raw`${START}1,?000 ?[x×*]? ?q|${START}q(?:x|\(x\))? ?[x×*] ?1,?000(?![,.]?\d)`,
  ),
  rule(
    "0.01",
    per("100"),
    `${NO_FIGURE}%`,
    notAfterFigure(anyCase("per ?cent|percentages?|pct|prozent|procent|pour ?cent|pourcentage|por ciento")),
  ),
];

const FIGURE_OR_ID = /^[A-WYZ]{0,2}[-\d.,]*$/;
const LONGEST_STATEMENT = 2000;

export function unitInProse(prose: string, quantity: Quantity): Unit | undefined {
  // The patterns are slow to compile, and most tables never need them.
  if (FIGURE_OR_ID.test(prose)) return undefined;
  const text = prose.slice(0, LONGEST_STATEMENT).replace(/[\s_]+/g, " ");
  for (const [pattern, factor] of quantity === "amount" ? MULTIPLES : quantity === "rate" ? FRACTIONS : []) {
    const found = pattern.exec(text);
    if (found) return { text: found[0], factor };
  }
  return undefined;
}

export const statesUnit = (prose: string): boolean =>
  Boolean(unitInProse(prose, "amount") ?? unitInProse(prose, "rate"));

/** The words of a heading in lower case: "AnnualPrem_2" is "annual prem 2". */
export function wordsOf(heading: string): string {
  const spaced = heading
    .slice(0, 200)
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return (
    spaced
      .toLowerCase()
      .match(/\p{L}+|\d+|[#%]/gu)
      ?.join(" ") ?? ""
  );
}

const PAYMENTS_IN_YEAR: readonly Rule[] = [
  [/\b(monthly|mthly|per month|pm|pcm|monat\w*|mensuel\w*)\b/, "12"],
  [/\b(quarterly|per quarter)\b/, "4"],
  [/\b(half yearly|semi ?annual)\b/, "2"],
  [/\b(weekly|per week)\b/, "52"],
];
const YEARLY_AMOUNTS = ["annual_premium", "benefit"];

const SHORT_MULTIPLES: readonly Rule[] = [
  [/ (k|000( s)?)$|^(k|000( s)?|1 ?000|thousand)$/, "1000"],
  [/^(m|mn|mm|mio|1 ?000 ?000|million)$/, "1000000"],
  [/(^| )bn$|^billion$/, "1000000000"],
  [/(^| )(cents|pence)$/, "0.01"],
];

const factorBy = (rules: readonly Rule[], words: string): string | undefined =>
  rules.find(([pattern]) => pattern.test(words))?.[1];

function timeFactor(words: string, column: string): string | undefined {
  const inYears = /\b(years?|yrs?|y)\b/.test(words);
  const inMonths = /\b(months?|mths?|mos?)\b|^m$|term m$/.test(words);
  if (inYears === inMonths) return /\bquarters?\b/.test(words) && column.includes("month") ? "3" : undefined;
  if (column.includes("month")) return inYears ? "12" : "1";
  return inMonths ? "1/12" : "1";
}

/** What some words of one column's own, such as its heading, say to multiply it by. */
export function factorIn(text: string, column: string, quantity: Quantity): string | undefined {
  const words = wordsOf(text);
  if (quantity === "time") return timeFactor(words, column);
  const stated = unitInProse(text, quantity)?.factor;
  if (quantity === "rate") return stated ?? (/^(x )?1 ?000$/.test(words) ? "0.001" : undefined);
  const size = stated ?? factorBy(SHORT_MULTIPLES, words);
  const payments = YEARLY_AMOUNTS.includes(column) ? factorBy(PAYMENTS_IN_YEAR, words) : undefined;
  return size && payments ? String(Number(size) * Number(payments)) : (size ?? payments);
}

const HARMLESS = new RegExp(
  `^(in )?([-=]+|#|\\*+|[1-9]|${CURRENCY}|euros?|dollars|pounds|decimals?|number|no\\.?|count|units?|amount|p\\.? ?a\\.?|net|x|qx|` +
    "annual|yearly|per (year|annum|policy)|(age )?(last|nearest)( birthday)?|a[ln]b)$",
  "iu",
);

/** The unit in a heading's brackets or in a row of units, unless it leaves the figures as they stand. */
export function unitOfColumn(text: string, column: string, quantity: Quantity): Unit | undefined {
  const factor = factorIn(text, column, quantity);
  const isHarmless =
    HARMLESS.test(text) || /^(in )?(years?|yrs?)$/i.test(text) || text.toLowerCase() === column;
  return factor === "1" || (!factor && isHarmless) ? undefined : { text, factor };
}
