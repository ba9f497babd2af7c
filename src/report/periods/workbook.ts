import type { Worksheet } from "exceljs";
import { longDate } from "../../core/calendar.js";
import type { Decimal } from "../../core/money.js";
import { versionedName } from "../../core/provenance.js";
import { entry, groupBy } from "../../core/records.js";
import { VERSION } from "../../core/version.js";
import { segmentsOf } from "../../movement/close.js";
import { type RowFigures, balanceOf, mainFigure } from "../../movement/figures.js";
import { BREAK_WORDING, type Reconciliation } from "../../movement/periods/breaks.js";
import type { ClosedPeriod } from "../../movement/periods/closed-period.js";
import type { Series } from "../../movement/periods/series.js";
import { mainColumn } from "../../movement/template.js";
import { amountCell, right } from "../excel/cells.js";
import { type PlacedChart, emptyWorkbook, finishPackage } from "../excel/package.js";
import { SheetNames } from "../excel/sheet-names.js";
import { Sheet, type SheetHeader } from "../excel/sheet.js";
import { capitalised } from "../status.js";
import { type UnitName, unitFor } from "../units.js";
import { chainLine } from "./json.js";
import { type Subject, writePeriodsSheet } from "./periods-sheet.js";
import { writeTrendSheet } from "./trend-sheet.js";

const closingValue = ({ result: { template, total } }: ClosedPeriod): Decimal =>
  mainFigure(template, balanceOf(template, total, "closing"));

/** What all the closes measure: "MCEV", or "value" where they are on several bases. */
function measureOf({ series }: Reconciliation): string {
  const labels = new Set(series.map(({ template }) => mainColumn(template).label));
  return labels.size === 1 ? [...labels][0]! : "value";
}

function sheetHeaderOf({ periods, breaks }: Reconciliation): SheetHeader {
  const open = breaks.filter(({ accepted }) => !accepted).length;
  const dates = periods.flatMap(({ close }) => [close.period.from, close.period.to]).sort();
  return {
    subject: dates.length ? [`${longDate(dates[0]!)} to ${longDate(dates.at(-1)!)}`] : [],
    status: open ? "failed" : "reconciled",
    verdict: chainLine(periods.length, open, breaks.length - open),
    footer: `mcev ${VERSION}`,
  };
}

function writeChainSheet(worksheet: Worksheet, header: SheetHeader, reconciliation: Reconciliation): void {
  const { breaks, periods, series } = reconciliation;
  const mainOf = (figures: RowFigures): Decimal | undefined =>
    series.map(({ template }) => mainFigure(template, figures)).find(Boolean);
  const sheet = new Sheet(worksheet, header, {
    title: "The chain of periods",
    widths: [13, 12, 24, 16, 18, 5, 80],
    headings: ["Id", "Date", "What", "Segment", right(`Difference in ${measureOf(reconciliation)}`), "", ""],
    orientation: "landscape",
  });
  for (const [title, isAccepted] of [
    ["Breaks", false],
    ["Restatements", true],
  ] as const) {
    const listed = breaks.filter(({ accepted }) => Boolean(accepted) === isAccepted);
    sheet.section(listed.length ? title : `No ${title.toLowerCase()}`);
    for (const { id, date, kind, segment, difference, currency, message, accepted } of listed) {
      const text = accepted
        ? `${message}.\nAccepted by ${accepted.person} at ${accepted.at}: ${accepted.reason}`
        : message;
      sheet.add(
        [
          id,
          date,
          BREAK_WORDING[kind],
          segment,
          difference && amountCell(mainOf(difference)!, "cents"),
          currency,
          text,
        ],
        "ruled",
      );
    }
  }
  sheet.section(`Closes, each with its closing ${measureOf(reconciliation)} and its hash`);
  for (const period of periods) {
    const { close, result, hash } = period;
    const status = result.status.replace("_", " ");
    const closing = amountCell(closingValue(period), "cents");
    sheet.add(
      [
        close.period.from,
        close.period.to,
        versionedName(period),
        status,
        closing,
        close.currency,
        { value: hash, look: "note" },
      ],
      "ruled",
    );
  }
}

/** A sheet for each segment is worth having only where the total is not that segment. */
function segmentSubjects({ periods, others, currency, template }: Series): Subject[] {
  const segments = new Map(
    [...periods, ...others].flatMap(({ close }) =>
      segmentsOf(close).map((one) => [`${one.currency} ${one.name}`, one] as const),
    ),
  );
  if (segments.size === 1 && [...segments.values()][0]!.currency === currency) return [];
  const byName = new Map(
    [...periods, ...others].map((period) => [period, groupBy(period.result.segments, ({ name }) => name)]),
  );
  return [...segments.values()].map(({ name, currency }) => ({
    title: `Movement in ${mainColumn(template).label} by period: ${name}`,
    currency,
    segment: name,
    linesIn: (period) =>
      entry(byName, period)
        .get(name)
        ?.find((one) => one.currency === currency)?.lines,
  }));
}

export async function periodsWorkbook(reconciliation: Reconciliation, units?: UnitName): Promise<Uint8Array> {
  const header = sheetHeaderOf(reconciliation);
  const workbook = emptyWorkbook(
    `${capitalised(measureOf(reconciliation))} across periods`,
    reconciliation.periods.at(-1)?.close.period.to ?? "2000-01-01",
  );
  const names = new SheetNames(["Chain"]);
  const add = (name: string): Worksheet => workbook.addWorksheet(names.take(name));

  const charts = reconciliation.series.map((series): PlacedChart => {
    const unit =
      units ?? unitFor(Math.max(...series.periods.map((period) => closingValue(period).abs().toNumber())));
    const own = { ...header, qualifier: series.template.qualifier };
    const write = (name: string, subject: Subject): ReturnType<typeof writePeriodsSheet> =>
      writePeriodsSheet(add(name), own, unit, { series, subject, reconciliation });
    const closingCell = write("Periods", {
      title: `Movement in ${mainColumn(series.template).label} by period`,
      currency: series.currency,
      linesIn: ({ result }) => result.total,
    });
    const chart = writeTrendSheet(add("Trends"), own, unit, series, closingCell);
    for (const subject of segmentSubjects(series)) write(subject.segment!, subject);
    return chart;
  });
  writeChainSheet(workbook.addWorksheet("Chain"), header, reconciliation);
  return finishPackage(workbook, charts);
}
