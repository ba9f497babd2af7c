// The last step: adds the charts to the zip that exceljs wrote, and packs it again so that its bytes repeat.
import ExcelJS from "exceljs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import type { IsoDate } from "../../model/calendar.js";
import { type Chart, SCHEMAS, XML_DECLARATION, chartXml, escapeXml } from "./chart-xml.js";

export interface PlacedChart {
  readonly sheetId: number;
  /** With rows and columns counted from 0. */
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

/** Dated by what it shows and not by the clock, so that its bytes repeat. */
export function emptyWorkbook(title: string, date: IsoDate): ExcelJS.Workbook {
  const workbook = new ExcelJS.Workbook();
  workbook.title = title;
  workbook.creator = workbook.lastModifiedBy = "mcev";
  workbook.created = workbook.modified = new Date(`${date}T00:00:00Z`);
  return workbook;
}

/** At most one chart for each sheet. */
export async function finishPackage(
  workbook: ExcelJS.Workbook,
  charts: readonly PlacedChart[],
): Promise<Uint8Array> {
  const parts = unzipSync(new Uint8Array(await workbook.xlsx.writeBuffer()));
  const append = (name: string, closingTag: string, xml: string): void => {
    parts[name] = strToU8(strFromU8(parts[name]!).replace(closingTag, () => xml + closingTag));
  };
  const add = (name: string, xml: string, type?: string): void => {
    if (name in parts) throw new Error(`the workbook already has ${name}`);
    parts[name] = strToU8(xml);
    const contentType = `application/vnd.openxmlformats-officedocument.${type}+xml`;
    if (type)
      append(
        "[Content_Types].xml",
        "</Types>",
        `<Override PartName="/${name}" ContentType="${contentType}"/>`,
      );
  };

  for (const placed of charts) {
    const id = placed.sheetId;
    add(`xl/charts/chart${id}.xml`, chartXml(placed.chart), "drawingml.chart");
    add(`xl/drawings/drawing${id}.xml`, drawingXml(placed), "drawing");
    add(`xl/drawings/_rels/drawing${id}.xml.rels`, relationship("chart", `../charts/chart${id}.xml`));
    add(`xl/worksheets/_rels/sheet${id}.xml.rels`, relationship("drawing", `../drawings/drawing${id}.xml`));
    append(`xl/worksheets/sheet${id}.xml`, "</worksheet>", '<drawing r:id="rId1"/>');
  }

  const files = Object.entries(parts).filter(([name]) => !name.endsWith("/"));
  // A zip holds local times, so a local date gives the same bytes in every time zone.
  return zipSync(Object.fromEntries(files.sort(([a], [b]) => (a < b ? -1 : 1))), {
    mtime: new Date(2000, 0, 1, 12),
  });
}
