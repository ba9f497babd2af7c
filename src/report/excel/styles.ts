import type { Fill, Style } from "exceljs";
import type { Status } from "../../core/checks.js";

export const COLOURS = {
  navy: "1F3552",
  pale: "E9EEF5",
  rule: "B8C2CF",
  grey: "5B6572",
  white: "FFFFFF",
  green: "1E7449",
  amber: "FFC845",
  paleAmber: "FFF2CC",
  blue: "0B45C4",
  red: "B3261E",
  purple: "6A1B7A",
  gain: "2E8B7A",
  loss: "C8553D",
} as const;

export const FONT = "Calibri";

const colour = (rgb: string): { argb: string } => ({ argb: `FF${rgb}` });
const fill = (rgb: string): Fill => ({ type: "pattern", pattern: "solid", fgColor: colour(rgb) });
const line = (style: "thin" | "hair" | "double", rgb: string) => ({ style, color: colour(rgb) });
const banner = (background: string, text: string): Partial<Style> => ({
  font: { bold: true, color: colour(text) },
  fill: fill(background),
});

const LOOKS = {
  title: { font: { bold: true, size: 15, color: colour(COLOURS.navy) } },
  note: { font: { size: 9, color: colour(COLOURS.grey) } },
  muted: { font: { color: colour(COLOURS.grey) } },
  header: banner(COLOURS.navy, COLOURS.white),
  section: {
    font: { bold: true, size: 12, color: colour(COLOURS.navy) },
    border: { bottom: line("thin", COLOURS.navy) },
  },
  plain: {},
  bold: { font: { bold: true } },
  entered: { font: { color: colour(COLOURS.blue) } },
  ruled: { border: { bottom: line("hair", COLOURS.rule) } },
  commentary: { font: { italic: true, color: colour(COLOURS.navy) } },
  strong: { font: { bold: true }, border: { top: line("hair", COLOURS.rule) } },
  subtotal: { font: { bold: true }, fill: fill(COLOURS.pale), border: { top: line("thin", COLOURS.rule) } },
  total: {
    font: { bold: true },
    fill: fill(COLOURS.pale),
    border: { top: line("thin", COLOURS.navy), bottom: line("double", COLOURS.navy) },
  },
  marked: { fill: fill(COLOURS.paleAmber) },
  good: { font: { bold: true, color: colour(COLOURS.green) } },
  bad: { font: { bold: true, color: colour(COLOURS.red) } },
  reconciled: banner(COLOURS.green, COLOURS.white),
  needs_review: banner(COLOURS.amber, "000000"),
  failed: banner(COLOURS.red, COLOURS.white),
  superseded: banner(COLOURS.purple, COLOURS.white),
  caution: banner(COLOURS.paleAmber, "000000"),
} satisfies Record<string, Partial<Style>>;

export type Look = keyof typeof LOOKS;

/** All that sets one cell's appearance. */
export interface Appearance {
  readonly rowLook: Look;
  readonly look: Look;
  readonly format: string | undefined;
  readonly horizontal: "left" | "center" | "right";
  readonly wraps: boolean;
  readonly indent: number;
}

export const FONT_SIZE = 10.5;

const styles = new Map<string, Partial<Style>>();

/** Like cells share one object, which must not be changed. exceljs works out each object's XML only once. */
export function styleOf({ rowLook, look, format, horizontal, wraps, indent }: Appearance): Partial<Style> {
  const key = [rowLook, look, horizontal, wraps, indent, format].join();
  if (!styles.has(key)) {
    const [base, own]: Partial<Style>[] = [LOOKS[rowLook], LOOKS[look]];
    styles.set(key, {
      ...base,
      ...own,
      font: { name: FONT, size: FONT_SIZE, ...base?.font, ...own?.font },
      ...(format && { numFmt: format }),
      alignment: { horizontal, vertical: "middle", wrapText: wraps, ...(indent && { indent }) },
    });
  }
  return styles.get(key)!;
}

export const STATUS_COLOURS: Readonly<Record<Status | "superseded", { argb: string }>> = {
  reconciled: colour(COLOURS.green),
  needs_review: colour(COLOURS.amber),
  failed: colour(COLOURS.red),
  superseded: colour(COLOURS.purple),
};
