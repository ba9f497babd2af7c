import { withoutPasswords } from "../core/errors.js";

/** A user's value as a message shows it: quoted, short, and with no control characters for a terminal to obey. */
export function quote(text: string): string {
  // Before it is cut short, which could leave a password with no URL around it.
  const value = withoutPasswords(text);
  const shown = JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  return shown.replace(/\p{Cc}/gu, "?");
}

export function listOf(names: readonly string[], most: number = 25): string {
  const shown = names.slice(0, most).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + Number(a[i - 1] !== b[j - 1]));
    }
    above = row;
  }
  return above[b.length]!;
}

/** The known name that this one is most likely a misspelling of. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const allowed = name.length < 4 ? 1 : 2;
  return known
    .filter((candidate) => Math.abs(candidate.length - name.length) <= allowed)
    .map((candidate) => ({ candidate, distance: editDistance(name.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ distance }) => distance <= allowed)
    .sort((a, b) => a.distance - b.distance)[0]?.candidate;
}

/** Whether a word is another with one letter dropped, added or swapped. Codes that differ by a digit are not slips. */
export function isSlipFor(word: string, other: string): boolean {
  const [short, long] = [word, other].sort((a, b) => a.length - b.length) as [string, string];
  if (short.length < 5 || word === other || /\d/.test(word + other)) return false;
  if (short.length < long.length) return editDistance(short, long) === 1 && !long.startsWith(short);
  return editDistance(short, long) === 2 && [...short].sort().join() === [...long].sort().join();
}

/** The name that some text is, or else the only one that it is in another case. */
export function nameAmong(text: string, known: Iterable<string>): string | undefined {
  const alike = [...known].filter((name) => name.toLowerCase() === text.toLowerCase());
  return alike.includes(text) ? text : alike.length === 1 ? alike[0] : undefined;
}

/** `"deth" is not a cause. Did you mean death?` */
export function notOneOf(name: string, what: string, known: readonly string[]): string {
  const guess = nearest(name, known);
  const expected = known.length ? `Expected one of: ${listOf(known)}` : "There are none";
  return `${quote(name)} is not ${what}. ${guess ? `Did you mean ${guess}?` : expected}`;
}
