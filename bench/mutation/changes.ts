// Ways in which a file goes wrong. A change is plain data, so that the report of a fault can show it.
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import type { Random } from "../../src/app/init/simulate.js";

// prettier-ignore
const WORDS = ["", " ", "0", "-0", "1", "-1", "2", "0.5", "-0.5", "0.999999", "-0.99", "12", "120", "121", "2400", "1e-300", "1e15",
  "-1e15", "1e308", "1e999", "NaN", "Infinity", ".inf", "null", "~", "true", "[]", "{}", "[[1]]", "[1, 1]", "{a: 1}", "*a", "&a", "<<",
  "!!binary", '"', "'", "\\", "\0", "\t", "\n", "\uFEFF", "\ud800", "é", "😀", "=1+1", "#N/A", "1,5", "100%", "2026-02-30", "0000-01-31",
  "1900-01-31", "9999-12-31", "constructor", "__proto__", "toString", "..", ".", "x".repeat(5000), "9".repeat(40),
  "3", "50", "100", "200", "0.1", "-0.1", "0.0001", "1e-12", "5e-324", "1e6", "1e9", "1e12", "-1e12", "1048576", "2147483648", "XFD1",
  "A1048576", ",", ";", "\r", "-", "(1)", "1/0", "%", "Total", "NULL", "31/12/2025", "2025-12-31", "2026-12-31", "2027-01-01", "?", ":"];
const NUMBERS = WORDS.filter((word) => word.trim() && !Number.isNaN(Number(word)));

const PIECES = {
  number: /(?<![\w.-])-?\d+(?:\.\d+)?(?![\w-])/g,
  word: /[\w.-]+/g,
  line: /<[^>]*>|.*\n/g,
  character: /[^]/g,
  /** A YAML key with its value, or an XML attribute. */
  setting: /\w+: (?:\{[^{}\n]*\}|\[[^[\]\n]*\]|[^,{}[\]\n]+),? ?| [\w:]+="[^"]*"/g,
};

/** `place` and `copyOf` choose among the pieces, counting round and round. */
export type Change = { readonly place: number } & (
  | { readonly kind: "replace"; readonly piece: keyof typeof PIECES; readonly to: string }
  | { readonly kind: "copy" | "insert"; readonly piece: keyof typeof PIECES; readonly copyOf: number }
  | { readonly kind: "cut"; readonly piece: keyof typeof PIECES }
  /** Every piece with the same text, as a careless find and replace does. */
  | { readonly kind: "replace all"; readonly piece: keyof typeof PIECES; readonly to: string }
  /** One cell of every line but the first. */
  | { readonly kind: "fill column"; readonly to: string }
);

function drawChange(random: Random): Change {
  const [place, copyOf, draw] = [random.between(0, 1e6), random.between(0, 1e6), random.between(1, 20)];
  const [number, word] = [random.pick(NUMBERS), random.pick(WORDS)];
  if (draw <= 6) return { kind: "replace", piece: "number", place, to: number };
  if (draw <= 10)
    return { kind: "replace", piece: random.pick(["word", "word", "character"]), place, to: word };
  if (draw <= 13) return { kind: "copy", piece: random.pick(["word", "line", "setting"]), place, copyOf };
  if (draw <= 16) return { kind: "replace", piece: random.pick(["line", "setting"]), place, to: "" };
  if (draw === 17) return { kind: "insert", piece: random.pick(["line", "setting"]), place, copyOf };
  if (draw === 18) return { kind: "cut", piece: random.pick(["line", "character"]), place };
  const to = random.pick([number, word]);
  return draw === 19 ? { kind: "replace all", piece: "word", place, to } : { kind: "fill column", place, to };
}

/** Mostly one change, since a second often hides behind the refusal of the first. */
export function drawChanges(random: Random): Change[] {
  return Array.from({ length: random.pick([1, 1, 1, 1, 2, 2, 3]) }, () => drawChange(random));
}

function withColumnFilled(text: string, place: number, to: string): string {
  const rows = text.split("\n").map((line) => line.split(","));
  const column = place % Math.max(...rows.map(({ length }) => length));
  return rows
    .map((cells, index) => (index && cells[column] ? cells.with(column, to) : cells).join())
    .join("\n");
}

function changedText(text: string, change: Change): string {
  if (change.kind === "fill column") return withColumnFilled(text, change.place, change.to);
  const pieces = [...text.matchAll(PIECES[change.piece])];
  if (!pieces.length) return text;
  const { 0: old, index } = pieces[change.place % pieces.length]!;
  const [before, after] = [text.slice(0, index), text.slice(index + old.length)];
  switch (change.kind) {
    case "replace":
      return before + change.to + after;
    case "replace all":
      return text.replace(PIECES[change.piece], (piece) => (piece === old ? change.to : piece));
    case "copy":
      return before + pieces[change.copyOf % pieces.length]![0] + after;
    case "insert":
      return before + pieces[change.copyOf % pieces.length]![0] + old + after;
    case "cut":
      return before;
  }
}

export type Content = string | Uint8Array;
export type Parts = Record<string, Uint8Array>;

/** With a fixed date, so that the same parts always give the same bytes. */
export const zipOf = (parts: Parts): Uint8Array => zipSync(parts, { level: 1, mtime: "2026-01-01" });

/** A zip is damaged in its parts or, now and then, in its own bytes. `mend` may then hide the damage. */
function changedZip(zip: Uint8Array, changes: readonly Change[], mend: (parts: Parts) => Parts): Uint8Array {
  const [first] = changes;
  if (first && "piece" in first && first.piece === "character" && first.place % 2)
    return Buffer.from(changedText(Buffer.from(zip).toString("latin1"), first), "latin1");
  const parts = unzipSync(zip);
  const names = Object.keys(parts).filter((name) => !/\/$|theme|docProps/.test(name));
  // The sheets hold most of what is read, so each counts as several parts.
  const choices = names.flatMap((name) => Array<string>(/worksheets\/[^/]+$/.test(name) ? 5 : 1).fill(name));
  let isChanged = false;
  for (const change of changes) {
    const name = choices[(change.place >> 4) % choices.length]!;
    const before = strFromU8(parts[name]!);
    const after = changedText(before, change);
    if (after !== before) [parts[name], isChanged] = [strToU8(after), true];
  }
  return isChanged ? zipOf(mend(parts)) : zip;
}

export function changed(
  content: Content,
  changes: readonly Change[],
  mend: (parts: Parts) => Parts = (parts) => parts,
): Buffer {
  return Buffer.from(
    typeof content === "string" ? changes.reduce(changedText, content) : changedZip(content, changes, mend),
  );
}
