// What a break in the chain of periods is, and how two closes that should agree on a date are compared.
import type { IsoDate } from "../../core/calendar.js";
import { type Decimal, formatAmount } from "../../core/money.js";
import { type Version, versionedName } from "../../core/provenance.js";
import { type RowFigures, subtractFigures } from "../figures.js";
import { mainColumn } from "../template.js";
import { type Balance, type ClosedPeriod, type End, balancesAt } from "./closed-period.js";
import type { Series } from "./series.js";

export const BREAK_WORDING = {
  opening: "Opening differs from the closing before it",
  exchange_rate: "Exchange rates differ",
  gap: "Gap between periods",
  superseded_run: "Run has been superseded",
  not_closed: "Loaded but not closed",
  part_year: "Part-year close differs at an end",
  capital_flows: "Capital flows differ",
} as const;

export interface Break {
  readonly kind: keyof typeof BREAK_WORDING;
  /** The closes concerned, starting with the one that is out. */
  readonly closes: readonly (Version & { readonly id: number })[];
  readonly date: IsoDate;
  readonly segment?: string | undefined;
  readonly currency?: string | undefined;
  /** The first close's figures less the others'. */
  readonly difference?: RowFigures | undefined;
  /** What else tells this break from others, such as two rates. */
  readonly facts?: readonly string[] | undefined;
  readonly message: string;
}

/** One end of a close. */
export interface Side {
  readonly period: ClosedPeriod;
  readonly end: End;
}

export const dateOf = ({ period, end }: Side): IsoDate =>
  period.close.period[end === "opening" ? "from" : "to"];

const said = ({ period, end }: Side): string =>
  `${versionedName(period)} ${end === "opening" ? "opens" : "closes"}`;

export const inCurrency = (amount: Decimal, currency: string): string =>
  `${formatAmount(amount)} ${currency}`;

export const valueOf = ({ value, currency }: Balance): string => inCurrency(value, currency);

/** Compares two closes' balances to the cent, in every column that both have. */
export function balanceBreaks(kind: Break["kind"], side: Side, other: Side): Break[] {
  const theirs = balancesAt(other.period, other.end);
  return [...balancesAt(side.period, side.end)].flatMap(([segment, own]): Break[] => {
    const expected = theirs.get(segment);
    if (!expected) return [];
    const common = { kind, closes: [side.period, other.period], date: dateOf(side), segment };
    const both = `${segment} at ${common.date}: ${said(side)} at ${valueOf(own)} and ${said(other)} at ${valueOf(expected)}`;
    if (own.currency !== expected.currency)
      return [
        { ...common, facts: [valueOf(own), valueOf(expected)], message: `${both}, in another currency` },
      ];

    const difference = subtractFigures(own.figures, expected.figures);
    const columns = side.period.result.template.columns.filter(
      ({ id }) => difference[id]?.isZero() === false,
    );
    if (!columns.length) return [];
    const amounts = columns.map(({ id, label }) => `${label} ${formatAmount(difference[id]!)}`);
    return [
      {
        ...common,
        currency: own.currency,
        difference,
        message: `${both}. The difference is ${amounts.join(", ")}`,
      },
    ];
  });
}

/** A break for each shared segment whose exchange rate differs, with the effect on its converted value. */
export function rateBreaks(side: Side, other: Side): Break[] {
  const { currency: into, fx } = side.period.close;
  if (into !== other.period.close.currency) return [];
  const theirs = balancesAt(other.period, other.end);
  return [...balancesAt(side.period, side.end)].flatMap(([segment, { currency, value }]): Break[] => {
    const [own, expected] = [fx.get(currency)?.[side.end], other.period.close.fx.get(currency)?.[other.end]];
    if (!own || !expected || own.eq(expected) || !theirs.has(segment)) return [];
    const moved = value.times(own.minus(expected)).toDecimalPlaces(2);
    return [
      {
        kind: "exchange_rate",
        closes: [side.period, other.period],
        date: dateOf(side),
        segment,
        currency: into,
        difference: { [mainColumn(side.period.result.template).id]: moved },
        facts: [own.toFixed(), expected.toFixed()],
        message:
          `${segment} at ${dateOf(side)}: ${said(side)} with the exchange rate of ${currency} at ${own.toFixed()} and ` +
          `${said(other)} with it at ${expected.toFixed()}. The difference is ${inCurrency(moved, into)}`,
      },
    ];
  });
}

export interface Acceptance {
  readonly reason: string;
  readonly person: string;
  /** When the break was accepted, in ISO 8601 and UTC. */
  readonly at: string;
}

export interface JudgedBreak extends Break {
  /** The id follows from the closes' names, the date and the amounts, so an acceptance lapses if any of them changes. */
  readonly id: string;
  readonly accepted?: Acceptance | undefined;
}

/** All that the reports across periods may show. */
export interface Reconciliation {
  readonly periods: readonly ClosedPeriod[];
  readonly series: readonly Series[];
  readonly breaks: readonly JudgedBreak[];
  /** The month in which the financial year ends, from 1. */
  readonly yearEnd: number;
}
