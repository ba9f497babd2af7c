import { z } from "zod";
import { Decimal } from "../model/money.js";
import { MOVEMENT_LINES } from "../model/template.js";
import { ONE_SIDED_STEPS, OWN_STEPS, STEPS } from "../movement/steps.js";
import {
  amount,
  currency,
  date,
  fileName,
  flag,
  isBlank,
  keyed,
  list,
  mapping,
  name,
  number,
  oneOf,
  scalar,
  storedName,
} from "./schema-parts.js";
import { AMOUNT, Fault, POSITIVE_AMOUNT } from "./values.js";

const stepId = oneOf("a step", [...STEPS.map(({ id }) => id), ...Object.keys(ONE_SIDED_STEPS)]);
const movableStep = oneOf(
  "a step that can be moved",
  OWN_STEPS.map(({ id }) => id),
);
const line = oneOf(
  "a line that a step can move to",
  MOVEMENT_LINES.filter((id) => id !== "transfers"),
);

/** Well within what a spreadsheet cell holds. */
const LONGEST_COMMENTARY = 10_000;

const prose = scalar("text", (text) => {
  if (text.length > LONGEST_COMMENTARY) return new Fault(`is longer than ${LONGEST_COMMENTARY} characters`);
  return /(?![\n\t])[\p{Cc}\p{Cs}]/u.test(text)
    ? new Fault("has a control character. Expected plain text")
    : text;
});

/** Blank commentary explains nothing, so it counts as none. */
const commentary = z.preprocess(
  (value) => (isBlank(typeof value === "string" ? value.trim() : value) ? undefined : value),
  prose.optional(),
);

const capitalFlow = mapping({
  label: name.default("Capital flow"),
  date,
  amount: amount(AMOUNT),
  timing: oneOf("a timing", ["opening", "closing"] as const).default("closing"),
});

const segment = mapping(
  {
    capital_flows: list(capitalFlow).default([]),
    commentary: keyed(stepId, commentary).default({}),
    tolerance: amount(POSITIVE_AMOUNT).optional(),
    acquired: flag.default(false),
    divested: flag.default(false),
  },
  {
    bridge: "projected segments",
    reported: "reported segments",
    currency: "reported segments",
    unit: "reported segments",
    lines: "reported segments",
  },
);

const reviewLimit = number({ ...POSITIVE_AMOUNT, ratio: true });

export const closeSchema = mapping(
  {
    name: storedName,
    currency,
    opening: fileName,
    closing: fileName,
    exits: fileName.optional(),
    ledger: fileName.optional(),
    tolerance: amount(POSITIVE_AMOUNT).default(() => new Decimal(1)),
    new_business: oneOf("a basis for new business", ["closing", "opening"] as const).default("closing"),
    shapley: flag.default(false),
    review: mapping({ data: reviewLimit.default(0.01), variance: reviewLimit.default(0.1) }).prefault({}),
    classify: keyed(movableStep, line).default({}),
    segments: keyed(name, segment).default({}),
  },
  { period: "reported segments", fx: "closes in several currencies" },
);

export type CloseYaml = z.output<typeof closeSchema>;
