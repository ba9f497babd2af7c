// One file that takes an auditor from any figure to its steps, policies and source files.
import { longDate } from "../../core/calendar.js";
import {
  ARITHMETIC_CAVEAT,
  CHECK_KIND_WORDING,
  type CheckKind,
  checksOfKind,
} from "../../movement/check-kinds.js";
import {
  GROUP_LINES,
  GROUP_LINE_WORDING,
  GROUP_SUBTOTALS,
  type GroupMovement,
} from "../../movement/group.js";
import { describeCalculator, versionedName } from "../../core/provenance.js";
import { LINE_WORDING, type LineId } from "../../movement/template.js";
import { compareAssumptions } from "../../bases/mcev/report/assumptions.js";
import { contribution } from "../../movement/lines.js";
import type { Movement } from "../movement.js";
import { ratesInWords } from "../rates.js";
import { readingFacts, readingHeadline } from "../readings.js";
import { signatureLine, statusLine } from "../status.js";
import type { StepSource } from "../../bases/mcev/report/step-facts.js";
import { supersessionInFull, supersessionNotice } from "../supersession.js";
import { waterfallChart } from "./charts.js";
import { exhibitsSection } from "./exhibits.js";
import { type Content, type Html, markup } from "./html.js";
import { page } from "./page.js";
import { segmentAnchor, segmentSection, stepAnchor } from "./segment.js";
import { sourcesTable } from "../../bases/mcev/report/walkthrough/step.js";
import { amount, table } from "./tables.js";
import { figuresTable, lineAnchor, linePanels, templateTable } from "./template.js";

function totalLine({ close, result }: Movement, line: LineId): Content {
  const bySegment = result.segments.map((segment, index) => ({
    label: markup`<a href="#${lineAnchor(segmentAnchor(index), line)}">${segment.name}</a>${segment.converted && markup`, <a href="#${segmentAnchor(index)}-currency">converted${line === "closing_adjustments" && " with its exchange variance"}</a>`}`,
    figures: contribution(segment)[line],
  }));
  const steps = result.segments.flatMap(({ name, currency, steps }, index) =>
    steps.flatMap((step, position) =>
      step.row === line
        ? [
            {
              label: markup`<a href="#${stepAnchor(index, position)}">${name}: ${step.label}</a>`,
              cells: [currency, amount(step.figures.mcev)],
            },
          ]
        : [],
    ),
  );
  return [
    figuresTable(`By segment, in ${close.currency}`, [
      ...bySegment,
      { label: LINE_WORDING[line], figures: result.total[line], isTotal: true },
    ]),
    steps.length > 0 && table("Its steps", ["", "Currency", "MCEV"], steps),
  ];
}

function groupTable({ covered, businesses, total }: GroupMovement, currency: string): Html {
  const columns = [covered, ...businesses, total];
  const rows = GROUP_LINES.map((line) => ({
    label: GROUP_LINE_WORDING[line],
    cells: columns.map(({ lines }) => amount(lines[line])),
    isTotal: line === "opening" || line in GROUP_SUBTOTALS,
  }));
  const exchange = {
    label: "Foreign exchange variance, within the closing adjustments",
    cells: columns.map(({ exchangeVariance }) => amount(exchangeVariance)),
  };
  return table(
    `Group MCEV in ${currency}, with non-covered business at IFRS net assets`,
    ["", "Covered", ...businesses.map(({ name }) => name), "Group"],
    [...rows, exchange],
  );
}

function totalSection(movement: Movement): Html {
  const {
    close: { currency },
    result: { total, group },
  } = movement;
  const rates = ratesInWords(movement.close).map(([label, words]) => ({ label, cells: [words] }));
  return markup`<section id="total"><h2>Total</h2>
    <p class="muted on-screen">Choose any figure to open the steps behind it.</p>
    ${templateTable(`Movement in ${currency}, net of tax`, total, "total")}${waterfallChart(total, currency)}${group && groupTable(group, currency)}
    ${rates.length > 0 && table("Exchange rates", ["", "Rate"], rates, "text")}
    <div class="on-screen"><h3>Lines by segment</h3>${linePanels(total, "total", (line) => totalLine(movement, line))}</div>
    </section>`;
}

