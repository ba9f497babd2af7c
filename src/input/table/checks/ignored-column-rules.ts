// Rules that say when a column that is not read could affect the value, and those of them that apply to every table.
import { quote } from "../../problems.js";
import { CURRENCY_HEADING, isCurrency } from "../../values/currencies.js";
import { numberInAnyForm } from "../../values/numbers.js";
import { wordsOf } from "../../values/units.js";

export interface Value {
  readonly text: string;
  /** The text in lower case, with its words parted by spaces. */
  readonly words: string;
  readonly rows: number;
  readonly first: number;
  /** The flags that any row with this value has. */
  readonly flags: number;
}

export interface IgnoredColumn {
  readonly heading: string;
  readonly words: string;
  /** Whether the heading is one that the rule looks for. */
  readonly isNamed: boolean;
  readonly values: readonly Value[];
  /** Describes some values for a message, with their rows where all were counted. */
  readonly describe: (values: readonly Value[]) => string;
}

export interface TableFacts {
  /** Whether the table may have a column, and neither the header nor `fixed` gives it. */
  readonly lacks: (column: string) => boolean;
  readonly isFixed: (column: string) => boolean;
  readonly isMapped: (column: string) => boolean;
  readonly headingOf: (column: string) => string | undefined;
  readonly headings: readonly string[];
}

export interface Finding {
  /** The message follows the column's name, and ends with advice in case the column does matter. */
  readonly message: string;
  readonly isRefusal?: boolean;
}

/** One way in which a column can affect the value. */
export interface IgnoredColumnRule {
  /** The pattern is tried on the words of a heading. */
  readonly heading: RegExp;
  /** Whether columns of words are judged under any heading too. */
  readonly anyHeading?: boolean;
  check(column: IgnoredColumn, table: TableFacts): Finding | string | false | undefined;
}

export const numberIn = ({ text }: Value): number => numberInAnyForm(text);

/** A value that says there is nothing of the kind. */
export const isNil = (value: Value): boolean =>
  numberIn(value) === 0 || /^(n|no|non|nein|f|false|nil|none)$/.test(value.words);

/** Headings that suggest an optional column, whose default would otherwise be used unseen. */
const SUGGESTS: Readonly<Record<string, RegExp>> = {
  non_hedgeable_capital: /\b(non ?hedg\w*|nhr?c?|c?rnhr|cnhr|nh(r|c)?cap\w*)\b/,
  required_capital:
    /^(?!.*\b(non ?hedg|nh|cost|gain|release|change|return|interest|flow|ratio))(.*\b)?(capital|cap|reqcap|scr|rbc|mcr|solvency)\b/,
  tvfog: /\b(tv[fo]*g|tvo|time value|o ?and ?g|options?|guarantees?)\b/,
  reserve: /^(?!.*\b(change|increase|movement))(.*\b)?(\w*reserves?|res|provisions?|liabilit(y|ies)|bel)\b/,
  yield: /\b(yields?|(short|spot|bond|interest) rate)\b/,
  duration: /\b(dur|duration|select|policy year)\b/,
  issue_age: /\b(age)\b/,
  term_years: /\bterm\b/,
};

/** A column with one of these words that is left unread is nearly always a mistake, and a large one. */
const SURE = /\b(capital|scr|tv[fo]*g|time value)\b/;

const likeAnOptionalColumn = Object.entries(SUGGESTS).map(([column, pattern]): IgnoredColumnRule => ({
  heading: pattern,
  check: ({ heading, words, values }, { lacks }) =>
    lacks(column) &&
    values.some(({ text }) => numberInAnyForm(text)) && {
      isRefusal: SURE.test(words),
      message: `that is not read, and no ${column}. If that is what the column holds, set columns: {${column}: ${quote(heading)}}`,
    },
}));

/** Programs rename a repeated heading to "rate.1" or "rate_2", which hides a second table beside the first. */
const renamedCopy: IgnoredColumnRule = {
  heading: / \d$/,
  check({ words }, { headings }) {
    const original = headings.find((heading) => wordsOf(heading) === words.slice(0, -2));
    return (
      original !== undefined &&
      `that is not read, beside ${quote(original)}, which is. If the column holds more of the table, move its rows under the first`
    );
  },
};

/** Rows that add up, as a ledger's and bonds' do, would add two runs or versions together. */
const severalVersions: IgnoredColumnRule = {
  heading: /^(run|scenario|version|basis|sensitivity|shock)( (id|no|name|number))?$/,
  check: ({ heading, values, describe }) =>
    values.length > 1 &&
    `with ${describe(values)}, and all are read as one. To read one only, set where: {${quote(heading)}: ${quote(values[0]!.text)}}`,
};

const severalSegments: IgnoredColumnRule = {
  heading: /^(segment|entity|company)( (id|code|name))?$/,
  check: (column, table) =>
    (table.lacks("segment") || table.headingOf("cashflow") !== undefined) &&
    severalVersions.check(column, table),
};

const SIGN_HEADING =
  /^(sign|direction|(dr|debit|d) (or )?(cr|credit|c)|(cr|credit) (or )?(dr|debit)|drcr|dc|soll haben)( (ind\w*|flag|code))?$/;

const sign: IgnoredColumnRule = {
  heading: SIGN_HEADING,
  anyHeading: true,
  check({ isNamed, values, describe }, { headingOf }) {
    const hasSignedAmounts = ["amount", "cashflow", "profit"].some(
      (column) => headingOf(column) !== undefined,
    );
    const isSigns =
      isNamed || values.every(({ words }) => /^(dr|cr|debit|credit|inflow|outflow)$/.test(words));
    return (
      hasSignedAmounts &&
      isSigns &&
      !values.every(({ text }) => /^\+?1?$/.test(text)) &&
      `with ${describe(values)}, which is not applied to the amounts. Give each amount its own sign`
    );
  },
};

/** Codes such as 978 and 826 are not looked up, but one segment has one currency. */
const severalCurrencies: IgnoredColumnRule = {
  heading: new RegExp(`${CURRENCY_HEADING.source}( (code|cd|id|no))?$`),
  check: ({ values, describe }, { headingOf }) =>
    headingOf("segment") === undefined &&
    values.length > 1 &&
    !values.every(({ text }) => isCurrency(text)) &&
    `with ${describe(values)}, and every amount is read as in the segment's currency. Give other currencies segments of their own`,
};

export const GENERAL_RULES: readonly IgnoredColumnRule[] = [
  severalCurrencies,
  sign,
  ...likeAnOptionalColumn,
  renamedCopy,
  severalVersions,
  severalSegments,
];
