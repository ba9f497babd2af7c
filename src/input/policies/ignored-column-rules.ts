// Ways in which a column that is not read can affect the value of the policies, the exits or the ledger.
import { type IsoDate, type Period, yearOf } from "../../core/calendar.js";
import { quote } from "../problems.js";
import { type IgnoredColumnRule, type Value, isNil, numberIn } from "../table/checks/ignored-column-rules.js";
import { possibleDates } from "../values/dates.js";
import { factorIn, wordsOf } from "../values/units.js";

/** Words that say a policy has ended, under any heading. */
const ENDED =
  /^(?!not |non |never )(\w+ )?(lapsed|dead|died|deceased|surrendered|matured|cancell?ed|terminated|expired|inactive|claimed|void(ed)?|forfeited|exited|ntu|storniert|verstorben|gekundigt|resilie|decede|rachete|annule|anulad[ao]|fallecido|vervallen)\b|^(not (in ?force|taken up|active)|out of force|lapse|death claim)$/;
const IN_FORCE =
  /^(in ?force|if|inf|a|act|actives?|actif|aktiv|activ[ao]|live|alive|open|current|issued|valid|(in ?force )?(premium )?paying|pp|in payment|in kraft|en (cours|vigueur|vigor)|new|existing|reinstated|y|yes|t|true|1)$/;
const PAID_UP = /^(paid ?up|pup?|reduced paid ?up|rpu|beitragsfrei)$/;

/** The flags of a row of policies. */
export const [HAS_POLICIES, PAYS_PREMIUM] = [1, 2];

const MOST_VALUES_ADVISED = 10;

function whereAdvice(heading: string, kept: readonly string[], isUnknown: boolean): string {
  if (isUnknown || kept.length > MOST_VALUES_ADVISED) return "list their values under where";
  return `set where: {${quote(heading)}: [${kept.map(quote).join(", ")}]}`;
}

const status: IgnoredColumnRule = {
  heading:
    /^(?!.*\b(smok\w*|marital|tax|employ\w*|underwriting|uw|health|resid\w*|kyc)\b)(.*\b)?(\w*status|stat|statut|estado|stato|sts)\b|^(policy|pol|contract) state$|^(is )?(in ?force|active|if)( (flag|ind\w*))?$/,
  anyHeading: true,
  check({ heading, words, isNamed: hasName, values, describe }) {
    const has = (pattern: RegExp): boolean => values.some((value) => pattern.test(value.words));
    // A fund may be active too, so that word needs an exit beside it to show a status.
    const isNamed =
      hasName ||
      has(/^in ?force$/) ||
      (has(/^(active|if)$/) && has(/^(death|dth|laps?|surr\w*|mat\w*|claim\w*|closed)\b/));
    const ended = values.filter(({ words }) => ENDED.test(words));
    const others = values.filter((value) => !ended.includes(value));
    const inForce = others.filter(({ words }) => IN_FORCE.test(words) || PAID_UP.test(words));
    const unknown = others.filter((value) => !inForce.includes(value));
    // One code for every policy can only be the code for in force.
    const isOneCode = values.length === 1 && !/^(is )?(in ?force|active|if)\b/.test(words);
    const uncertain = (isNamed && !isOneCode ? [...ended, ...unknown] : ended).filter(
      ({ flags }) => flags & HAS_POLICIES,
    );
    if (uncertain.length) {
      const kept = (isNamed ? inForce : others).map(({ text }) => text);
      const advice = whereAdvice(
        heading,
        isNamed && kept.length ? kept : ["", ...kept],
        isNamed && !kept.length,
      );
      return `with ${describe(uncertain)}, and every row is valued as in force. To value only the policies in force, ${advice}`;
    }
    const paying = values.filter(({ words, flags }) => PAID_UP.test(words) && flags & PAYS_PREMIUM);
    return (
      paying.length > 0 &&
      `with ${describe(paying)}, and some of those have an annual premium, which is valued. Give paid-up policies a premium of 0`
    );
  },
};

