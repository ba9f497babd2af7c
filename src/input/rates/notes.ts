import type { Warning } from "../../core/checks.js";

/** What a layout has to say about a table, for the record of what was read. */
export class RateNotes {
  readonly titles: string[] = [];
  readonly warnings: Warning[] = [];

  title(text: string): void {
    if (text) this.titles.push(text);
  }

  /** `message` follows the table's name. */
  warn(id: string, message: string): void {
    this.warnings.push({ id, message });
  }
}
