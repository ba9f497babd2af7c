// The bridge's own runs, valued on the traditional basis. Net worth moves as it does in MCEV.
import { type Exhibit, columnsLabelled, exhibitOf } from "../../movement/exhibit.js";
import { type Decimal, ZERO, sum } from "../../core/money.js";
import { keysOf } from "../../core/records.js";
import type { StepMovement } from "../../movement/result.js";
import type { MovementLine } from "../../movement/template.js";
import { type ValuedBridge, isContinuing, isModelled } from "../mcev/segments/bridge.js";
import type { ModelledPeriod } from "../mcev/segments/modelled-period.js";
import { adopted } from "../mcev/steps/moves.js";
import { SALE_STAGES } from "../mcev/steps/point-of-sale.js";
import { type ProjectedPeriod, afterRun, projectedStart } from "../mcev/segments/projected.js";
import type { Business } from "../mcev/disclosures/real-world.js";
import { traditionalParts, traditionalVif } from "./traditional.js";

const OPERATING = {
  new_business: "Value of new business",
  expected: "Expected return",
  experience: "Operating experience variances",
  assumption_changes: "Operating assumption changes",
};
const OTHERS = {
  investment: "Investment variance",
  economic: "Economic assumption changes",
  capital: "Capital movements",
  other: "Other",
  unexplained: "Unexplained",
};
type Item = keyof typeof OPERATING | keyof typeof OTHERS;

const ITEMS: Readonly<Record<MovementLine, Item>> = {
  opening_adjustments: "capital",
  new_business: "new_business",
  expected_reference: "expected",
  expected_excess: "expected",
  transfers: "expected",
  experience: "experience",
  assumption_changes: "assumption_changes",
  other_operating: "other",
  economic: "economic",
  other_non_operating: "other",
  closing_adjustments: "capital",
};

function itemOf({ id, row: line }: StepMovement, part: "net_worth" | "vif"): Item {
  if (id === "unexplained") return "unexplained";
  // New business is valued here at the closing date.
  if (id === "new_business_variance" || SALE_STAGES.some((stage) => stage === id)) return "new_business";
  return line === "economic" && (part === "net_worth" || id === "fund_performance")
    ? "investment"
    : ITEMS[line];
}

const vifOf = (business: Business): Decimal => traditionalVif(traditionalParts(business));

const netWorthOf = ({ fs, rc }: ValuedBridge["lines"]["opening"]): Decimal => fs.plus(rc);

/** What is valued after each step, from the expected ones on. Blocks are apart. */
function businessAfter(bridge: ValuedBridge<ModelledPeriod | ProjectedPeriod>): Map<string, Business> {
  if (isModelled(bridge)) {
    const first = bridge.steps.findIndex(({ id }) => id === "expected_excess");
    return new Map(bridge.steps.slice(first).map(({ id }, index) => [id, bridge.trail![first + index + 1]!]));
  }
  const period = bridge.segment as ProjectedPeriod;
  let at = projectedStart(period);
  return new Map([
    ["expected_excess", { ...at, book: [] }],
    ...period.bridge.map((run) => [run.id, { ...(at = afterRun(at, run, period)), book: [] }] as const),
  ]);
}

function vifMoves(bridge: ValuedBridge): { opening: Decimal; moves: [Item, Decimal][] } {
  if (!isContinuing(bridge)) {
    const { segment } = bridge;
    const whole = "position" in segment ? vifOf(segment.position) : ZERO;
    return segment.presence === "acquired"
      ? { opening: ZERO, moves: [["capital", whole]] }
      : { opening: whole, moves: [["capital", whole.negated()]] };
  }
  const { opening, closing } = bridge.segment;
  const books = isModelled(bridge) ? bridge.segment.books : undefined;
  const start = vifOf({ ...opening, book: books?.wholeOpening ?? [] });
  const moves: [Item, Decimal][] = [];
  let [reached, last]: [Decimal, Business] = [start, opening];
  const reach = (item: Item, business: Business): void => {
    if (
      moves.length > 0 &&
      business.book === last.book &&
      business.assumptions === last.assumptions &&
      business.projection === last.projection
    )
      return;
    const vif = vifOf((last = business));
    moves.push([item, vif.minus(reached)]);
    reached = vif;
  };
  reach("capital", opening);
  const after = businessAfter(bridge);
  for (const step of bridge.steps) if (after.has(step.id)) reach(itemOf(step, "vif"), after.get(step.id)!);
  const expectations = [
    "risk_discount_rate",
    "expected_excess_return",
    "shareholder_share",
    "premiums",
    "debt",
  ] as const;
  reach("economic", {
    ...last,
    assumptions: adopted(last.assumptions, closing.assumptions, { segment: expectations }),
  });
  reach("unexplained", closing);
  if (books) reach("capital", { ...closing, book: books.wholeClosing });
  return { opening: start, moves };
}

export function traditionalMovement(bridge: ValuedBridge): Exhibit {
  const { opening, moves } = vifMoves(bridge);
  const figures = (net_worth: Decimal, vif: Decimal): Record<string, Decimal> => ({
    net_worth,
    vif,
    ev: net_worth.plus(vif),
  });
  const rowsOf = <Id extends Item>(labels: Record<Id, string>) =>
    keysOf(labels).map((id) => ({
      id,
      label: labels[id],
      figures: figures(
        sum(
          bridge.steps
            .filter((step) => itemOf(step, "net_worth") === id)
            .map((step) => netWorthOf(step.figures)),
        ),
        sum(moves.filter(([item]) => item === id).map(([, amount]) => amount)),
      ),
    }));
  return exhibitOf({
    id: "traditional_movement",
    subject: bridge.segment.name,
    title: "Movement in traditional embedded value",
    currency: bridge.segment.currency,
    columns: columnsLabelled({ net_worth: "Net worth", vif: "In-force value", ev: "Embedded value" }),
    rows: [
      {
        id: "opening",
        label: "Opening embedded value",
        figures: figures(netWorthOf(bridge.lines.opening), opening),
      },
      ...rowsOf(OPERATING),
      { id: "operating_return", label: "Operating return", sums: keysOf(OPERATING) },
      ...rowsOf(OTHERS),
      {
        id: "closing",
        label: "Closing embedded value",
        sums: ["opening", "operating_return", ...keysOf(OTHERS)],
      },
    ],
  });
}
