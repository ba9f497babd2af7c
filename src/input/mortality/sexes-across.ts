// Mortality tables with a column of rates for each sex, under headings that the general reader cannot tell apart.
import { recordOf } from "../../core/records.js";
import { SEXES, type Sex } from "../../valuation/run/mortality-table.js";
import { cellsAt, rowsBelow, textsOf, withRows } from "../rates/layouts.js";
import { type Grid, type Line, textOf } from "../table/grid.js";
import type { Layout } from "../table/open.js";
import type { TableSource } from "../table/source.js";
import { quote } from "../wording.js";
import { PLAIN_Q, ageHeader, lettersOf, namesRates, sexNamed, sexOfRates } from "./life-table.js";

interface SexColumns {
  readonly header: Line;
  readonly ages: readonly number[];
  readonly rates: Readonly<Record<Sex, number>>;
}

/** A sex is in a column's own heading, or in a heading over several columns, which stands above the first. */
function sexColumns(grid: Grid, source: TableSource, isForMen: boolean): SexColumns | undefined {
  for (const { header, ages } of ageHeader(grid, source)) {
    const headings = textsOf(header);
    const above = grid.head.find(({ number }) => number === header.number - 1)?.cells.map(textOf) ?? [];
    const plain = headings.flatMap((heading, at) => (PLAIN_Q.test(lettersOf(heading)) ? [at] : []));
    let sexAbove: Sex | undefined;
    const sexes = headings.map((heading, at) => {
      if (above[at]) sexAbove = sexNamed(above[at]);
      return plain.length > 1 && PLAIN_Q.test(lettersOf(heading)) ? sexAbove : sexOfRates(heading);
    });
    const placesOf = (sex: Sex): number[] => sexes.flatMap((one, at) => (one === sex ? [at] : []));
    const [named, women] = [placesOf("M"), placesOf("F")];
    const men = named.length || isForMen ? named : plain;
    if (headings.some((heading) => /^(sex|gender)$/i.test(heading))) continue;
    // A lone plain column beside both sexes' is the rate for both, and is read as it stands.
    if (men.length !== 1 || women.length !== 1 || (named.length && plain.length === 1)) continue;
    const womensAge = headings.findIndex((heading) => lettersOf(heading) === "y");
    if (womensAge > men[0]!) ages.push(womensAge);
    return { header, ages, rates: { M: men[0]!, F: women[0]! } };
  }
  return undefined;
}

/** `qx` and `qy`, `qx (male)` and `qx (female)`, or a life table for each sex side by side. */
export function sexesAcross(source: TableSource, isForMen: boolean): Layout {
  return {
    recognises: (grid) => !namesRates(source) && sexColumns(grid, source, isForMen) !== undefined,

    async rearrange(grid) {
      const { header, ages, rates } = sexColumns(grid, source, isForMen)!;
      const headings = textsOf(header);
      const used = new Set([...ages, rates.M, rates.F]);
      const others = headings.flatMap((heading, at) => (heading && !used.has(at) ? [at] : []));
      const ageAt = recordOf(SEXES, (sex) => ages.findLast((at) => at < rates[sex]) ?? ages[0]!);
      const rows = (await rowsBelow(grid, header)).flatMap(({ number, cells }): Line[] => {
        const rowFor = (...sexes: Sex[]): Line => ({
          number,
          cells: [
            cells[ageAt[sexes[0]!]] ?? "",
            ...(["M", "F"] as const).map((sex) => (sexes.includes(sex) ? (cells[rates[sex]] ?? "") : "")),
            ...cellsAt(cells, others),
          ],
        });
        const isOneAge = textOf(cells[ageAt.M]) === textOf(cells[ageAt.F]);
        return isOneAge ? [rowFor("M", "F")] : [rowFor("M"), rowFor("F")];
      });
      const withUnit = (name: string, sex: Sex): string => {
        const unit = /%|‰|per (?:mille|cent|thousand|10[\d,]+)/i.exec(headings[rates[sex]]!)?.[0];
        return unit ? `${name} (${unit})` : name;
      };
      const cells = [
        headings[ages[0]!]!,
        withUnit("male", "M"),
        withUnit("female", "F"),
        ...others.map((at) => headings[at]!),
      ];
      const named = (sex: Sex): string =>
        `column ${(grid.columns?.columnAt(rates[sex]) ?? rates[sex]) + 1}, ${quote(headings[rates[sex]]!)}`;
      return {
        ...withRows(grid, { number: header.number, cells }, rows),
        titles: [...(grid.titles ?? []), `Men's rates are ${named("M")}, and women's are ${named("F")}`],
      };
    },
  };
}
