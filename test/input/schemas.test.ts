import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { accountRun } from "../support/accounts.js";
import { tiny } from "../support/closes.js";
import { everything } from "../support/group.js";
import { inRepository } from "../support/paths.js";

const root = inRepository();

const written = [
  ...["examples", "test/cases"].flatMap((folder) =>
    readdirSync(path.join(root, folder), { recursive: true })
      .filter((name) => name.endsWith(".yaml"))
      .map((name) => [path.join(folder, name), readFileSync(path.join(root, folder, name), "utf8")]),
  ),
  ...Object.entries({ ...everything(), ...accountRun() }).filter(([name]) => name.endsWith(".yaml")),
].map(([name, text]) => [name, parse(text, { merge: true })]);

describe.each([
  ["run", "opening.yaml", ["tax_rate", "tax"], ["type: term", "type: trem"]],
  ["close", "close.yaml", ["capital_flows", "flows"], ["amount: -5000", "amount: -5000, timing: late"]],
])("the schema of a %s", (kind, file, wrongKey, wrongChoice) => {
  const published = readFileSync(path.join(root, `schemas/${kind}.schema.json`), "utf8");
  const accepts = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(published));

  test("accepts every example, as an editor reads it", () => {
    const own = written.filter(([, data]) => "economics" in data === (kind === "run"));
    expect(own.length).toBeGreaterThan(4);
    for (const [name, data] of own) expect(accepts(data) || accepts.errors, name).toBe(true);
  });

  test("flags a wrong key and a wrong choice", () => {
    const outcomes = [undefined, wrongKey, wrongChoice].map((edit) =>
      accepts(parse(tiny(edit && { [file]: edit })[file])),
    );
    expect(outcomes).toEqual([true, false, false]);
  });
});
