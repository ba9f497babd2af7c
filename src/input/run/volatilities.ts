// Scenarios that leave out a guarantee's volatility would value the guarantee as if nothing moved.
import { drivingVolatility, hasVolatility } from "../../valuation/scenarios/volatilities.js";
import type { Problems } from "../problems.js";
import type { RunYaml } from "./run-schema.js";
import { listOf } from "../wording.js";
import type { YamlFile } from "../yaml/yaml-file.js";

const WORDING = {
  equity_volatility: { market: "equity", quotes: "equity_options" },
  rate_volatility: { market: "interest rates", quotes: "swaptions" },
} as const;

export function checkVolatilities(
  yaml: YamlFile,
  { economics, segments }: RunYaml,
  problems: Problems,
): void {
  for (const [currency, { scenarios }] of Object.entries(economics)) {
    if (!scenarios || scenarios.paths) continue;
    const products = Object.values(segments)
      .filter((segment) => segment.currency === currency)
      .flatMap(({ products = {} }) => Object.entries(products));
    const needs = (volatility: keyof typeof WORDING, isGiven: boolean, ...key: string[]): void => {
      const names = new Set(
        products.flatMap(([name, terms]) => (drivingVolatility(terms) === volatility ? [name] : [])),
      );
      if (isGiven || !names.size) return;
      const { market, quotes } = WORDING[volatility];
      problems.add(
        yaml.place("economics", currency, "scenarios", ...key),
        `is missing, and the guarantees of ${listOf([...names])} depend on ${market}. Give it, or ${quotes} to fit it to. If it is truly nil, write 0`,
      );
    };
    for (const volatility of ["equity_volatility", "rate_volatility"] as const)
      needs(volatility, hasVolatility(scenarios, volatility), volatility);
    const { second_factor: second, swaptions } = scenarios;
    if (second)
      needs("rate_volatility", (second.volatility ?? swaptions) !== undefined, "second_factor", "volatility");
  }
}
