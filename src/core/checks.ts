// Checks and warnings are data, so that a command reports all of them and not only the first.

export interface Warning {
  readonly id: string;
  readonly segment?: string;
  readonly message: string;
}

/** Both runs may have a file of one name. */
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

/** A check, before it is put to a segment's name. */
export type Outcome = Omit<Check, "segment">;

export type Status = "reconciled" | "needs_review" | "failed";

export function aboutSegment<Note extends Warning>(segment: string, notes: Iterable<Note>): Note[] {
  return [...notes].map(
    ({ id, message, ...rest }) => ({ id, segment, ...rest, message: `${segment}: ${message}` }) as Note,
  );
}

