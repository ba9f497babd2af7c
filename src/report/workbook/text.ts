/** Text that a spreadsheet shows just as it was typed: _x0041_ would otherwise be read as the letter A. */
export function asText(text: string): string {
  return text.replace(/_(?=x[0-9a-f]{1,4}_)/gi, "_x005F_").replace(/[\uFFFE\uFFFF]/g, "\uFFFD");
}

/** Roughly, in the widths of a digit, which is how a column is measured. */
function textWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (character > "\u2E7F") width += 2;
    else if (/[A-Zmw%@]/.test(character)) width += 1.25;
    else width += /[ .,:;'ijltfr()]/.test(character) ? 0.6 : 1;
  }
  return width;
}

/** The lines that wrapped text takes. A spreadsheet does not fit the height of a merged cell by itself. */
export function linesNeeded(text: string, columnWidth: number): number {
  const room = columnWidth - 1;
  let lines = 0;
  for (const paragraph of text.split("\n")) {
    let used = 0;
    lines++;
    for (const word of paragraph.split(" ")) {
      const width = textWidth(word);
      if (used > 0 && used + width > room) [lines, used] = [lines + 1, 0];
      lines += Math.floor(width / room);
      used += (width % room) + 0.6;
    }
  }
  return lines;
}

/** A row can be only so tall. */
const MOST_LINES = 24;

/** Text cut between words into pieces that each fit one row. */
export function inRows(text: string, columnWidth: number): string[] {
  const rows = [""];
  for (const word of text.match(/\S{1,500}\s?|\s/gu) ?? []) {
    if (linesNeeded(rows.at(-1) + word, columnWidth) > MOST_LINES) rows.push("");
    rows[rows.length - 1] += word;
  }
  return rows;
}

const LONGEST_SHEET_NAME = 31;

/** A sheet name for a user's text: legal, unlike any in `taken`, and safe within a formula's quotes. */
export function sheetName(text: string, taken: readonly string[]): string {
  const legal =
    text
      .replace(/[\\/?*[\]:'"!,\uFFFE\uFFFF]/g, " ")
      .replace(/_(?=x[0-9a-f]{1,4}_)/gi, " ")
      .replace(/\s+/g, " ")
      .trim() || "Segment";
  // Excel keeps History for itself, and ignores case.
  const used = new Set([...taken, "History"].flatMap((name) => [name.toLowerCase(), name.toUpperCase()]));
  for (let copy = 1; ; copy++) {
    const suffix = copy > 1 ? ` (${copy})` : "";
    const start = legal.slice(0, LONGEST_SHEET_NAME - suffix.length).replace(/\p{Cs}$/u, "");
    const name = start.trimEnd() + suffix;
    if (!used.has(name.toLowerCase()) && !used.has(name.toUpperCase())) return name;
  }
}