function checksSection({ result: { checks, warnings } }: Movement): Html {
  const headings = ["Outcome", "Id", "Finding"];
  const ofKind = (kind: CheckKind): Content => {
    const rows = checksOfKind(checks, kind).map(({ passed, id, message }) => ({
      label: passed ? "Passed" : markup`<span class="bad">Not passed</span>`,
      cells: [id, message],
    }));
    const caveat = kind === "arithmetic" && markup`<p class="muted">${ARITHMETIC_CAVEAT}</p>`;
    return rows.length > 0 && [table(CHECK_KIND_WORDING[kind], headings, rows, "text"), caveat];
  };
  const warned = warnings.map(({ id, message }) => ({ label: "Warning", cells: [id, message] }));
  return markup`<section id="checks"><h2>Checks</h2>${ofKind("data")}${warned.length > 0 && table("Warnings", headings, warned, "text")}${ofKind("arithmetic")}</section>`;
}

function provenanceSection({ provenance }: Movement): Html {
  const { close, opening, closing, resultHash } = provenance;
  const origins = [
    ["close", close],
    ["opening run", opening],
    ["closing run", closing],
  ] as const;
  const hashes = [
    { label: `The result, by ${describeCalculator(provenance)}`, hash: resultHash },
    ...origins.flatMap(([of, origin]) =>
      origin ? [{ label: `The ${of}, ${versionedName(origin)}`, hash: origin.hash }] : [],
    ),
  ];
  const sources = origins.flatMap(
    ([of, origin]) => origin?.sources.map((source): StepSource => ({ ...source, of })) ?? [],
  );
  const read = [
    ...origins.map(([of, origin]) => ({ of, tables: origin?.tables ?? [] })),
    ...(provenance.reloaded ?? []).map(({ of, tables }) => ({
      of: `${of}, read again for this report`,
      tables,
    })),
  ].flatMap(({ of, tables }) =>
    tables.map((one) => ({
      label: readingHeadline(one),
      cells: [of, markup`${readingFacts(one).map(([label, text]) => markup`<div>${label}: ${text}</div>`)}`],
    })),
  );
  return markup`<section id="provenance"><h2>Provenance</h2>
    <p><code>mcev verify</code> checks these hashes against the database or a pack, and re-performs the close.</p>
    ${supersessionInFull(provenance).map((line) => markup`<p>${line}</p>`)}
    ${table(
      "Stored content",
      ["", "SHA-256"],
      hashes.map(({ label, hash }) => ({ label, cells: [markup`<code>${hash}</code>`] })),
      "text",
    )}
    ${sourcesTable("The files from which each was first stored", sources)}
    ${read.length > 0 && table("What was read from them", ["Table", "Of the", "How it was read"], read, "text")}
    </section>`;
}

export function walkthroughHtml(movement: Movement): string {
  const { close, runs, result, provenance } = movement;
  const assumptions = runs ? compareAssumptions(runs.opening, runs.closing) : [];
  const name = versionedName(provenance.close);
  const links = [
    ["total", "Total"],
    ...result.segments.map((segment, index) => [segmentAnchor(index), segment.name]),
    ...(result.exhibits.length ? [["exhibits", "Beside the movement"]] : []),
    ["checks", "Checks"],
    ["provenance", "Provenance"],
  ];
  const notice = supersessionNotice(provenance);
  const isSuperseded = notice?.level === "superseded";
  const banner =
    notice &&
    markup`<aside class="notice ${notice.level}"><div>${notice.lines.map((line) => markup`<p>${line}</p>`)}</div></aside>`;
  return page(
    `${isSuperseded ? "SUPERSEDED " : ""}${name}: walkthrough of the movement in MCEV`,
    markup`${banner}<header><h1>Walkthrough of the movement in MCEV</h1>
      <p class="muted">${name} · ${longDate(close.period.from)} to ${longDate(close.period.to)}</p>
      <p class="status ${isSuperseded && result.status === "reconciled" ? "replaced" : result.status}">${statusLine(result)}</p>
      ${result.checks.filter(({ passed }) => !passed).map(({ message }) => markup`<p class="bad">${message}</p>`)}
      <p class="muted">${signatureLine(provenance.signatures)}.${provenance.reason && ` It replaces an earlier one because: ${provenance.reason}`}</p>
      <nav aria-label="Sections"><ul>${links.map(([anchor, label]) => markup`<li><a href="#${anchor}">${label}</a></li>`)}</ul></nav></header>
      <main>${totalSection(movement)}${result.segments.map((_, index) => segmentSection(movement, index, assumptions))}${exhibitsSection(result.exhibits)}${checksSection(movement)}${provenanceSection(movement)}</main>`,
  );
}
