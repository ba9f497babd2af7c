// The Society of Actuaries' tables, as XTbML or as its own CSV, become rows of attained age, duration and q.
import { ownMember } from "../../core/records.js";
import { highest } from "../../core/statistics.js";
import { Unreadable } from "../files.js";
import { listOf, nearest, quote } from "../problems.js";
import { type Grid, type Line, allLines, isEmpty, rearranged } from "../table/grid.js";
import { checkRates } from "../table/layouts.js";
import type { Layout } from "../table/shape.js";
import type { TableSource } from "../table/source.js";
import { RateNotes, type SoaFile, type SoaTable, isSoaCsv, parseSoaCsv, parseXtbml } from "./soa-file.js";
import { type SelectAndUltimate, byAttainedAge } from "./soa-select.js";

const NOT_MORTALITY =
  /projection|improvement|termination|persistency|lapse|withdrawal|claim|incidence|recovery|marriage|factor/i;
const ACCIDENTS_ONLY = /\bADB\b|AD&D|accident/i;
const SUPPORTED_SHAPE = /^(age|age × duration, then age( × duration)?)$/;

/** The SOA's own files misspell "Duration" here and there. */
const axisOf = (name: string): string =>
  /^(issue |attained )?age$/i.test(name) ? "age" : (nearest(name, ["duration"]) ?? name);

/** The file's tables, or those that `where: {table: 2}` names. */
function chosenTables(file: SoaFile, source: TableSource, notes: RateNotes): SoaTable[] {
  const numbers = ownMember(source.where, "table");
  if (!numbers) return file.tables;
  const chosen = file.tables.filter((_, index) => numbers.includes(String(index + 1)));
  if (chosen.length < numbers.length)
    throw new Unreadable(`has tables numbered 1 to ${file.tables.length}, and where names another`);
  notes.title(`Table ${numbers.join(" and ")} of ${file.tables.length}`);
  for (const { description } of chosen) notes.title(description);
  return chosen;
}

function checkShape(tables: readonly SoaTable[]): void {
  const shape = (nameOf: (axis: string) => string): string =>
    tables.map(({ axes }) => axes.map(nameOf).join(" × ")).join(", then ");
  const ultimateDurations = new Set(tables[1]?.rates.map(({ duration }) => duration));
  if (SUPPORTED_SHAPE.test(shape(axisOf)) && ultimateDurations.size < 2) return;
  // The descriptions start alike, and a quotation is short.
  const words = tables.map(({ description }) => description.split(" "));
  const shared = words[0]?.findIndex((word, at) => words.some((other) => other[at] !== word)) ?? 0;
  const listed = words.map((own, index) => `${index + 1} ${quote(own.slice(Math.max(0, shared)).join(" "))}`);
  const advice =
    tables.length > 1 && tables.every(({ axes }) => axes.map(axisOf).join() === "age")
      ? `Choose one of its tables, as in where: {table: 1}. They are ${listOf(listed)}`
      : "Expected one by age, or by age × duration with ultimate rates by age";
  throw new Unreadable(`is an SOA table by ${shape(String) || "nothing"}, which is not supported. ${advice}`);
}

function checkTable({ scaling, lastAge, rates }: SoaTable, source: TableSource, notes: RateNotes): void {
  // A select table that had lost its rates would otherwise leave the ultimate ones to serve alone.
  if (!rates.length)
    throw new Unreadable("has a table with no rates. Is it cut short, or its line of headings damaged?");
  // The SOA's own files all have 0, so there is none from which to learn what another factor means.
  if (Number(scaling) !== 0 && !ownMember(source.scale, "q")) {
    throw new Unreadable(
      `has a scaling factor of ${scaling}. Say what to multiply its figures by, as in scale: {q: 0.001} for rates per 1,000`,
    );
  }
  const odd = rates.find(
    ({ age, duration }) => ![age, duration].every((n) => Number.isInteger(n) && n >= 0 && n <= 150),
  );
  if (odd)
    throw new Unreadable("has an age or a duration that is not a whole number up to 150", { row: odd.line });
  const blanks = rates.filter(({ q }) => isEmpty(q)).length;
  if (blanks) notes.title(`Blank cells passed over: ${blanks}`);
  const found = highest(rates.map(({ age }) => age));
  if (found < Number(lastAge)) {
    notes.warn(
      "short_table",
      `says that its ages run to ${lastAge}, and has rates only to age ${found}. Is it cut short?`,
    );
  }
}

/** Where there is no select rate, for a blank cell or an issue age off the table, the ultimate one serves. */
function rowsOf({ select, ultimate, selectYears }: SelectAndUltimate): Line[] {
  checkRates(ultimate.length, selectYears + 1);
  const lines = select.map(({ line, age, duration, q }) => ({ number: line, cells: [age, duration, q] }));
  const selected = new Set(select.map(({ age, duration }) => `${age} ${duration}`));
  for (const { line, age, q } of ultimate) {
    for (let duration = 1; duration <= selectYears + 1; duration++) {
      if (!selected.has(`${age} ${duration}`)) lines.push({ number: line, cells: [age, duration, q] });
    }
  }
  return lines;
}

function linesOf(file: SoaFile, source: TableSource, notes: RateNotes): Line[] {
  if (NOT_MORTALITY.test(file.content))
    throw new Unreadable(`is an SOA table of ${quote(file.content)}, not of mortality`);
  if (ACCIDENTS_ONLY.test(file.content))
    notes.warn("unusual_mortality", `is an SOA table of ${quote(file.content)}: accidental deaths only`);
  notes.title(file.name);

  const tables = chosenTables(file, source, notes);
  checkShape(tables);
  for (const table of tables) checkTable(table, source, notes);
  const [first, second] = [tables[0]!, tables[1]];
  const rows = rowsOf(
    second
      ? byAttainedAge(first, second, notes)
      : { select: [], ultimate: first.rates.filter(({ q }) => !isEmpty(q)), selectYears: 0 },
  );
  // Blank cells and other tables' rates go to the general reader too, which records why they are passed over.
  const unread = file.tables.flatMap((table, index) =>
    table.rates
      .filter(({ q }) => !tables.includes(table) || isEmpty(q))
      .map(({ line, age }) => ({ number: line, cells: [age, "", "", index + 1] })),
  );
  const chosen = file.tables.indexOf(first) + 1;
  const width = ownMember(source.where, "table") ? 4 : 3;
  return [
    { number: 0, cells: ["age", "duration", "q", "table"] },
    ...rows.map(({ number, cells }) => ({ number, cells: [...cells, chosen] })),
    ...unread,
  ].map(({ number, cells }) => ({ number, cells: cells.slice(0, width) }));
}

export function soaLayout(source: TableSource): Layout {
  const gridOf = (from: Omit<Grid, "head" | "lines">, file: SoaFile): Grid => {
    const notes = new RateNotes();
    const lines = linesOf(file, source, notes);
    return rearranged({ ...from, titles: notes.titles, warnings: notes.warnings }, lines);
  };
  return {
    recognises: isSoaCsv,
    rearrange: async (grid) => gridOf(grid, parseSoaCsv(await allLines(grid))),
    fromXml: (xml, name) => gridOf({ name, usualMark: "point" }, parseXtbml(xml)),
  };
}
