// The bridge's own runs, valued on the traditional basis. Net worth moves as it does in MCEV.
import { type Decimal, ZERO, sum } from "../../core/money.js";
import { keysOf } from "../../core/records.js";
import { type Exhibit, columnsLabelled, exhibitOf } from "../../movement/exhibit.js";
import type { StepMovement } from "../../movement/result.js";
import type { Planned } from "../../movement/step.js";
import type { MovementLine } from "../../movement/template.js";
import type { ValuedBusiness } from "../mcev/disclosures/real-world.js";
import type { ValuedBridge } from "../mcev/segments/bridge.js";
import type { ModelledBridge } from "../mcev/segments/modelled.js";
import { valueRequirement } from "../mcev/segments/position.js";
import type { ProjectedBridge } from "../mcev/segments/projected.js";
import { adopted } from "../mcev/steps/moves.js";
import { ownStep } from "../mcev/steps/steps.js";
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
  const own = ownStep(id)?.traditionalItem;
  if (own === "new_business") return own;
  return line === "economic" && (part === "net_worth" || own === "investment") ? "investment" : ITEMS[line];
}

const vifOf = (business: ValuedBusiness): Decimal => traditionalVif(traditionalParts(business));

const netWorthOf = ({ fs, rc }: ValuedBridge["lines"]["opening"]): Decimal => fs.plus(rc);

/** The business that is valued at the start, and then after each move. With none, the in-force value is nil. */
interface Stages {
  readonly start: ValuedBusiness | undefined;
  readonly moves: readonly (readonly [Item, ValuedBusiness | undefined])[];
}

const EXPECTATIONS = [
  "risk_discount_rate",
  "expected_excess_return",
  "shareholder_share",
  "premiums",
  "debt",
] as const;

/** The expected steps are one move, and blocks are capital movements. A step that values nothing new is no move. */
function continuingStages({ segment, steps, positions, ...whole }: ModelledBridge | ProjectedBridge): Stages {
  const { opening, closing } = segment;
  const moves: [Item, ValuedBusiness][] = [["capital", opening]];
  const last = (): ValuedBusiness => moves.at(-1)![1];
  const reach = (item: Item, business: ValuedBusiness): void => {
    if ((["book", "assumptions", "projection"] as const).some((key) => business[key] !== last()[key]))
      moves.push([item, business]);
  };
  const first = steps.findIndex(({ id }) => id === "expected_excess");
  steps.forEach(
    (step, index) =>
      index >= first && reach(itemOf(step, "vif"), { book: opening.book, ...positions[index + 1]! }),
  );
  reach("economic", {
    ...last(),
    assumptions: adopted(last().assumptions, closing.assumptions, { segment: EXPECTATIONS }),
  });
  reach("unexplained", closing);
  reach("capital", whole.closing!);
  return { start: whole.opening, moves };
}

function stagesOf(bridge: ValuedBridge): Stages {
  switch (bridge.kind) {
    case "modelled":
    case "projected":
      return continuingStages(bridge);
    case "one_sided":
      return { start: bridge.opening, moves: [["capital", bridge.closing]] };
  }
}

export function planTraditionalMovement(bridge: ValuedBridge): Planned<Exhibit> {
  const stages = stagesOf(bridge);
  const valued = [stages.start, ...stages.moves.map(([, business]) => business)];
  return {
    requires: valued.flatMap((one) =>
      one ? [{ ...valueRequirement(one), kind: "projection" as const }] : [],
    ),
    apply() {
      const vifs = valued.map((business) => (business ? vifOf(business) : ZERO));
      const moves = stages.moves.map(
        ([item], index) => [item, vifs[index + 1]!.minus(vifs[index]!)] as const,
      );
      return movementExhibit(bridge, vifs[0]!, moves);
    },
  };
}

function movementExhibit(
  bridge: ValuedBridge,
  opening: Decimal,
  moves: readonly (readonly [Item, Decimal])[],
): Exhibit {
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
