import { z } from "zod";
import { Decimal } from "../../../core/money.js";
import { exchangeRates } from "../../../input/exchange-rates.js";
import { chosenDisclosures } from "../../../input/run/run-schema.js";
import { tableSource } from "../../../input/table/source.js";
import { AMOUNT, Fault, POSITIVE_AMOUNT } from "../../../input/values/values.js";
import {
  amount,
  currency,
  date,
  fileName,
  flag,
  isBlank,
  keyed,
  label,
  list,
  mapping,
  monthEndDate,
  name,
  number,
  oneOf,
  oneOrMore,
  scalar,
  shorthand,
  storedName,
} from "../../../input/yaml/schema-parts.js";
import { ADOPTABLE_STEPS } from "../steps/steps.js";
import { LINES, MOVEMENT_LINES } from "../template.js";

const line = oneOf(
  "a line that a step can move to",
  MOVEMENT_LINES.filter((id) => id !== "transfers"),
);

/** The longest commentary is well within what a spreadsheet cell holds. */
const LONGEST_COMMENTARY = 10_000;

const prose = scalar("text", (text) => {
  if (text.length > LONGEST_COMMENTARY) return new Fault(`is longer than ${LONGEST_COMMENTARY} characters`);
  return /(?![\n\t])[\p{Cc}\p{Cs}]/u.test(text)
    ? new Fault("has a control character. Expected plain text")
    : text;
});

/** Blank commentary explains nothing, so it counts as none. `amount` is the MCEV of the step that it explains. */
const commentary = z.preprocess(
  (value) => (isBlank(typeof value === "string" ? value.trim() : value) ? undefined : value),
  shorthand((text) => ({ text }), mapping({ text: prose, amount: amount(AMOUNT).optional() })).optional(),
);

const movement = amount(AMOUNT).default(() => new Decimal(0));
const tolerance = amount(POSITIVE_AMOUNT);
const unit = amount({ min: 0.01, max: 1e12 });

const capitalFlow = mapping({
  label: name.default("Capital flow"),
  date,
  amount: amount(AMOUNT),
  timing: oneOf("a timing", ["opening", "closing"] as const).default("closing"),
});

const bridgeRun = mapping({
  id: name,
  line,
  label: label.optional(),
  projection: tableSource.optional(),
  adopt: oneOrMore(
    oneOf(
      "a basis step",
      ADOPTABLE_STEPS.map(({ id }) => id),
    ),
  ).default([]),
  net_worth_change: movement,
});

const block = mapping({
  id: name,
  label: label.optional(),
  event: oneOf("an event", ["acquired", "divested"] as const),
  policies: tableSource,
  assets: amount(AMOUNT),
});

const segment = mapping({
  commentary: keyed(name, commentary).default({}),
  tolerance: tolerance.optional(),
  currency: currency.optional(),
  capital_flows: list(capitalFlow).default([]),
  acquired: flag.default(false),
  divested: flag.default(false),
  blocks: list(block).default([]),
  bridge: list(bridgeRun).default([]),
  reported: tableSource.optional(),
  unit: unit.optional(),
  shocked: keyed(name, amount(AMOUNT)).optional(),
  lines: keyed(oneOf("a line, or ignore", [...LINES, "ignore"]), oneOrMore(label)).optional(),
});

const nonCovered = mapping({
  opening: amount(AMOUNT),
  opening_adjustments: movement,
  operating_earnings: movement,
  non_operating_earnings: movement,
  other_movements: movement,
  closing_adjustments: movement,
  closing: amount(AMOUNT),
  currency: currency.optional(),
  unit: unit.optional(),
  tolerance: tolerance.optional(),
});

const reviewLimit = number({ ...POSITIVE_AMOUNT, ratio: true });

export const closeSchema = mapping({
  name: storedName,
  currency,
  opening: fileName.optional(),
  closing: fileName.optional(),
  period: mapping({ from: monthEndDate, to: monthEndDate }).optional(),
  exits: tableSource.optional(),
  ledger: tableSource.optional(),
  tolerance: tolerance.default(() => new Decimal(1)),
  new_business: oneOf("a basis for new business", ["closing", "opening", "point_of_sale"] as const).default(
    "closing",
  ),
  shapley: flag.default(false),
  review: mapping({ data: reviewLimit.default(0.01), variance: reviewLimit.default(0.1) }).prefault({}),
  classify: keyed(name, line).default({}),
  disclosures: chosenDisclosures.optional(),
  equity_return: keyed(currency, number({ min: -0.99, max: 3, ratio: true })).optional(),
  fx: exchangeRates,
  segments: keyed(name, segment).default({}),
  non_covered: keyed(name, nonCovered).default({}),
});

export type CloseYaml = z.output<typeof closeSchema>;
export type SegmentYaml = CloseYaml["segments"][string];

export function segmentSettings(given: CloseYaml, name: string): SegmentYaml {
  return Object.hasOwn(given.segments, name) ? given.segments[name]! : segment.parse({});
}
