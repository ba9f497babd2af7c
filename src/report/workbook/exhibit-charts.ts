import type { Chart } from "./chart-xml.js";
import type { Written } from "./exhibit-sheets.js";
import { COLOURS } from "./styles.js";

export function martingaleChart([first]: readonly Written[]): Chart | undefined {
  const { exhibit, data } = first!;
  const [bonds, equities] = [/^bond_/, /^equity_\d/].map((kind) =>
    exhibit.rows.filter(({ id }) => kind.test(id)),
  );
  if (!bonds?.length || !equities) return undefined;
  return {
    title: `${exhibit.subject}: the scenarios' price against the market's, by term in years`,
    format: "0.0%",
    categories: data(bonds, "years"),
    stacked: [],
    lines: [
      { name: "Zero-coupon bonds", values: data(bonds, "difference"), colour: COLOURS.navy },
      { name: "Equity", values: data(equities, "difference"), colour: COLOURS.gain },
    ],
    hasLegend: true,
  };
}
