// Ways in which a file goes wrong. Each is a function of its text, with a description for the report of a failure.
import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

// prettier-ignore
const WORDS = ["", " ", "0", "-0", "1", "-1", "2", "0.5", "-0.5", "0.999999", "-0.99", "12", "120", "121", "2400", "1e-300", "1e15",
  "-1e15", "1e308", "1e999", "NaN", "Infinity", ".inf", "null", "~", "true", "[]", "{}", "[[1]]", "[1, 1]", "{a: 1}", "*a", "&a", "<<",
  "!!binary", '"', "'", "\\", "\0", "\t", "\n", "\uFEFF", "\ud800", "é", "😀", "=1+1", "#N/A", "1,5", "100%", "2026-02-30", "0000-01-31",
  "1900-01-31", "9999-12-31", "constructor", "__proto__", "toString", "..", ".", "x".repeat(5000), "9".repeat(40)];
const NUMBERS = WORDS.filter((word) => word.trim() && !Number.isNaN(Number(word)));

const PIECES = {
  number: /(?<![\w.-])-?\d+(?:\.\d+)?(?![\w-])/g,
  word: /[\w.-]+/g,
  line: /.*\n|<[^>]*>/g,
  character: /[^]/g,
};

const place = fc.noBias(fc.nat(1e6));

export const mutation = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({ piece: fc.constant("number"), place, to: fc.constantFrom(...NUMBERS) }),
  },
  {
    weight: 3,
    arbitrary: fc.record({
      piece: fc.constantFrom("word", "character"),
      place,
      to: fc.constantFrom(...WORDS),
    }),
  },
  { weight: 3, arbitrary: fc.record({ piece: fc.constantFrom("word", "line"), place, copyOf: place }) },
  { weight: 2, arbitrary: fc.record({ piece: fc.constant("line"), place, to: fc.constant("") }) },
  {
    weight: 1,
    arbitrary: fc.record({ piece: fc.constantFrom("line", "character"), place, cuts: fc.constant(true) }),
  },
);

function mutatedText(text, { piece, place, to, copyOf, cuts }) {
  const pieces = [...text.matchAll(PIECES[piece])];
  if (!pieces.length) return "";
  const { 0: old, index } = pieces[place % pieces.length];
  const start = text.slice(0, index);
  return cuts ? start : start + (to ?? pieces[copyOf % pieces.length][0]) + text.slice(index + old.length);
}

/** A zip is damaged in one of its parts or, now and then, in its own bytes. `mend` may then hide the damage. */
export function mutated(content, change, mend = (parts) => parts) {
  if (typeof content === "string") return mutatedText(content, change);
  if (change.piece === "character")
    return Buffer.from(mutatedText(Buffer.from(content).toString("latin1"), change), "latin1");
  const parts = unzipSync(content);
  const names = Object.keys(parts).filter((name) => !/\/$|theme|docProps/.test(name));
  const name = names[(change.place >> 4) % names.length];
  return zipSync(mend({ ...parts, [name]: strToU8(mutatedText(strFromU8(parts[name]), change)) }), {
    level: 0,
  });
}
