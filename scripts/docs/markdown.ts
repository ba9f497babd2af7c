export const code = (text: string): string => `\`${text}\``;

export const choices = (values: readonly string[]): string =>
  new Intl.ListFormat("en-GB", { type: "disjunction" }).format([...new Set(values)].map(code));

/** Prettier lines the columns up afterwards. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  return [headings, headings.map(() => "-"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

/** The anchor that GitHub gives a heading. */
export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
}
