import { existsSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, manualPages, read } from "../../scripts/docs/files.js";
import { generate } from "../../scripts/docs/generate.js";
import { descriptionFaults, readDescriptions } from "../../scripts/docs/keys.js";
import { anchorOf } from "../../scripts/docs/markdown.js";

const prose = (page: string): string => read(page).replace(/^```[^]*?^```$/gm, "");

const anchorsIn = (page: string): string[] =>
  [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => anchorOf(heading));

const linksIn = (page: string): string[] =>
  [...prose(page).matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => link).filter((link) => !/^\w+:/.test(link));

function resolves(page: string, link: string): boolean {
  const [file, anchor] = link.split("#");
  const target = file ? path.join(path.dirname(page), file) : page;
  return existsSync(path.join(ROOT, target)) && (!anchor || anchorsIn(target).includes(anchor));
}

test("the generated pages and schemas are current. npm run docs renews them", async () => {
  const stale = [...(await generate())].filter(([file, text]) => text !== read(file));
  expect(stale.map(([file]) => file)).toEqual([]);
});

test("every key has a description, and every description has a key", () => {
  expect(descriptionFaults(readDescriptions())).toEqual([]);
});

test("a description under the wrong name is reported both ways", () => {
  const descriptions = readDescriptions();
  const { sheet, ...others } = descriptions.table;
  expect(descriptionFaults({ ...descriptions, table: { ...others, tab: sheet } })).toEqual([
    "table.sheet has no description",
    "table.tab is described, but is not a key",
  ]);
});

test("every relative link and anchor in the manual resolves", () => {
  const broken = manualPages().flatMap((page) =>
    linksIn(page)
      .filter((link) => !resolves(page, link))
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the README links to every page", () => {
  const linked = linksIn("README.md");
  expect(manualPages().filter((page) => page !== "README.md" && !linked.includes(page))).toEqual([]);
});
