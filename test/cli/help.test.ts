import { expect, test } from "vitest";
import { EXAMPLES } from "../../src/cli/examples.js";
import { mcev } from "../support/command.js";

test.each(Object.keys(EXAMPLES))("%s --help has examples, which use only its own options", async (name) => {
  const { code, stdout } = await mcev([...name.split(" "), "--help"]);
  const [usage, examples] = stdout.split("Examples:");
  const unknown = (examples.match(/--[\w-]+/g) ?? []).filter((flag) => !usage.includes(`  ${flag} `));
  expect([code, examples.includes(`mcev ${name}`), unknown]).toEqual([0, true, []]);
});
