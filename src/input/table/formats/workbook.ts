// An .xlsx file's sheets, and what their cells share. exceljs is not used to read: it hides whether stored
// results are stale, and takes a 1904 workbook from LibreOffice for a 1900 one.
import path from "node:path";
import { strFromU8 } from "fflate";
import { errorMessage } from "../../../core/errors.js";
import { Unreadable } from "../../files.js";
import { LIMITS } from "../../limits.js";
import { quote } from "../../problems.js";
import { currenciesIn } from "../../values/currencies.js";
import { factorIn } from "../../values/units.js";
import type { Display } from "../grid.js";
import { type Attributes, type XmlListener, parseXml } from "./xml.js";
import { type ZipPart, zipParts } from "./zip.js";

export interface Workbook {
  readonly sheets: readonly { readonly name: string; readonly isHidden: boolean; xml(): Uint8Array }[];
  readonly strings: readonly string[];
  /** The number format of each style. */
  readonly formats: readonly NumberFormat[];
  readonly is1904: boolean;
  /** Whether the workbook says that the program which wrote it did not calculate its formulas. */
  readonly isStale: boolean;
}

type Zip = ReadonlyMap<string, ZipPart>;

/** The most text that Excel holds in a cell. A longer text, shared by many cells, would be scanned for each of them. */
const LONGEST_TEXT = 32_767;

function unzipped<Value>(unzip: () => Value): Value {
  try {
    return unzip();
  } catch (error) {
    throw new Unreadable(`is a damaged workbook: ${errorMessage(error)}`);
  }
}

function part(zip: Zip, name: string): Uint8Array | undefined {
  const found = zip.get(name.toLowerCase());
  if (found && found.size > LIMITS.unzippedBytes)
    throw new Unreadable(`unzips to over ${LIMITS.unzippedBytes / 1e9} GB. Save the sheet as CSV`);
  return found && unzipped(() => found.bytes());
}

function parsePart(zip: Zip, name: string | undefined, listener: XmlListener): void {
  const bytes = name && part(zip, name);
  if (bytes) parseXml(strFromU8(bytes), listener);
}

/** Gathers the runs of one string, and leaves out the phonetic guides that Japanese Excel adds. */
export class RichText {
  #text = "";
  #isGuide = false;

  open(element: string): void {
    if (element === "rPh") this.#isGuide = true;
  }

  close(element: string, text: string): void {
    if (element === "rPh") this.#isGuide = false;
    else if (element === "t" && !this.#isGuide) this.#text += text;
  }

  take(): string {
    const text = this.#text.replace(/_x([0-9a-f]{4})_/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    this.#text = "";
    return text.length > LONGEST_TEXT ? text.trim().slice(0, LONGEST_TEXT) : text;
  }
}

function readStrings(zip: Zip, name: string | undefined): string[] {
  const [strings, rich] = [[] as string[], new RichText()];
  parsePart(zip, name, {
    open: (element) => rich.open(element),
    close: (element, text) => (element === "si" ? strings.push(rich.take()) : rich.close(element, text)),
  });
  return strings;
}

function readFormats(zip: Zip, name: string | undefined): NumberFormat[] {
  const [ownFormats, formats] = [new Map<number, NumberFormat>(), [] as NumberFormat[]];
  let section = "";
  parsePart(zip, name, {
    open(element, { numFmtId, formatCode }) {
      const id = Number(numFmtId ?? 0);
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(element)) section = element;
      else if (element === "numFmt" && section === "numFmts")
        ownFormats.set(id, numberFormat(id, formatCode));
      else if (element === "xf" && section === "cellXfs")
        formats.push(ownFormats.has(id) ? ownFormats.get(id) : numberFormat(id, undefined));
    },
  });
  return formats;
}

const isOn = (flag: string | undefined): boolean => flag === "1" || flag === "true";

/** The package says where its workbook is. That is nearly always, but need not be, the folder xl. */
function mainPart(zip: Zip): string {
  let main = "xl/workbook.xml";
  parsePart(zip, "_rels/.rels", {
    open(_, { Type, Target }) {
      if (Target?.endsWith(".xml") && Type?.endsWith("/officeDocument"))
        main = path.posix.resolve("/", Target).slice(1);
    },
  });
  return main;
}