const datesIn = ({ text }: Value): IsoDate[] => possibleDates(text);

/** A flag, a date or a cause of exit. A date after the run's is a planned end, or a stand-in for none. */
const exit = (date: IsoDate): IgnoredColumnRule => ({
  heading:
    /^(is |has |date (of )?)?(lapsed?|dead|died|death|deceased|surrender(ed)?|cancell?(ed|ation)?|terminat(ed|ion)|exit(ed)?|dod|inactive)( (date|dt|on|flag|ind\w*|reason|cause|code|type))?$|^(cause|reason) (of|for) (exit|termination)$/,
  check({ heading, words, values, describe }) {
    const isPast = (value: Value): boolean =>
      !/9999|2999/.test(value.text) && !datesIn(value).some((day) => day > date || day <= "1900-01-01");
    const isAmount =
      /^(death|surrender|lapse)$/.test(words) &&
      values.some((value) => numberIn(value) % 1 || numberIn(value) > 1);
    const ended = isAmount
      ? []
      : values.filter((value) => !isNil(value) && isPast(value) && value.flags & HAS_POLICIES);
    const kept = ["", ...values.filter((value) => !ended.includes(value)).map(({ text }) => text)];
    return (
      ended.length > 0 &&
      `with ${describe(ended)}, and every row is valued as in force. To value only the policies in force, ${whereAdvice(heading, kept, false)}`
    );
  },
});

const smoker: IgnoredColumnRule = {
  heading: /smok|tobacco|raucher|fumeur|fumador|\bsmkr?\b/,
  anyHeading: true,
  check({ isNamed: hasName, values, describe }) {
    const isNamed =
      hasName ||
      (values.some(({ words }) => words === "ns") && values.every(({ words }) => /^(ns|sm?)$/.test(words)));
    const smokers = values.filter((value) =>
      isNamed
        ? !isNil(value) && !/^(ns|nt|non ?\w+|never|nichtraucher)$/.test(value.words)
        : /^(?!non)(\w+ )?(?<!non )smoker$/.test(value.words),
    );
    return (
      smokers.length > 0 &&
      `with ${describe(smokers)}, and a product has one mortality basis for smokers and others alike. Give smokers a product of their own`
    );
  },
};

const LIFE = "(age|sex|gender|dob|birth|life|insured|annuitant)";

const secondLife: IgnoredColumnRule = {
  heading: new RegExp(
    `\\b(joint|jl|spouse|survivor|reversion(ary)? (pct|percent|%)|lives assured)\\b|\\b${LIFE}\\b.* 2\\b|\\b(second(ary)?|2 nd|partner|l 2) .*${LIFE}\\b`,
  ),
  anyHeading: true,
  check({ isNamed, words, values, describe }) {
    const isSingle = (value: Value): boolean =>
      (isNil(value) && !/sex|gender/.test(words)) ||
      /^(s|sl|single( life)?|0)$/.test(value.words) ||
      (words.includes("lives") && value.text === "1");
    const joint = values.filter((value) =>
      isNamed ? !isSingle(value) : /^(joint( life.*)?|last survivor|(first|second) death)$/.test(value.words),
    );
    return (
      joint.length > 0 &&
      `with ${describe(joint)}, and every policy is valued on one life. Value joint lives in your own model, as a projection`
    );
  },
};

const PREMIUM =
  /prem(?!ier|is)|pramie|praemie|beitrag|\b(primes?|prima|contributions?|cotisations?|ape?|api|sp|gwp)\b/;
const NOT_AN_AMOUNT =
  /\b(term|period|years|months|dates?|dt|due|freq\w*|mode|method|status|type|basis|code|waiver|paid|to date|cumulative|rate|flag|ind|currency|ccy|age|escalation|class)\b/;

