// A small reporting basis, to show that the engine needs nothing of MCEV's. Its template shares no row or column with it.
import { afterAll, beforeAll } from "vitest";
import { BASES } from "../../src/bases/registry.js";
import { segmentRules } from "../../src/bases/reporting-basis.js";
import { amount, number } from "../../src/input/yaml/schema-parts.js";
import { exchangeMemos } from "../../src/movement/currency.js";
import { exhibitOf } from "../../src/movement/exhibit.js";
import { columnsLabelled } from "../../src/movement/template.js";

const template = {
  id: "provision",
  use: "movement",
  title: "Movement in the provision",
  main: "net",
  columns: [
    { id: "gross", label: "Gross", kind: "amount" },
    { id: "ceded", label: "Ceded", kind: "amount", isCost: true },
    { id: "net", label: "Net provision", kind: "amount", sums: ["gross", "ceded"] },
  ],
  rows: [
    { id: "start", label: "Brought forward", role: "opening", rate: "opening" },
    // The word in this id must not make it convert at the opening rate.
    { id: "interest_on_opening", label: "Interest", role: "expected", rate: "average" },
    { id: "paid", label: "Claims paid", role: "variance", rate: "average" },
    { id: "translation", label: "Translation", role: "adjustment", rate: "closing" },
    {
      id: "end",
      label: "Carried forward",
      role: "closing",
      rate: "closing",
      sums: ["start", "interest_on_opening", "paid", "translation"],
    },
    ...exchangeMemos("translation"),
  ],
};

const [MONEY, SHARE] = [amount({ min: 0, max: 1e12 }), number({ min: 0, max: 1 })];

const rules = segmentRules({
  keys: { opening: MONEY, paid: MONEY, booked: MONEY, rate: SHARE, ceded: SHARE },
  opening: ({ opening, ceded }) => ({ gross: opening, share: ceded }),
  steps: [
    {
      id: "unwind",
      row: "interest_on_opening",
      label: "Unwind",
      formula: "A year's interest.",
      apply: (at, { rate }) => ({ ...at, gross: at.gross.times(1 + rate) }),
    },
    {
      id: "claims",
      row: "paid",
      label: "Claims",
      apply: (at, { paid }) => ({ ...at, gross: at.gross.minus(paid) }),
    },
  ],
  figuresOf: ({ gross, share }) => ({ gross, ceded: gross.times(share) }),
  checks: ({ lines }, { booked }, tolerance) => [
    {
      id: "booked",
      passed: lines.end.gross.minus(booked).abs().lte(tolerance),
      message: `the books have ${booked}`,
    },
  ],
  exhibits: ({ name }, { ceded }) => [
    exhibitOf({
      id: "retention",
      title: "Retention",
      subject: name,
      columns: columnsLabelled({ share: "Share" }, "ratio"),
      rows: [{ id: "kept", label: "Kept", figures: { share: 1 - ceded } }],
    }),
  ],
});

export function useProvisionsBasis() {
  const basis = { id: "provisions", template, rules };
  beforeAll(() => void BASES.push(basis));
  afterAll(() => void BASES.splice(BASES.indexOf(basis), 1));
}
