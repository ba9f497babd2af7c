// Work states the valuations that it requires, and asks for no others.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { perform } from "../../../src/app/close/perform.js";
import { load } from "../../../src/app/load/load.js";
import { TaskRunner } from "../../../src/app/tasks/task-runner.js";
import { newBusiness, sensitivities, traditional } from "../../../src/app/value/disclosures.js";
import { openRun } from "../../../src/app/value/open-run.js";
import { value } from "../../../src/app/value/value.js";
import { stateOfPosition } from "../../../src/bases/mcev/segments/position.js";
import { solve } from "../../../src/valuation/tasks.js";
import { accountRun, runFileOf } from "../../support/accounts.js";
import { scratchFolder } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { inRepository } from "../../support/paths.js";

const db = useDatabase();
afterEach(() => vi.restoreAllMocks());

/** A copy of an example with few scenarios, and with every disclosure. */
function example(name) {
  const folder = path.join(scratchFolder(), name);
  cpSync(inRepository("examples"), path.dirname(folder), { recursive: true });
  const edit = (file, change) =>
    writeFileSync(path.join(folder, file), change(readFileSync(path.join(folder, file), "utf8")));
  if (name === "guarantees")
    for (const side of ["opening", "closing"])
      edit(`${side}/run.yaml`, (text) => text.replace("count: 1024", "count: 16"));
  edit("close.yaml", (text) => (/^disclosures:/m.test(text) ? text : `${text}\ndisclosures: all\n`));
  return path.join(folder, "close.yaml");
}

/** How many costly tasks some work asked for without having required them. */
async function undeclaredIn(work) {
  const run = vi.spyOn(TaskRunner.prototype, "run");
  await work();
  return run.mock.contexts[0].undeclared;
}

test.each(["year-end", "group", "disclosures", "guarantees"])(
  "the %s example requires all that it asks for, in at most one round for each stage",
  async (name) => {
    const { close } = await load(db.session, example(name), "close");
    const solveAll = vi.fn(async (tasks) => new Map([...tasks].map(([key, task]) => [key, solve(task)])));
    const database = await db.session.database();
    const solver = { takes: () => true, solveAll };
    expect(await undeclaredIn(() => perform(db.session, database, close.id, solver))).toBe(0);
    expect(solveAll.mock.calls.length).toBeGreaterThan(0);
    expect(solveAll.mock.calls.length).toBeLessThanOrEqual(3);
  },
  300_000,
);

test.each(Object.entries({ value, sensitivities, newBusiness, traditional }))(
  "%s requires all the scenarios that it asks for",
  async (name, command) => {
    const file = path.join(path.dirname(example("guarantees")), "closing/run.yaml");
    expect(await undeclaredIn(() => command(db.session, file, name === "value" ? undefined : {}))).toBe(0);
  },
  300_000,
);

test("a valuation that was not required is counted, and still answered", async () => {
  const { runner, segments } = await openRun(db.session, runFileOf(accountRun({})));
  const state = await runner.run({ requires: [], apply: () => stateOfPosition(segments[0].position) });
  expect(runner.undeclared).toBeGreaterThan(0);
  expect(state.tvfog.isZero()).toBe(false);
});
