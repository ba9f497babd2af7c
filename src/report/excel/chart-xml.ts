// exceljs cannot write charts, so this is DrawingML by hand. Excel refuses elements that are out of the
// schema's order, where LibreOffice does not: keep the order as it is.
import { COLOURS, FONT } from "./styles.js";
import { NOT_IN_XML, asText } from "./text.js";

/** A range of cells with their values, so that a previewer can draw the chart without calculating. */
export interface Data {
  readonly range: string;
  readonly cached: readonly string[];
}

export interface Series {
  readonly name: Data | string;
  readonly values: Data;
  readonly colour?: string | null | undefined;
}

export interface Chart {
  readonly title: string;
  readonly format: string;
  /** Where the value axis starts, if not at zero. */
  readonly floor?: number | undefined;
  readonly categories: Data;
  /** The series that are drawn as columns, one on another. */
  readonly stacked: readonly Series[];
  /** An invisible line along the columns' tops, which carries the labels. */
  readonly labelled?: { readonly heights: Series; readonly labels: Data };
  readonly lines?: readonly Series[];
  /** Bars that run sideways from one axis, over one another and not end to end. */
  readonly isTornado?: boolean;
  readonly hasLegend?: boolean;
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SCHEMAS = "http://schemas.openxmlformats.org";
const C15 = 'xmlns:c15="http://schemas.microsoft.com/office/drawing/2012/chart"';

export function escapeXml(text: string): string {
  return text
    .replace(NOT_IN_XML, "\uFFFD")
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replaceAll('"', "&quot;");
}

const set = (settings: Readonly<Record<string, string | number>>): string =>
  Object.entries(settings)
    .map(([name, value]) => `<c:${name} val="${value}"/>`)
    .join("");

const points = ({ cached }: Data): string =>
  set({ ptCount: cached.length }) +
  cached.map((value, index) => `<c:pt idx="${index}"><c:v>${escapeXml(asText(value))}</c:v></c:pt>`).join("");

const texts = (data: Data): string =>
  `<c:strRef><c:f>${escapeXml(data.range)}</c:f><c:strCache>${points(data)}</c:strCache></c:strRef>`;

const numbers = (data: Data): string =>
  `<c:numRef><c:f>${escapeXml(data.range)}</c:f><c:numCache><c:formatCode>General</c:formatCode>${points(data)}</c:numCache></c:numRef>`;

const solid = (rgb: string): string => `<a:solidFill><a:srgbClr val="${rgb}"/></a:solidFill>`;
const NO_LINE = "<a:ln><a:noFill/></a:ln>";
const stroke = (rgb: string): string => `<c:spPr><a:ln w="6350">${solid(rgb)}</a:ln></c:spPr>`;

const font = (element: string, size: number, bold: boolean, rgb: string): string =>
  `<a:${element} sz="${100 * size}" b="${Number(bold)}">${solid(rgb)}<a:latin typeface="${FONT}"/></a:${element}>`;

const textStyle = (size: number, bold: boolean, rgb: string): string =>
  `<c:txPr><a:bodyPr rot="0" vert="horz"/><a:lstStyle/><a:p><a:pPr>${font("defRPr", size, bold, rgb)}</a:pPr><a:endParaRPr lang="en-US"/></a:p></c:txPr>`;

function seriesXml(
  index: number,
  series: Series,
  categories: Data,
  middle: string,
  end: string = "",
): string {
  return (
    `<c:ser>${set({ idx: index, order: index })}<c:tx>${typeof series.name === "string" ? `<c:v>${escapeXml(series.name)}</c:v>` : texts(series.name)}</c:tx>${middle}` +
    `<c:cat>${texts(categories)}</c:cat><c:val>${numbers(series.values)}</c:val>${end}</c:ser>`
  );
}

const AXES = set({ axId: 1 }) + set({ axId: 2 });

function columns({ stacked, categories, isTornado }: Chart): string {
  if (!stacked.length) return "";
  const series = stacked.map((one, index) => {
    const shape = `<c:spPr>${one.colour ? solid(one.colour) : "<a:noFill/>"}${NO_LINE}</c:spPr>`;
    return seriesXml(index, one, categories, shape + set({ invertIfNegative: 0 }));
  });
  const start = set({
    barDir: isTornado ? "bar" : "col",
    grouping: isTornado ? "clustered" : "stacked",
    varyColors: 0,
  });
  return `<c:barChart>${start}${series.join("")}${set({ gapWidth: 45, overlap: 100 })}${AXES}</c:barChart>`;
}

function drawnLines({ lines, categories }: Chart): string {
  const series = lines?.map((one, index) => {
    const shape = `<c:spPr><a:ln w="22225">${solid(one.colour!)}</a:ln></c:spPr><c:marker>${set({ symbol: "none" })}</c:marker>`;
    return seriesXml(index, one, categories, shape, set({ smooth: 0 }));
  });
  return series ? lineChart(series.join("")) : "";
}

const lineChart = (series: string): string =>
  `<c:lineChart>${set({ grouping: "standard", varyColors: 0 })}${series}${set({ marker: 1 })}${AXES}</c:lineChart>`;

/** Labels in Excel's "value from cells" form, so that they follow the amounts and not the line's height. */
function labelLine({ stacked, labelled, categories }: Chart): string {
  if (!labelled) return "";
  const { heights, labels } = labelled;
  const shows = set({
    dLblPos: "t",
    showLegendKey: 0,
    showVal: 0,
    showCatName: 0,
    showSerName: 0,
    showPercent: 0,
    showBubbleSize: 0,
  });
  const extension = (uri: string, content: string): string =>
    `<c:extLst><c:ext uri="{${uri}}" ${C15}>${content}</c:ext></c:extLst>`;
  const fromCells = (before: string): string =>
    extension("CE6537A1-D6FC-4f65-9D91-7224C49458BB", `${before}<c15:showDataLabelsRange val="1"/>`);

  const each = labels.cached.map((label, index) => {
    const id = `{00000000-0000-4000-8000-${String(index + 1).padStart(12, "0")}}`;
    const field = `<a:fld id="${id}" type="CELLRANGE">${font("rPr", 9, true, COLOURS.navy)}<a:pPr/><a:t>${escapeXml(label)}</a:t></a:fld>`;
    const text = `<c:tx><c:rich><a:bodyPr/><a:lstStyle/><a:p>${field}<a:endParaRPr lang="en-US"/></a:p></c:rich></c:tx>`;
    return `<c:dLbl>${set({ idx: index })}${text}${shows}${fromCells("<c15:dlblFieldTable/>")}</c:dLbl>`;
  });
  const middle =
    `<c:spPr>${NO_LINE}</c:spPr><c:marker>${set({ symbol: "none" })}</c:marker>` +
    `<c:dLbls>${each.join("")}<c:spPr><a:noFill/>${NO_LINE}</c:spPr>${textStyle(9, true, COLOURS.navy)}${shows}${fromCells("")}</c:dLbls>`;
  const cells = `<c15:datalabelsRange><c15:f>${escapeXml(labels.range)}</c15:f><c15:dlblRangeCache>${points(labels)}</c15:dlblRangeCache></c15:datalabelsRange>`;
  const end = set({ smooth: 0 }) + extension("02D57815-91ED-43cb-92C2-25804820EDAC", cells);
  const series = seriesXml(stacked.length, heights, categories, middle, end);
  return lineChart(series);
}

function axes({ format, floor, isTornado }: Chart): string {
  const start = (axId: number, axPos: string, min?: number): string =>
    `${set({ axId })}<c:scaling>${set({ orientation: isTornado && axId === 1 ? "maxMin" : "minMax", ...(min && { min }) })}</c:scaling>${set({ delete: 0, axPos })}`;
  // "low" keeps the names under the chart when bars go below zero.
  const ticks = set({ majorTickMark: "none", minorTickMark: "none", tickLblPos: "low" });
  const text = textStyle(8, false, COLOURS.grey);
  return (
    `<c:catAx>${start(1, isTornado ? "l" : "b")}${ticks}${stroke(COLOURS.grey)}${text}` +
    `${set({ crossAx: 2, crosses: "autoZero", auto: 1, lblAlgn: "ctr", lblOffset: 100, tickLblSkip: 1, noMultiLvlLbl: 0 })}</c:catAx>` +
    `<c:valAx>${start(2, isTornado ? "t" : "l", floor)}<c:majorGridlines>${stroke(COLOURS.pale)}</c:majorGridlines>` +
    `<c:numFmt formatCode="${escapeXml(format)}" sourceLinked="0"/>${ticks}<c:spPr>${NO_LINE}</c:spPr>${text}` +
    `${set({ crossAx: 1, crosses: "autoZero", crossBetween: "between" })}</c:valAx>`
  );
}

function legend({ hasLegend, labelled, stacked }: Chart): string {
  if (!hasLegend) return "";
  const unseen = labelled ? `<c:legendEntry>${set({ idx: stacked.length, delete: 1 })}</c:legendEntry>` : "";
  return `<c:legend>${set({ legendPos: "b" })}${unseen}${set({ overlay: 0 })}${textStyle(9, false, COLOURS.grey)}</c:legend>`;
}

export function chartXml(chart: Chart): string {
  const run = `<a:r>${font("rPr", 12, true, COLOURS.navy)}<a:t>${escapeXml(chart.title)}</a:t></a:r>`;
  const title = `<c:title><c:tx><c:rich><a:bodyPr/><a:lstStyle/><a:p>${run}</a:p></c:rich></c:tx>${set({ overlay: 0 })}</c:title>`;
  return (
    `${XML_DECLARATION}<c:chartSpace xmlns:c="${SCHEMAS}/drawingml/2006/chart" xmlns:a="${SCHEMAS}/drawingml/2006/main">` +
    `${set({ roundedCorners: 0 })}<c:chart>${title}${set({ autoTitleDeleted: 0 })}` +
    `<c:plotArea><c:layout/>${columns(chart)}${drawnLines(chart)}${labelLine(chart)}${axes(chart)}</c:plotArea>${legend(chart)}` +
    `${set({ plotVisOnly: 0, dispBlanksAs: "gap" })}</c:chart><c:spPr>${solid(COLOURS.white)}${NO_LINE}</c:spPr></c:chartSpace>`
  );
}
