// A close.yaml on a basis that has rules for a segment. The keys around the segments are the same on every basis.
import type { SegmentRules } from "../../bases/reporting-basis.js";
import { periodFault } from "../../core/calendar.js";
import { Decimal } from "../../core/money.js";
import { checkExchangeRates, exchangeRates, ratesInUse } from "../../input/exchange-rates.js";
import type { Problems } from "../../input/problems.js";
import { POSITIVE_AMOUNT } from "../../input/values/values.js";
import {
  amount,
  currency,
  keyed,
  label,
  mapping,
  monthEndDate,
  name,
  oneOf,
  storedName,
} from "../../input/yaml/schema-parts.js";
import { type YamlFile, validate } from "../../input/yaml/yaml-file.js";
import type { BasisSegment, Close, CloseOptions } from "../../movement/close.js";

const schemaFor = ({ keys, steps }: SegmentRules) =>
  mapping({
    name: storedName,
    basis: name,
    currency,
    period: mapping({ from: monthEndDate, to: monthEndDate }),
    tolerance: amount(POSITIVE_AMOUNT).default(() => new Decimal(1)),
    fx: exchangeRates,
    segments: keyed(
      name,
      mapping({
        ...keys,
        currency: currency.optional(),
        tolerance: amount(POSITIVE_AMOUNT).optional(),
        commentary: keyed(
          oneOf(
            "a step",
            steps.map(({ id }) => id),
          ),
          label,
        ).default({}),
      }),
    ),
  });

/** A close on another basis sets none of MCEV's options. */
const NO_OPTIONS: CloseOptions = {
  new_business: "closing",
  shapley: false,
  review: { data: 0, variance: 0 },
  classify: {},
};

/** The close is complete only if no problem was reported. */
export function readBasisClose(yaml: YamlFile, rules: SegmentRules, problems: Problems): Close | undefined {
  const given = validate(yaml, schemaFor(rules), problems);
  if (!given) return undefined;
  const segments = Object.entries(given.segments).map(
    ([
      name,
      { currency = given.currency, tolerance = given.tolerance, commentary, ...settings },
    ]): BasisSegment => ({
      ...{ name, currency, tolerance, settings, kind: given.basis, presence: "continuing" },
      commentary: new Map(Object.entries(commentary)),
    }),
  );
  const fault = periodFault(given.period);
  if (fault) problems.add(yaml.place("period"), fault);
  if (!segments.length) problems.add(yaml.place("segments"), "is empty. Expected at least one segment");
  checkExchangeRates(yaml, given, segments, problems);
  return {
    ...{
      name: given.name,
      currency: given.currency,
      period: given.period,
      options: NO_OPTIONS,
      segments: [],
      nonCovered: [],
    },
    fx: ratesInUse(given, segments),
    basis: { id: given.basis, segments },
  };
}
