// One file that takes an auditor from any figure to its steps, policies and source files.
import { longDate } from "../../core/calendar.js";
import { ARITHMETIC_CAVEAT, CHECK_KIND_WORDING, type CheckKind, checksOfKind } from "../../core/checks.js";
import { describeCalculator, versionedName } from "../../core/provenance.js";
import { mainFigure } from "../../movement/figures.js";
import { contribution } from "../../movement/result.js";
import { type TemplateRow, mainColumn, rowIn } from "../../movement/template.js";
import { type Movement, ratesInWords } from "../movement.js";
import { readingFacts, readingHeadline } from "../readings.js";
import { signatureLine, statusLine } from "../status.js";
import { supersessionInFull, supersessionNotice } from "../supersession.js";
import { waterfallChart } from "./charts.js";
import { type Content, type Html, markup } from "./html.js";
import { page } from "./page.js";
import { type SegmentExtras, segmentAnchor, segmentSection, stepAnchor } from "./segment.js";
import { type StepSource, sourcesTable } from "./step.js";
import { amount, table } from "./tables.js";
import { exhibitDetails, figuresTable, lineAnchor, linePanels, templateTable } from "./template.js";

/** What a basis may add to the walkthrough. */
export interface WalkthroughExtras {
  readonly belowTotal?: Content;
  /** What is added to the segment with this place in the result. */
  readonly segment: (index: number) => SegmentExtras;
}

function totalLine({ close, result }: Movement, { id: line, label }: TemplateRow): Content {
  const { template } = result;
  const bySegment = result.segments.map((segment, index) => ({
    label: markup`<a href="#${lineAnchor(segmentAnchor(index), line)}">${segment.name}</a>${segment.converted && markup`, <a href="#${segmentAnchor(index)}-currency">converted${line === rowIn(template, "exchange_variance").within && " with its exchange variance"}</a>`}`,
    figures: contribution(segment)[line]!,
  }));
  const steps = result.segments.flatMap(({ name, currency, steps }, index) =>
    steps.flatMap((step, position) =>
      step.row === line
        ? [
            {
              label: markup`<a href="#${stepAnchor(index, position)}">${name}: ${step.label}</a>`,
              cells: [currency, amount(mainFigure(template, step.figures))],
            },
          ]
        : [],
    ),
  );
  return [
    figuresTable(`By segment, in ${close.currency}`, template, [
      ...bySegment,
      { label, figures: result.total[line]!, isTotal: true },
    ]),
    steps.length > 0 && table("Its steps", ["", "Currency", mainColumn(template).label], steps),
  ];
}

function totalSection(movement: Movement, below: Content): Html {
  const {
    close: { currency },
    result: { template, total },
  } = movement;
  const rates = ratesInWords(movement.close).map(([label, words]) => ({ label, cells: [words] }));
  return markup`<section id="total"><h2>Total</h2>
    <p class="muted on-screen">Choose any figure to open the steps behind it.</p>
    ${templateTable([`Movement in ${currency}`, template.qualifier].filter(Boolean).join(", "), template, total, "total")}${waterfallChart(template, total, currency)}${below}
    ${rates.length > 0 && table("Exchange rates", ["", "Rate"], rates, "text")}
    <div class="on-screen"><h3>Lines by segment</h3>${linePanels(template, total, "total", (line) => totalLine(movement, line))}</div>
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

export function walkthroughHtml(movement: Movement, extras: WalkthroughExtras): string {
  const { close, result, provenance } = movement;
  const subject = `the movement in ${mainColumn(result.template).label}`;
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
    `${isSuperseded ? "SUPERSEDED " : ""}${name}: walkthrough of ${subject}`,
    markup`${banner}<header><h1>Walkthrough of ${subject}</h1>
      <p class="muted">${name} · ${longDate(close.period.from)} to ${longDate(close.period.to)}</p>
      <p class="status ${isSuperseded && result.status === "reconciled" ? "replaced" : result.status}">${statusLine(result)}</p>
      ${result.checks.filter(({ passed }) => !passed).map(({ message }) => markup`<p class="bad">${message}</p>`)}
      <p class="muted">${signatureLine(provenance.signatures)}.${provenance.reason && ` It replaces an earlier one because: ${provenance.reason}`}</p>
      <nav aria-label="Sections"><ul>${links.map(([anchor, label]) => markup`<li><a href="#${anchor}">${label}</a></li>`)}</ul></nav></header>
      <main>${totalSection(movement, extras.belowTotal)}${result.segments.map((_, index) => segmentSection(movement, index, extras.segment(index)))}${result.exhibits.length > 0 && markup`<section id="exhibits"><h2>Beside the movement</h2>${result.exhibits.map(exhibitDetails)}</section>`}${checksSection(movement)}${provenanceSection(movement)}</main>`,
  );
}
