import fc from "fast-check";
import { expect, test } from "vitest";
import { ExactSums } from "../../../src/core/exact.js";
import { Decimal } from "../../../src/core/money.js";
import { byCodePoint } from "../../../src/core/text.js";
import { PageCache } from "../../../src/store/runs/pages.js";
import { resultOf, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";

const db = useDatabase();

test("sums are exact, whatever the size and the number of places", () => {
  const Long = Decimal.clone({ precision: 200 });
  const decimal = (digits, places) =>
    fc
      .tuple(fc.bigInt(0n, 10n ** BigInt(digits) - 1n), fc.integer({ min: 0, max: places }))
      .map(([units, shift]) => new Long(`${units}e-${shift}`).toFixed());
  const short = fc.oneof(decimal(3, 0), decimal(9, 2), decimal(15, 5), decimal(4, 12)).map(Number);
  const amount = fc.oneof({ arbitrary: short, weight: 5 }, decimal(22, 18));
  const count = fc.oneof(fc.integer({ min: -3, max: 1e6 }), amount);
  const holds = fc.property(fc.array(fc.tuple(count, amount), { maxLength: 30 }), (terms) => {
    const sums = new ExactSums();
    for (const [a, b] of terms) sums.add(2, a, b);
    const total = terms.reduce((sum, [a, b]) => sum.plus(new Long(a).times(b)), new Long(0));
    expect([sums.decimal(2).toFixed(), sums.float(2), sums.float(0)]).toEqual([
      total.toFixed(),
      total.toNumber(),
      0,
    ]);
  });
  fc.assert(holds, { seed: 1, numRuns: 2000 });
});

test("ids are ordered as their bytes are", () => {
  const id = fc.string({ unit: fc.constantFrom(..."aZ0 é€\uff21😀"), maxLength: 4 });
  const holds = fc.property(id, id, (a, b) => {
    expect(Math.sign(byCodePoint(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
  });
  fc.assert(holds, { seed: 1, numRuns: 2000 });
});

test.each([
  [6, 1],
  [5, 2],
])("with room for %i characters, six are fetched %i times", async (room, fetches) => {
  let fetched = 0;
  const pages = new PageCache(room).keeping(async function* () {
    fetched++;
    for (const text of ["a\n", "b\n", "c\n"]) yield { text, rows: 1 };
  });
  let read = "";
  for (let pass = 0; pass < 2; pass++) for await (const { text } of pages()) read += text[0];
  expect([read, fetched]).toEqual(["abcabc", fetches]);
});

test("40,000 policies over several pages give the cents of the one model point that they add up to", async () => {
  const ids = Array.from({ length: 40_000 }, (_, n) => `${["a", "Z", "é", "\uff21", "😀"][n % 5]}${n}`);
  const line = (id, count) => `${id},TERM,M,2020-03-15,40,20,${count},1000.01,8.123456789012345678\n`;
  const closeOf = (opening, closing, exits) =>
    resultOf(
      db.session,
      tiny({
        "2025.csv": (text) => text + opening.join(""),
        "2026.csv": (text) => text + closing.join(""),
        "exits.csv": (text) =>
          text + exits.map(([id, count]) => `life,${id},2026-05-31,lapse,${count}\n`).join(""),
      }),
    );
  const hasLapsed = (_, n) => n % 8 < 5;
  const many = await closeOf(
    ids.map((id) => line(id, 1)),
    ids.filter((id, n) => !hasLapsed(id, n)).map((id) => line(id, 1)),
    ids.filter(hasLapsed).map((id) => [id, ""]),
  );
  const one = await closeOf([line("P", 40_000)], [line("P", 15_000)], [["P", 25_000]]);
  const figures = ({ segments: [{ steps, rollForward }] }) => [
    steps.map((step) => step.figures),
    rollForward,
  ];
  expect(figures(many)).toEqual(figures(one));
  const { counts, exceptions } = many.segments[0].rollForward;
  expect([counts.lapses.toNumber(), counts.closing.toNumber(), exceptions]).toEqual([-25_006, 15_154, []]);
  expect(many.checks.filter(({ id }) => id === "traced").map(({ passed }) => passed)).toEqual([true]);
});
