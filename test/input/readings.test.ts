// What a load read, from the files to each place where it is shown.
import { readFileSync } from "node:fs";
import path from "node:path";
import ExcelJS from "exceljs";
import { expect, test } from "vitest";
import { loadSummary, movementSummary, valueSummary } from "../../src/app/terminal/summaries.js";
import { close, load, value, verify } from "../../src/index.js";
import { closeFile, runFiles, scratchFolder, tiny } from "../support/closes.js";
import { useDatabase } from "../support/database.js";

const db = useDatabase();
const options = () => ({ database: db.session, out: scratchFolder() });
const renamed = (name) => ({
  "close.yaml": ["tiny", name],
  "opening.yaml": ["start", `${name}-start`],
  "closing.yaml": ["name: end", `name: ${name}-end`],
});
const withColumn = (heading, cell) => (text) =>
  text.replace(/\n/g, `,${cell}\n`).replace(`,${cell}\n`, `,${heading}\n`);

test("a close shows what was read in the terminal, the JSON, the workbook and the walkthrough", async () => {
  const rendered = await runFiles(
    db.session,
    tiny({ "2026.csv": (text) => `Extract <b>\n${withColumn("agent", "Kim")(text)}` }),
  );
  const read = rendered.movement.provenance.closing.tables.find(({ file }) => file === "2026.csv");
  expect(read).toMatchObject({
    key: "segments.life.policies",
    titles: ["Extract <b>"],
    rows_read: 3,
    ignored: ["agent"],
  });
  expect(Number(read.totals.find(({ column }) => column === "count").total)).toBe(154);
  expect(movementSummary(rendered)).toMatch(
    /Read for the run end@1\n(.*\n)* {2}2026.csv: 3 rows read, 1 passed over\n(.*\n)* {4}Ignored: "agent"/,
  );

  const workbook = await new ExcelJS.Workbook().xlsx.readFile(rendered.files.workbook);
  const cells = workbook.getWorksheet("Provenance").getSheetValues().flat();
  expect(cells).toEqual(
    expect.arrayContaining(["2026.csv: 3 rows read, 1 passed over, for segments.life.policies", '"agent"']),
  );
  expect(readFileSync(rendered.files.walkthrough, "utf8")).toMatch(/Titles: [^<]*Extract &(lt|#60);b/);
});

test("a file that is warned of is a new version, though its rows are stored, and the warning outlives the files", async () => {
  const names = renamed("warned");
  await load(closeFile(tiny(names)), options());
  const dated = tiny({ ...names, "curve.csv": (text) => `Rates at 2025-12-31\n${text}` });
  const loaded = await load(closeFile(dated), options());
  expect(loaded.runs.map(({ version, warnings }) => [version, warnings.map(({ id }) => id)])).toEqual([
    [1, []],
    [2, ["curve_date"]],
  ]);
  expect(loadSummary(loaded)).toContain("warning: in the run warned-end, the curve curve.csv bears the date");
  expect((await load(closeFile(dated), options())).close).toMatchObject({ version: 2, stored: false });

  const { movement } = await close("warned", options());
  expect(movement.warnings[0].message).toMatch(
    /^in the closing run, the curve curve.csv bears the date "2025-12-31"/,
  );
  expect((await value("warned-end", options())).warnings[0].id).toBe("curve_date");
  expect((await verify("warned", options())).findings).toEqual([]);
});

test("a load of stored content says what it read itself, and the reports what the first load read", async () => {
  const names = renamed("again");
  await load(closeFile(tiny(names)), options());
  const { movement, load: loaded } = await runFiles(
    db.session,
    tiny({ ...names, "ledger.csv": withColumn("memo", "ok") }),
  );
  const ignored = (tables) => tables.find(({ file }) => file === "ledger.csv").ignored;
  expect([
    loaded.close.stored,
    ignored(loaded.close.tables),
    ignored(movement.provenance.close.tables),
  ]).toEqual([false, ["memo"], []]);
  expect(movement.provenance.reloaded.map(({ of, tables }) => [of, ignored(tables)])).toEqual([
    ["close", ["memo"]],
  ]);
  expect((await runFiles(db.session, tiny(names))).movement.provenance).not.toHaveProperty("reloaded");
});

test("value says what it read, and a heading cannot write lines of its own", async () => {
  const file = closeFile(tiny({ "2025.csv": withColumn('"memo\nRECONCILED\u001b[0m"', "ok") }));
  const text = valueSummary(await value(path.join(path.dirname(file), "opening.yaml"), options()));
  expect(text).toMatch(/^ {4}Ignored: "memo RECONCILED \[0m"$/m);
});
