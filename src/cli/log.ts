import { type Logger, pino } from "pino";

export type LogFormat = "text" | "json" | "none";

interface Entry {
  readonly level: string;
  readonly msg: string;
  readonly stage?: string;
  readonly duration_ms?: number;
}

const CLEAR_LINE = "\r\x1b[K";

/** One line for each stage and, on a terminal, a line of progress that each entry overwrites. */
function readable({ level, msg, stage = "", duration_ms }: Entry): string {
  const { isTTY, columns } = process.stderr;
  const start = isTTY ? CLEAR_LINE : "";
  if (level === "debug") return start + `${stage.padEnd(8)}… ${msg}`.slice(0, (columns || 80) - 1);
  if (duration_ms === undefined) return `${start}${level === "warn" ? "warning: " : ""}${msg}\n`;
  return `${start}${stage.padEnd(8)}${(duration_ms / 1000).toFixed(1).padStart(5)} s\n`;
}

export function openLog(format: LogFormat = process.stderr.isTTY ? "text" : "json"): {
  logger: Logger;
  finish: () => void;
} {
  const showsProgress = format === "text" && process.stderr.isTTY;
  const logger = pino(
    {
      level: format === "none" ? "silent" : showsProgress ? "debug" : "info",
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write: (line) => process.stderr.write(format === "text" ? readable(JSON.parse(line) as Entry) : line) },
  );
  return { logger, finish: () => void (showsProgress && process.stderr.write(CLEAR_LINE)) };
}
