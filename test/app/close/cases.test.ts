import { readFileSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { run, sensitivities, value } from "../../../src/index.js";
import { scratchFolder } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { inRepository } from "../../support/paths.js";

const db = useDatabase();
const cases = inRepository("test/cases/");
const names = readdirSync(cases).filter((name) => !["tables", "disclosures", "README.md"].includes(name));

function expectToTie(actual, expected, at) {
  if (typeof expected === "object") {
    if (Array.isArray(expected)) expect(actual, at).toHaveLength(expected.length);
    for (const key of Object.keys(expected)) expectToTie(actual[key], expected[key], `${at}.${key}`);
  } else if (/^-?\d+\.\d\d$/.test(expected)) {
    expect(actual, at).toMatch(/^-?\d+\.\d\d$/);
    expect(Math.abs(actual - expected), `${at}: ${actual} against ${expected}`).toBeLessThanOrEqual(0.25);
  } else expect(actual, at).toBe(expected);
}

/** The answers list neither a reported table's own rows, nor the nil step of a segment that joins or leaves. */
function withAnsweredSteps(movement) {
  const answered = ({ kind, steps }) => {
    if (kind === "reported") return steps.slice(-1);
    return ["acquired", "divested"].includes(steps[0].id) ? steps.slice(0, 1) : steps;
  };
  const segments = Object.entries(movement.segments).map(([name, segment]) => [
    name,
    { ...segment, steps: answered(segment) },
  ]);
  return { ...movement, segments: Object.fromEntries(segments) };
}

test.each(names)("%s ties to its independent answer", async (name) => {
  const { movement, files } = await run(`${cases}${name}/close.yaml`, {
    database: db.session,
    out: scratchFolder(),
  });
  expectToTie(
    withAnsweredSteps(movement),
    JSON.parse(readFileSync(`${cases}${name}/expected.json`, "utf8")),
    name,
  );
  expect(JSON.parse(readFileSync(files.json, "utf8"))).toEqual(movement);
});

test.each([
  ["sensitivities", sensitivities, {}],
  ["traditional", value, { basis: "traditional" }],
])("%s tie to their independent answer", async (name, job, settings) => {
  const found = await job(`${cases}disclosures/run.yaml`, { database: db.session, ...settings });
  expectToTie(found, JSON.parse(readFileSync(`${cases}disclosures/expected-${name}.json`, "utf8")), name);
});