const premium: IgnoredColumnRule = {
  heading: PREMIUM,
  check({ heading, words, values }, { lacks, isFixed }) {
    if (NOT_AN_AMOUNT.test(words) || !values.some((value) => numberIn(value))) return undefined;
    const column = /single|\bsp\b|einmal|unique|lump/.test(words) ? "single_premium" : "annual_premium";
    if (isFixed(column)) return undefined;
    if (!lacks(column))
      return `that looks like a premium, and only ${column} is valued. If the column is a further premium, add it to that one`;
    const factor = factorIn(heading, column, "amount");
    const scale = factor ? `, scale: {${column}: ${factor}}` : "";
    return {
      isRefusal: lacks("annual_premium") && (lacks("single_premium") || /annual|regular|month/.test(words)),
      message: `that looks like a premium, and no ${column}. If that is what the column holds, set columns: {${column}: ${quote(heading)}}${scale}`,
    };
  },
};

const THINGS =
  "(policies|pols|contracts|contrats|vertrage|polizze|polizas|lives|members|cases|exits|deaths|lapses)";

/** The rule on counts, for policies and exits. "Policy number" is an id, and "number of policies" a count. */
const COUNT_RULE: IgnoredColumnRule = {
  heading: new RegExp(
    `^(?!.*\\b(claim|rider|child\\w*|payment|premium|fund|month|day)s?\\b)(.*\\b)?(counts?|cnt|anzahl|stuck|nombre|aantal|qty|quantity|${THINGS})\\b|^((mp|model point|policy) )?(weight|weighting)$|^(n|num|number|units|exposure|(no|num|number) in ?force|npols?|polcount|numpols?|nopols?|(no|num|nb|nbr|number|n|#) (of )?(pol|policy|if))$`,
  ),
  check({ heading, values }, { lacks, isFixed, isMapped }) {
    const figures = values.map(numberIn);
    if (
      isFixed("count") ||
      isMapped("count") ||
      figures.some(Number.isNaN) ||
      figures.every((figure) => figure === 1)
    )
      return undefined;
    if (!lacks("count"))
      return "that looks like a count, and only count is used. If the column is the one meant, name it under columns";
    return {
      // A weight may be a person's, and a number a row's.
      isRefusal: !/^(weight|n|num|number|units|exposure)$|lives/.test(wordsOf(heading)),
      message: `that looks like a count, and no count. If that is what the column holds, set columns: {count: ${quote(heading)}}`,
    };
  },
};

const frequency: IgnoredColumnRule = {
  heading: /\b(freq\w*|zahlweise|(prem\w*|pay\w*|billing) mode)\b|^mode$/,
  check({ values, describe }, { headingOf }) {
    const heading = headingOf("annual_premium");
    const others = values.filter(({ words }) => !/^(1|0|a|y|s|annual\w*|yearly|single)$/.test(words));
    return (
      heading !== undefined &&
      !/\b(ann\w*|year\w*|pa|p a|ape?|api|jahr\w*)\b/.test(wordsOf(heading)) &&
      others.length > 0 &&
      `with ${describe(others)}, and ${quote(heading)} is read as a whole year's premium. If that is one instalment, give the year's total`
    );
  },
};

/** Terms of a policy that the valuation has no column for. A factor of 1 or 100% changes nothing. */
const otherTerms: IgnoredColumnRule = {
  heading:
    /\b(reins\w*|ceded|cession|quota share|loading|rating|substandard|extra mort\w*|mort\w* (factor|mult\w*)|escalation|indexation|bonus(es)?|loan|riders?|deferment|deferral|guarantee(d)? period|ppt|prem\w* (pay\w* )?(term|period))\b/,
  check({ words, values, describe }) {
    const isNeutral = (value: Value): boolean =>
      isNil(value) ||
      /^(std|standard|level)$/.test(value.words) ||
      (/factor|mult|rating/.test(words) && [1, 100].includes(numberIn(value)));
    const given = values.filter((value) => !isNeutral(value));
    return (
      given.length > 0 &&
      `with ${describe(given)}, which the valuation does not allow for. Allow for it in the amounts or in the product`
    );
  },
};

