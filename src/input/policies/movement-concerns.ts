// Ways in which a column that is not read can bear on the ledger or the exits.
import { type Period, yearOf } from "../../core/calendar.js";
import { COUNT_CONCERN } from "./policy-concerns.js";
import { type Concern, isNil } from "../table/checks/ignored-columns.js";
import { quote } from "../wording.js";

const NOT_ACTUAL =
  /^(reversed|reinstated|void(ed)?|deleted|rejected|declined|pending|draft|unposted|budget|plan|forecast|expected|prior year)$/;

const notActual: Concern = {
  heading: /^(is )?(reversed|reinstated|reinstatement|void|deleted)( (flag|ind\w*|date))?$/,
  anyHeading: true,
  judge({ heading, isNamed, values, describe }) {
    const doubted = values.filter((value) => (isNamed ? !isNil(value) : NOT_ACTUAL.test(value.words)));
    const kept = ["", ...values.filter((value) => !doubted.includes(value)).map(({ text }) => text)];
    return (
      doubted.length > 0 &&
      `with ${describe(doubted)}, and every row is read as having happened. To leave those out, set where: {${quote(heading)}: [${kept.slice(0, 20).map(quote).join(", ")}]}`
    );
  },
};

const business: Concern = {
  heading: /\b(nb|new (bus\w*|existing)|first year)\b|^(is )?new( flag)?$/,
  anyHeading: true,
  judge({ heading, isNamed, values, describe }, { lacks }) {
    const marked = values.filter((value) =>
      isNamed ? !isNil(value) : /^(new( business)?|nb|first year)$/.test(value.words),
    );
    return (
      lacks("business") &&
      marked.length > 0 &&
      `with ${describe(marked)}, and no business, so every row is read as existing business. If the column marks new business, set columns: {business: ${quote(heading)}}, with codes for any value but new and existing`
    );
  },
};

const otherSide: Concern = {
  heading: /^(debit|credit|dr|cr)s?( amount)?$/,
  judge: ({ values }, { headingOf }) =>
    /debit|credit|^[dc]r\b/i.test(headingOf("amount") ?? "") &&
    !values.every(isNil) &&
    `that is not read, so only one side of each entry counts. Give one column of net amounts`,
};

/** A financial year may be named after either of the calendar years that it spans. */
const otherYears = ({ from, to }: Period): Concern => ({
  heading:
    /^((fiscal|financial|accounting|posting|booking|reporting|gl) )?(year|period|date|month|quarter|fy)$/,
  judge({ values, describe }) {
    const first = yearOf(from) + (from.endsWith("12-31") ? 1 : 0);
    const outside = values.filter(({ text }) => {
      const year = Number(/(?<!\d)(?:19|20)\d\d(?=\D|$|[01]\d(?:[0-3]\d)?$)/.exec(text)?.[0]);
      return year < first || year > yearOf(to);
    });
    return (
      outside.length > 0 &&
      `with ${describe(outside)}, outside the period, and every row is read as within it. Select the period's rows under where`
    );
  },
});

export const EXIT_CONCERNS: readonly Concern[] = [notActual, COUNT_CONCERN];

export function ledgerConcerns(period: Period | undefined): Concern[] {
  return [notActual, business, otherSide, ...(period ? [otherYears(period)] : [])];
}