/** In manual mode a spreadsheet still calculates on saving, unless that is turned off too. */
function isUncalculated(settings: Attributes): boolean {
  const { fullCalcOnLoad, calcMode, calcOnSave = "1", calcCompleted = "1" } = settings;
  return isOn(fullCalcOnLoad) || !isOn(calcCompleted) || (calcMode === "manual" && !isOn(calcOnSave));
}

export function openWorkbook(bytes: Uint8Array): Workbook {
  const zip = unzipped(() => zipParts(bytes));
  const targets = new Map<string | undefined, string>();
  const main = mainPart(zip);
  const { dir, base } = path.posix.parse(main);
  parsePart(zip, path.posix.join(dir, "_rels", `${base}.rels`), {
    open(_, { Id, Type, Target }) {
      if (!Target) return;
      const target = path.posix.resolve("/", dir, Target).slice(1);
      targets.set(Id, target).set(Type?.split("/").at(-1), target);
    },
  });

  const sheets: Workbook["sheets"][number][] = [];
  const sheetParts = new Set<string>();
  let [is1904, isStale] = [false, false];
  parsePart(zip, main, {
    open(element, attributes) {
      if (element === "workbookPr") is1904 ||= isOn(attributes.date1904);
      if (element === "calcPr") isStale = isUncalculated(attributes);
      if (element !== "sheet") return;
      const { name = "", state = "visible" } = attributes;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const target = targets.get(id)?.toLowerCase() ?? "";
      if (target && sheetParts.has(target))
        throw new Unreadable(`is a damaged workbook: its sheet ${quote(name)} has another sheet's cells`);
      sheetParts.add(target);
      const xml = (): Uint8Array => {
        const found = part(zip, target);
        if (!found) throw new Unreadable(`is a damaged workbook: its sheet ${name} is missing`);
        return found;
      };
      sheets.push({ name, isHidden: state !== "visible", xml });
    },
  });
  if (!sheets.length)
    throw new Unreadable("is a zip, an .ods or an .xlsb, not an .xlsx workbook. Save it as .xlsx or CSV");
  return {
    sheets,
    strings: readStrings(zip, targets.get("sharedStrings")),
    formats: readFormats(zip, targets.get("styles")),
    is1904,
    isStale,
  };
}

// What a workbook's number format says of a cell: that it is a date or a padded id, or its unit or currency.

/** How a number is shown: as a date, padded with zeros to some width, in a unit, or in a way that does not matter. */
export type NumberFormat = "date" | number | Display | undefined;

const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 17) ||
  id === 22 ||
  (id >= 27 && id <= 31) ||
  (id >= 34 && id <= 36) ||
  (id >= 50 && id <= 58);

const BUILT_IN_PERCENT = [9, 10];
const NOT_SYMBOLS = /"[^"]*"|\[[^\]]*\]|[\\_*]./g;

/** The part of a format for positive numbers decides. Each comma after its digits divides by a thousand. */
function displayOf(code: string): Display | undefined {
  const positive = /^(?:"[^"]*"|\\.|[^;])*/.exec(code)![0];
  const symbols = positive.replace(NOT_SYMBOLS, "");
  const commas = /[0#?](,+)(?![,0#?])/.exec(symbols)?.[1]?.length ?? 0;
  const shownIn = symbols.includes("%") ? 0.01 : 1000 ** commas;
  const words = [...positive.matchAll(/"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|\\(.)|(\p{Sc}|‰)/gu)]
    .map((parts) => parts.slice(1).join(""))
    .join("")
    .replace(/^[\s()+-]+|[\s()+-]+$/g, "");
  const [currency] = currenciesIn(words);
  const isUnit = (["amount", "rate"] as const).some((quantity) => factorIn(words, "", quantity));
  return shownIn !== 1 || currency || isUnit
    ? { shownIn, currency, unit: isUnit ? words : undefined }
    : undefined;
}

/** The longest number format that is read, which is several times what Excel allows. */
const LONGEST_CODE = 1000;

function numberFormat(id: number, written: string | undefined): NumberFormat {
  const code = written?.slice(0, LONGEST_CODE);
  if (code === undefined)
    return isBuiltInDate(id) ? "date" : BUILT_IN_PERCENT.includes(id) ? { shownIn: 0.01 } : undefined;
  if (/^00+$/.test(code)) return code.length;
  const symbols = code.replace(NOT_SYMBOLS, "");
  const isDate = /[dy]/i.test(symbols) && !/[#0?]|standard/i.test(symbols.replace(/s\.0+/, ""));
  return isDate ? "date" : displayOf(code);
}
