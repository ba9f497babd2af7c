import { runFiles } from "./closes.js";

/** A close of reported segments. Each is `[opening, movements by line, settings]`, with figures as [fs, rc, vif]. */
export function periodFiles(name, from, to, segments, more = "") {
  const files = {};
  const entries = Object.entries(segments).map(
    ([segment, [opening, movements = {}, settings = ""]], index) => {
      const closing = Object.values(movements).reduce(
        (total, row) => total.map((x, i) => x + row[i]),
        opening,
      );
      const rows = Object.entries({ opening, ...movements, closing }).map(
        ([line, row]) => `${line},${row.map((x) => x.toFixed(2))}`,
      );
      files[`${index}.csv`] = `line,fs,rc,vif\n${rows.join("\n")}\n`;
      return `  ${JSON.stringify(segment)}: {reported: ${index}.csv, ${settings}}`;
    },
  );
  const head = `name: ${JSON.stringify(name)}\ncurrency: EUR\nperiod: {from: ${from}, to: ${to}}\n${more}\n`;
  return { ...files, "close.yaml": `${head}segments:\n${entries.join("\n")}\n` };
}

export const closePeriod = (session, ...args) => runFiles(session, periodFiles(...args));

export const QUARTER_ENDS = [
  "2025-12-31",
  "2026-03-31",
  "2026-06-30",
  "2026-09-30",
  "2026-12-31",
  "2027-03-31",
];

/** Each quarter earns 100, loses 10 to experience and pays out 30, so MCEV runs from 6,000 in steps of 60. */
export function quarterFiles(q, { restated = 0, dividend = 30 } = {}) {
  const opening = [1000 - 40 * (q - 1), 2000, 3000 + 100 * (q - 1) + restated];
  const movements = {
    new_business: [0, 0, 100 - restated],
    experience: [-10, 0, 0],
    economic: [dividend - 30 + (q % 2 ? 5 : -5), 0, 0],
    other_non_operating: [q % 2 ? -5 : 5, 0, 0],
    closing_adjustments: [-dividend, 0, 0],
  };
  return periodFiles(`Q${q}`, QUARTER_ENDS[q - 1], QUARTER_ENDS[q], { life: [opening, movements] });
}

export async function closeQuarters(session, ...quarters) {
  for (const q of quarters) await runFiles(session, quarterFiles(q));
}