const extractDate = (date: IsoDate): IgnoredColumnRule => ({
  heading: /^(as (at|of)( date)?|(valuation|val|extract|reporting|snapshot) (date|dt))$/,
  check({ values, describe }) {
    // An extract may be run some days after the date that it is for.
    const isNear = (day: IsoDate): boolean => Math.abs(Date.parse(day) - Date.parse(date)) < 62 * 86_400_000;
    const others = values.filter((value) => datesIn(value).length && !datesIn(value).some(isNear));
    return (
      others.length > 0 &&
      `with ${describe(others)}, and the run's date is ${date}. Check that this is the extract for that date`
    );
  },
});

/** A premium under a heading that says nothing, in a file whose products need one. */
const anyPremium = (needsPremium: () => boolean): IgnoredColumnRule => ({
  heading: /^(?!.*\b(id|no|number|code|year|age|date|term)\b)./,
  check: ({ heading, values }, { lacks }) =>
    needsPremium() &&
    lacks("annual_premium") &&
    lacks("single_premium") &&
    values.every((value) => numberIn(value) >= 0) &&
    values.some((value) => numberIn(value) > 12) &&
    `of figures that is not read, and no premium for its assurances. If the column is the premium, set columns: {annual_premium: ${quote(heading)}}`,
});

export function policyRules(date: IsoDate, needsPremium: () => boolean): IgnoredColumnRule[] {
  return [
    status,
    exit(date),
    smoker,
    secondLife,
    premium,
    COUNT_RULE,
    frequency,
    otherTerms,
    extractDate(date),
    anyPremium(needsPremium),
  ];
}

const NOT_ACTUAL =
  /^(reversed|reinstated|void(ed)?|deleted|rejected|declined|pending|draft|unposted|budget|plan|forecast|expected|prior year)$/;

const notActual: IgnoredColumnRule = {
  heading: /^(is )?(reversed|reinstated|reinstatement|void|deleted)( (flag|ind\w*|date))?$/,
  anyHeading: true,
  check({ heading, isNamed, values, describe }) {
    const uncertain = values.filter((value) => (isNamed ? !isNil(value) : NOT_ACTUAL.test(value.words)));
    const kept = ["", ...values.filter((value) => !uncertain.includes(value)).map(({ text }) => text)];
    return (
      uncertain.length > 0 &&
      `with ${describe(uncertain)}, and every row is read as having happened. To leave those out, set where: {${quote(heading)}: [${kept.slice(0, 20).map(quote).join(", ")}]}`
    );
  },
};

const business: IgnoredColumnRule = {
  heading: /\b(nb|new (bus\w*|existing)|first year)\b|^(is )?new( flag)?$/,
  anyHeading: true,
  check({ heading, isNamed, values, describe }, { lacks }) {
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

const otherSide: IgnoredColumnRule = {
  heading: /^(debit|credit|dr|cr)s?( amount)?$/,
  check: ({ values }, { headingOf }) =>
    /debit|credit|^[dc]r\b/i.test(headingOf("amount") ?? "") &&
    !values.every(isNil) &&
    `that is not read, so only one side of each entry counts. Give one column of net amounts`,
};

/** A financial year may be named after either of the calendar years that it spans. */
const otherYears = ({ from, to }: Period): IgnoredColumnRule => ({
  heading:
    /^((fiscal|financial|accounting|posting|booking|reporting|gl) )?(year|period|date|month|quarter|fy)$/,
  check({ values, describe }) {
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

export const EXIT_RULES: readonly IgnoredColumnRule[] = [notActual, COUNT_RULE];

export function ledgerRules(period: Period | undefined): IgnoredColumnRule[] {
  return [notActual, business, otherSide, ...(period ? [otherYears(period)] : [])];
}
