import { existsSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { append, edited, runFiles } from "../support/closes.js";
import { useDatabase } from "../support/database.js";
import { everything } from "../support/group.js";

const db = useDatabase();
const CHROMIUM = process.env.CHROMIUM ?? "/usr/bin/chromium";
const ODD = "<img src=x onerror=alert(1)></script>&amp;";

let movement, file;
beforeAll(async () => {
  const files = edited(everything(), {
    "closing.yaml": [
      ["{table: q.csv}", "{table: q.csv, factor: 0.9}"],
      ["0.05]", "0.07]"],
    ],
    "2026.csv": ["N1", ODD],
    "close.yaml": (text) =>
      append(`review: {variance: 1}\n`)(
        text.replace("Reduced cover.", `'${ODD}'`).replace("  uk:", `  '"${ODD}':`),
      ),
  });
  const rendered = await runFiles(db.session, files);
  [movement, file] = [rendered.movement, rendered.files.walkthrough];
});

test("every link leads to something in the file, and no id is used twice", () => {
  const page = readFileSync(file, "utf8");
  const ids = [...page.matchAll(/ id="([^"]*)"/g)].map(([, id]) => `#${id}`);
  const links = [...page.matchAll(/ (?:href|src)="([^"]*)"/g)].map(([, link]) => link);
  expect([links.length > 300, new Set(ids).size]).toEqual([true, ids.length]);
  expect(links.filter((link) => !ids.includes(link))).toEqual([]);
});

describe.runIf(process.env.MCEV_REQUIRE_CHROMIUM || existsSync(CHROMIUM))("in Chromium", () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: CHROMIUM });
  });
  afterAll(() => browser.close());

  async function opened(options) {
    const page = await (await browser.newContext({ offline: true, ...options })).newPage();
    const events = [];
    for (const event of ["console", "pageerror", "dialog"])
      page.on(event, (what) => events.push(`${event}: ${what.text?.() ?? what}`));
    page.on("request", (request) => request.isNavigationRequest() || events.push(request.url()));
    await page.goto(pathToFileURL(file).href);
    return { page, events };
  }
  const row = (scope, label) =>
    scope.locator("tr", { has: scope.page().getByRole("rowheader", { name: label, exact: true }) }).first();
  const numbers = async (cells) =>
    (await cells.allInnerTexts()).map((text) =>
      (text === "–" ? 0 : Number(text.replace("(", "-").replace(/[,)]/g, ""))).toFixed(2),
    );
  const focused = (page) => page.evaluate("document.activeElement.parentElement.id");

  test("it loads nothing, and the users' text stays text", async () => {
    const { page, events } = await opened();
    expect(await page.locator("img").count()).toBe(0);
    expect(await page.locator("h2").allTextContents()).toContain(`"${ODD}`);
    expect(await page.locator("blockquote").textContent()).toBe(`Commentary. ${ODD}`);
    expect(await page.locator("th", { hasText: ODD }).count()).toBeGreaterThan(1);
    expect(events).toEqual([]);
  });

  test("a cell of the total opens its steps, and a step shows all that stands behind it", async () => {
    const { page } = await opened();
    const line = row(page.locator("#total .template"), "Assumption changes");
    const { fs, rc, vif, mcev } = movement.total.lines.assumption_changes;
    expect(await numbers(line.locator("td"))).toEqual([fs, rc, vif, mcev]);
    await line.locator("td").nth(2).click();
    await page.getByRole("link", { name: "life: Mortality assumptions" }).click();

    const step = page.locator("details.step[open]");
    const json = movement.segments.life.steps.find(({ id }) => id === "mortality_basis");
    await step.getByText("valued again with the closing mortality").waitFor();
    expect(
      await row(step, "life: TERM, term: Mortality, share of table").locator("td").allInnerTexts(),
    ).toEqual(["100%", "90%"]);
    const [before, change, after] = await numbers(row(step, "VIF").locator("td"));
    expect([change, (Number(before) + Number(change)).toFixed(2)]).toEqual([json.vif, after]);
    expect(await numbers(step.getByRole("group", { name: /all orders/ }).locator("td"))).toEqual([
      json.mcev,
      json.shapley.mcev,
      json.shapley_range.min,
      json.shapley_range.max,
    ]);
    expect(
      await step.getByRole("group", { name: "The leading policies" }).getByRole("rowheader").allInnerTexts(),
    ).toEqual(["A1", "A2", "Other policies, and rounding", "Cash", "This step"]);
    expect(await step.innerText()).toContain(
      movement.provenance.closing.sources.find(({ path }) => path === "q.csv").sha256,
    );
  });

  test("the last step ends on the closing value", async () => {
    const { page } = await opened();
    const last = page.locator(`#segment-1-step-${movement.segments.life.steps.length}`);
    await page.goto(`${pathToFileURL(file).href}#${await last.getAttribute("id")}`);
    await last.getByRole("table").first().waitFor();
    expect(
      (await numbers(row(last.getByRole("group", { name: /before and after/ }), "MCEV").locator("td")))[2],
    ).toBe(movement.segments.life.lines.closing.mcev);
  });

  test("it charts actual against expected, and the run-off", async () => {
    const { page } = await opened();
    expect(await page.locator("#segment-1 figcaption").allInnerTexts()).toEqual(
      [
        /^From opening to closing/,
        /^Deaths: 1\d\d% of expected/,
        /^Lapses: \d+% of expected/,
        /^Expenses, EUR: \d+%/,
        /^Run-off/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    // 26,000 of profit and 7,000 of capital, at no interest.
    expect(await page.locator("#segment-2 figure").last().locator("span").allInnerTexts()).toEqual([
      "Year 1",
      "33,000",
    ]);
  });

  test("the keyboard alone reaches a step", async () => {
    const { page } = await opened();
    const tabTo = async (text) => {
      for (
        let presses = 0;
        presses < 60 && (await page.evaluate("document.activeElement.textContent")) !== text;
        presses++
      )
        await page.keyboard.press("Tab");
      await page.keyboard.press("Enter");
    };
    await tabTo("Experience variances");
    await expect.poll(() => focused(page)).toBe("total-experience");
    await tabTo("life: Expense experience");
    await expect.poll(() => focused(page)).toMatch(/^segment-1-step/);
    expect(await page.locator("details.step[open]").innerText()).toContain("as expected less as booked");
  });

  test("on a narrow screen the page does not scroll sideways, and the template shows its MCEV", async () => {
    const { page } = await opened({ viewport: { width: 340, height: 700 } });
    await page.evaluate("for (const panel of document.querySelectorAll('details')) panel.open = true");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(340);
    const { x, width } = await row(page.locator("#total .template"), "Closing MCEV")
      .locator("td")
      .last()
      .boundingBox();
    expect(x + width).toBeLessThanOrEqual(340);
  });

  test("on paper every step is open, and no table is cut off", async () => {
    const { page } = await opened({ viewport: { width: 700, height: 1000 } });
    await page.emulateMedia({ media: "print" });
    await page.evaluate("dispatchEvent(new Event('beforeprint'))");
    expect(await page.locator("details:not([open])").count()).toBe(0);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(700);
    await page.evaluate("dispatchEvent(new Event('afterprint'))");
    expect(await page.locator("details[open]").count()).toBe(0);
  });

  test("without scripts the panels still open", async () => {
    const { page } = await opened({ javaScriptEnabled: false });
    await page.locator("#total-economic > summary").click();
    expect(
      await page.getByRole("link", { name: "life: Investment return against expected" }).isVisible(),
    ).toBe(true);
  });
});
