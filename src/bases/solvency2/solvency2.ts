// From Solvency II own funds to economic value.
import { type Warning, aboutSegment } from "../../core/checks.js";
import { Decimal, formatPercent } from "../../core/money.js";
import {
  type RowDraft,
  amountExhibit,
  amountRow,
  labelledRows,
  withoutFigures,
} from "../../movement/exhibit.js";
import type { Statement } from "../../movement/statement.js";
import type { Solvency2 } from "../../valuation/run/disclosure-inputs.js";
import { valueProjection } from "../../valuation/vif.js";
import type { Disclosed, DisclosureScope } from "../mcev/disclosures/scope.js";
import type { Valued } from "../mcev/segments/position.js";

/** The target capital runs off as the segment's required capital does or, with none, as its other stocks do. */
const runOffDriver = ({ projection }: Valued): Float64Array | undefined =>
  [projection.requiredCapital, projection.nonHedgeableCapital, projection.reserve].find(
    (stock) => stock[0]! > 0,
  );

const NO_DRIVER = "has no capital or reserve on which to run off the target capital";

/** With no tax and no investment expense, capital has no frictional cost however it runs off. */
function isCostUnknown(segment: Valued, { scr, target_ratio, risk_margin_share }: Solvency2): boolean {
  const { tax_rate, investment_expense } = segment.position.assumptions;
  const isCostly = Number(scr) * target_ratio * (tax_rate + investment_expense) > 0;
  return risk_margin_share === undefined && isCostly && !runOffDriver(segment);
}

export function solvencyWarnings(segment: Valued): Warning[] {
  const given = segment.position.assumptions.solvency2;
  if (!given || !isCostUnknown(segment, given)) return [];
  const message = `its economic value under solvency2 cannot be computed, since it ${NO_DRIVER}. Give risk_margin_share`;
  return aboutSegment(segment.name, [{ id: "solvency2", message }]);
}

function computedCosts(segment: Valued, capital: Decimal): RowDraft[] {
  const [{ projection, position, figures }, driver] = [segment, runOffDriver(segment)];
  const requiredCapital =
    driver?.map((held) => (capital.toNumber() * held) / driver[0]!) ?? projection.requiredCapital;
  const { fcrc } = valueProjection({ ...projection, requiredCapital }, position.assumptions);
  return [
    amountRow("fcrc", "Frictional cost of the target capital", -fcrc),
    amountRow("crnhr", "Cost of residual non-hedgeable risks", figures.crnhr.negated()),
  ];
}

export function solvencyExhibit(segment: Valued, given: Solvency2): Statement {
  const { position, figures } = segment;
  const afterTax = new Decimal(1).minus(position.assumptions.tax_rate);
  const capital = new Decimal(given.scr).times(given.target_ratio);
  const worth = [
    amountRow("own_funds", "Solvency II own funds", new Decimal(given.own_funds)),
    ...labelledRows("assets", given.assets, afterTax),
  ];
  const inForce = [
    ...labelledRows("best_estimate", given.best_estimate, afterTax),
    amountRow("risk_margin", "Release of the risk margin", afterTax.times(given.risk_margin)),
    amountRow(
      "transitional",
      "Removal of the transitional measure",
      afterTax.times(given.transitional).negated(),
    ),
    ...(given.risk_margin_share === undefined
      ? computedCosts(segment, capital)
      : [
          amountRow(
            "cost_of_capital",
            `Cost of capital, at ${formatPercent(given.risk_margin_share)} of the risk margin`,
            new Decimal(given.risk_margin).times(-given.risk_margin_share),
          ),
        ]),
  ];
  const exhibit = amountExhibit(segment, {
    id: "solvency2",
    title: "From Solvency II own funds to economic value",
    rows: [
      ...worth,
      { id: "net_worth", label: "Net worth", sums: worth.map(({ id }) => id) },
      ...inForce,
      { id: "vif", label: "Value in force", sums: inForce.map(({ id }) => id) },
      { id: "economic_value", label: "Economic value", sums: ["net_worth", "vif"] },
      amountRow(
        "rc",
        `Required capital, at ${formatPercent(given.target_ratio)} of the SCR`,
        capital.negated(),
      ),
      { id: "fs", label: "Free surplus: net worth less required capital", sums: ["net_worth", "rc"] },
      amountRow("mcev", "MCEV, for comparison", figures.mcev),
    ],
    note: `Each adjustment is net of tax at ${formatPercent(position.assumptions.tax_rate)}.`,
  });
  return isCostUnknown(segment, given)
    ? withoutFigures(
        exhibit,
        (id) => ["fcrc", "vif", "economic_value"].includes(id),
        `the segment ${NO_DRIVER}`,
      )
    : exhibit;
}

export function solvency2Disclosure({ segments }: DisclosureScope): Disclosed {
  const exhibits = segments.flatMap((segment) => {
    const given = segment.position.assumptions.solvency2;
    return given ? [solvencyExhibit(segment, given)] : [];
  });
  return { exhibits, warnings: segments.flatMap(solvencyWarnings) };
}
