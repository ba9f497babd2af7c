// Collects what is wrong with the input, and words the parts that many messages share.
import { InputError, type Place, type Problem, describeProblem, withoutPasswords } from "../core/errors.js";

const MOST_LISTED = 100;
/** The limit for one file, so that one bad column cannot crowd out the other files' errors. */
export const MOST_FOR_ONE_FILE = 20;

export class Problems {
  readonly #byFile = new Map<string | undefined, Map<string, Problem>>();
  #unlisted = 0;
  #reports = 0;

  /** A count that goes up with every report, so that a reader can tell whether its own file was clean. */
  get reports(): number {
    return this.#reports;
  }

  add(place: Place, message: string): void {
    this.#reports++;
    const listed = this.#byFile.get(place.file) ?? new Map<string, Problem>();
    this.#byFile.set(place.file, listed);
    const problem = { ...place, message };
    // Both runs may name one file, whose faults are then found twice.
    const text = describeProblem(problem);
    if (listed.size < MOST_FOR_ONE_FILE) listed.set(text, problem);
    else if (!listed.has(text)) this.#unlisted++;
  }

  /** Counts problems that were found but not fetched. */
  addUnlisted(count: number): void {
    this.#unlisted += count;
  }

  toError(): InputError {
    const position = ({ row, line }: Problem): number => row ?? line ?? 0;
    const all = [...this.#byFile.values()].flatMap((listed) =>
      [...listed.values()].sort((a, b) => position(a) - position(b)),
    );
    return new InputError(all.slice(0, MOST_LISTED), this.#unlisted + Math.max(0, all.length - MOST_LISTED));
  }
}

/** A user's value as a message shows it: quoted, short, and with no control characters for a terminal to obey. */
export function quote(text: string): string {
  // Passwords are removed first, because cutting the text short could leave one with no URL around it.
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

/** A message such as: "deth" is not a cause. Did you mean death? */
export function notOneOf(name: string, what: string, known: readonly string[]): string {
  const guess = nearest(name, known);
  const expected = known.length ? `Expected one of: ${listOf(known)}` : "There are none";
  return `${quote(name)} is not ${what}. ${guess ? `Did you mean ${guess}?` : expected}`;
}
