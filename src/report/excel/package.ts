// The last step for every workbook: adds the charts to what exceljs wrote, holds the whole to Excel's limits, and zips
// it so that its bytes repeat.
import ExcelJS from "exceljs";
import { strToU8, zipSync } from "fflate";
import type { IsoDate } from "../../core/calendar.js";
import { type Chart, SCHEMAS, XML_DECLARATION, chartXml, escapeXml } from "./chart-xml.js";
import { EXCEL, checkLimit, checkSheets } from "./limits.js";
import { type Parts, partsOf } from "./parts.js";

export interface PlacedChart {
  readonly sheetId: number;
  /** The cells that the chart covers, with rows and columns counted from 0. */
  readonly area: { readonly top: number; readonly bottom: number; readonly right: number };
  readonly chart: Chart;
}

const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;

function relationship(type: string, target: string): string {
  const only = `<Relationship Id="rId1" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`;
  return `${XML_DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${only}</Relationships>`;
}

function drawingXml({ area, chart }: PlacedChart): string {
  const corner = (name: string, column: number, row: number): string =>
    `<xdr:${name}><xdr:col>${column}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>${row}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:${name}>`;
  const drawingml = `${SCHEMAS}/drawingml/2006`;
  return (
    `${XML_DECLARATION}<xdr:wsDr xmlns:xdr="${drawingml}/spreadsheetDrawing" xmlns:a="${drawingml}/main">` +
    `<xdr:twoCellAnchor>${corner("from", 0, area.top)}${corner("to", area.right, area.bottom)}<xdr:graphicFrame macro="">` +
    `<xdr:nvGraphicFramePr><xdr:cNvPr id="2" name="Chart" descr="${escapeXml(chart.title)}"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>` +
    `<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm><a:graphic><a:graphicData uri="${drawingml}/chart">` +
    `<c:chart xmlns:c="${drawingml}/chart" xmlns:r="${RELATIONSHIPS}" r:id="rId1"/></a:graphicData></a:graphic>` +
    `</xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor></xdr:wsDr>`
  );
}

/** A workbook is dated by its period and not by the clock, so that the same close gives the same bytes. */
export function emptyWorkbook(title: string, date: IsoDate): ExcelJS.Workbook {
  const workbook = new ExcelJS.Workbook();
  workbook.title = title;
  workbook.creator = workbook.lastModifiedBy = "mcev";
  workbook.created = workbook.modified = new Date(`${date}T00:00:00Z`);
  // Every sheet's view refers to the workbook's, whose size is in twentieths of a point.
  workbook.views = [
    { x: 0, y: 0, width: 28_800, height: 16_000, firstSheet: 0, activeTab: 0, visibility: "visible" },
  ];
  return workbook;
}

function addCharts(parts: Parts, charts: readonly PlacedChart[]): void {
  const append = (name: string, closingTag: string, xml: string): void => {
    parts.set(
      name,
      parts.get(name)!.replace(closingTag, () => xml + closingTag),
    );
  };
  const overrides: string[] = [];
  const add = (name: string, xml: string, type?: string): void => {
    if (parts.has(name)) throw new Error(`the workbook already has ${name}`);
    parts.set(name, xml);
    const contentType = `application/vnd.openxmlformats-officedocument.${type}+xml`;
    if (type) overrides.push(`<Override PartName="/${name}" ContentType="${contentType}"/>`);
  };

  for (const placed of charts) {
    const id = placed.sheetId;
    add(`xl/charts/chart${id}.xml`, chartXml(placed.chart), "drawingml.chart");
    add(`xl/drawings/drawing${id}.xml`, drawingXml(placed), "drawing");
    add(`xl/drawings/_rels/drawing${id}.xml.rels`, relationship("chart", `../charts/chart${id}.xml`));
    add(`xl/worksheets/_rels/sheet${id}.xml.rels`, relationship("drawing", `../drawings/drawing${id}.xml`));
    append(`xl/worksheets/sheet${id}.xml`, "</worksheet>", '<drawing r:id="rId1"/>');
  }
  append("[Content_Types].xml", "</Types>", overrides.join(""));
}

/** Each sheet may have one chart. A workbook that Excel could not hold throws an ExcelLimitError. */
export async function finishPackage(
  workbook: ExcelJS.Workbook,
  charts: readonly PlacedChart[],
): Promise<Uint8Array> {
  checkSheets(workbook);
  const parts = await partsOf(workbook);
  addCharts(parts, charts);
  checkLimit("its zip", parts.size, "files", EXCEL.parts);

  const files = [...parts.keys()].sort().map((name) => [name, strToU8(parts.get(name)!)] as const);
  // A zip holds local times, so a local date gives the same bytes in every time zone.
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1, 12) });
}
