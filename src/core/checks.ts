// Checks and warnings are data, so that a command reports all of them and not only the first.

export interface Warning {
  readonly id: string;
  readonly segment?: string;
  readonly message: string;
}

/** Puts the run's name before each warning, because both runs may have a file of the same name. */
export function aboutRun(run: string, warnings: readonly Warning[]): Warning[] {
  return warnings.map(({ id, segment, message }) => ({
    id,
    ...(segment !== undefined && { segment }),
    message: `in ${run}, ${message}`,
  }));
}

export interface Check extends Warning {
  readonly passed: boolean;
}

/** A check's result, before the name of its segment is added. */
export type Outcome = Omit<Check, "segment">;

export type Status = "reconciled" | "needs_review" | "failed";

export function aboutSegment<Note extends Warning>(segment: string, notes: Iterable<Note>): Note[] {
  return [...notes].map(
    ({ id, message, ...rest }) => ({ id, segment, ...rest, message: `${segment}: ${message}` }) as Note,
  );
}
