import { InputError, type Place, type Problem, describeProblem } from "../core/errors.js";

const MOST_LISTED = 100;
/** So that one bad column cannot crowd out the other files' errors. */
export const MOST_FOR_ONE_FILE = 20;

/** Collects what is wrong with the input, so that the user can mend it all in one go. */
export class Problems {
  readonly #byFile = new Map<string | undefined, Map<string, Problem>>();
  #unlisted = 0;
  #reports = 0;

  /** Goes up with every report, so that a reader can tell whether its own file was clean. */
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
