import { describe, expect, test } from "vitest";
import { diff, verify } from "../../../src/index.js";
import { signOffSummary } from "../../../src/app/terminal/audit-summaries.js";
import { append, errorsOf, failures, resultOf, runFiles, stepOf, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { usePeople } from "../../support/signing.js";

const db = useDatabase();
const people = usePeople(db);

/** other_operating_items is three quarters of the gain, after tax. */
const withGain = (gain, commentary, name = "tiny") =>
  tiny({
    "ledger.csv": append(`life,other_operating,,${gain}\nlife,tax,,${gain / 4}\n`),
    "closing.yaml": ["2049000", String(2_049_000 + 0.75 * gain)],
    "close.yaml": (text) =>
      `${text.replace("tiny", name)}    commentary: {other_operating_items: ${commentary}}\n`,
  });
const STATED = "{text: A provision was released., amount: 300000}";

describe("commentary that states its amount", () => {
  test.each([400_000, 403_000])(
    "stands while a gain of %i leaves the step within a hundredth of it",
    async (gain) => {
      const result = await resultOf(db.session, withGain(gain, STATED));
      expect([result.status, stepOf(result, "other_operating_items").commentary]).toEqual([
        "reconciled",
        "A provision was released.",
      ]);
    },
  );

  test.each([
    [408_000, "306,000.00", 306000],
    [-400_000, "-300,000.00", -300000],
  ])(
    "lapses at a gain of %i, and stands again with the amount that is advised",
    async (gain, shown, advised) => {
      const result = await resultOf(db.session, withGain(gain, STATED));
      expect([result.status, ...failures(result)]).toEqual([
        "needs_review",
        expect.stringMatching(
          `other_operating_items is ${shown} EUR.* has lapsed, as it explains 300,000.00. .* amount: ${advised}$`,
        ),
      ]);
      expect(stepOf(result, "other_operating_items").commentary).toBe(
        "Lapsed, as it was written for 300,000.00: A provision was released.",
      );
      expect((await resultOf(db.session, withGain(gain, STATED.replace("300000", advised)))).status).toBe(
        "reconciled",
      );
    },
  );

  test("lapses with a warning on a step too small to need it", async () => {
    const { status, warnings } = await resultOf(db.session, withGain(4000, STATED));
    expect([status, warnings.find(({ id }) => id === "lapsed_commentary").message]).toEqual([
      "reconciled",
      "life: the commentary on other_operating_items has lapsed, as it explains 300,000.00 and the step is 3,000.00",
    ]);
  });

  test("needs its text", async () => {
    expect(await errorsOf(db.session, withGain(400_000, "{amount: 300000}"))).toEqual([
      expect.stringMatching(/other_operating_items.text: is missing/),
    ]);
  });
});

test("sign-off lists the steps that pass on their commentary, and diff a change in the amount", async () => {
  await runFiles(db.session, withGain(400_000, "x", "signed"));
  await runFiles(db.session, withGain(400_000, STATED, "signed"));
  const signed = await people.sign("signed", "ann");
  expect(signed.reviewed).toEqual([
    {
      segment: "life",
      step: "other_operating_items",
      label: expect.any(String),
      currency: "EUR",
      mcev: "300000.00",
      commentary: "A provision was released.",
      explains: "300000.00",
    },
  ]);
  expect(signOffSummary(signed)).toContain(
    "life, other_operating_items: 300,000.00 EUR\n    A provision was released.\n  warning: the EUR curve",
  );
  expect((await verify("signed@1", { database: db.session })).findings).toEqual([]);
  const { inputs } = await diff("signed@1", "signed@2", { database: db.session });
  expect(JSON.stringify(inputs)).toContain("segments.life.commentary_amounts.other_operating_items");
});
