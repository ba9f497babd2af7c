// Counts the verdicts, and prints them as a table.
import { groupBy } from "../../src/core/records.js";
import type { Trial } from "./journal.js";
import { VERDICTS } from "./outcome.js";

export function tally(trials: readonly Trial[], by: "kind" | "command" | "name"): string {
  const groups = [...groupBy(trials, (trial) => trial[by])].sort(([a], [b]) => a.localeCompare(b, "en"));
  const width = Math.max(5, ...groups.map(([label]) => label.length));
  const line = (label: string, cells: readonly (string | number)[]): string =>
    label.padEnd(width) + cells.map((cell) => String(cell).padStart(10)).join("");
  function row([label, members]: readonly [string, readonly Trial[]]): string {
    const counts = VERDICTS.map((one) => members.filter(({ verdict }) => verdict === one).length);
    const time = members.reduce((total, { milliseconds }) => total + milliseconds, 0);
    return line(label, [members.length, ...counts, (time / (members.length || 1)).toFixed(1)]);
  }
  return [line("", ["cases", ...VERDICTS, "ms each"]), ...groups.map(row), row(["all", trials])].join("\n");
}
