import { EnvironmentError, errorCode, errorMessage } from "../../core/errors.js";

export interface Finding {
  /** The cause is `product_version` where the stored data is intact, and another release works it out differently. */
  readonly cause: "data" | "log" | "product_version" | "pack";
  readonly message: string;
}

/** What a verification has looked at, and what it has found. */
export class Findings {
  readonly all: Finding[] = [];
  readonly notes: string[] = [];
  readonly checked = { log_entries: 0, hashes: 0, figures: 0 };

  add(cause: Finding["cause"], message: string): void {
    this.all.push({ cause, message });
  }

  compareHashes(
    stored: string | null | undefined,
    found: string | undefined,
    cause: Finding["cause"],
    message: string,
  ): void {
    this.checked.hashes++;
    if ((stored ?? undefined) !== found) this.add(cause, message);
  }

  /** Altered rows can make anything throw, which is then a finding. A lost connection or a lack of rights is not. */
  async attempt(cause: Finding["cause"], what: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (
        error instanceof EnvironmentError ||
        /^(08|53|57|42501|E)/.test(errorCode(error) ?? "") ||
        /connection/i.test(errorMessage(error))
      )
        throw error;
      this.add(cause, `${what}: ${errorMessage(error)}`);
    }
  }
}
