// The bridge's own runs, valued on the traditional basis. Net worth moves as it does in MCEV.
import { aboutSegment } from "../../core/checks.js";
import { type Decimal, ZERO } from "../../core/money.js";
import { type RowFigures, castColumns, castSteps } from "../../movement/figures.js";
import type { Statement } from "../../movement/statement.js";
import { type Planned, together } from "../../movement/step.js";
import { type Template, type TemplateRow, columnsLabelled } from "../../movement/template.js";
import { isStated } from "../../valuation/run/disclosure-inputs.js";
import type { ValuedBusiness } from "../mcev/disclosures/real-world.js";
import {
  type Disclosed,
  type DisclosureScope,
  NOTHING_DISCLOSED,
  withTotal,
} from "../mcev/disclosures/scope.js";
import type { StepMovement } from "../mcev/result.js";
import { type ValuedBridge, isValued } from "../mcev/segments/bridge.js";
import type { ModelledBridge } from "../mcev/segments/modelled.js";
import { type SegmentPosition, valueRequirement } from "../mcev/segments/position.js";
import type { ProjectedBridge } from "../mcev/segments/projected.js";
import { adopted } from "../mcev/steps/moves.js";
import { ownStep } from "../mcev/steps/steps.js";
import { type MovementLine, movementLine } from "../mcev/template.js";
import {
  traditionalExhibit,
  traditionalParts,
  traditionalRequirement,
  traditionalVif,
} from "./traditional.js";

// prettier-ignore
const ROWS = [
  { id: "opening", role: "opening", label: "Opening embedded value" },
  { id: "new_business", role: "new_business", label: "Value of new business" },
  { id: "expected", role: "expected", label: "Expected return" },
  { id: "experience", role: "variance", label: "Operating experience variances" },
  { id: "assumption_changes", role: "variance", label: "Operating assumption changes" },
  { id: "operating_return", role: "subtotal", label: "Operating return", sums: ["new_business", "expected", "experience", "assumption_changes"] },
  { id: "investment", role: "variance", label: "Investment variance" },
  { id: "economic", role: "variance", label: "Economic assumption changes" },
  { id: "capital", role: "adjustment", label: "Capital movements" },
  { id: "other", role: "variance", label: "Other" },
  { id: "unexplained", role: "variance", label: "Unexplained" },
  { id: "closing", role: "closing", label: "Closing embedded value", sums: ["opening", "operating_return", "investment", "economic", "capital", "other", "unexplained"] },
] as const satisfies readonly TemplateRow[];

const TRADITIONAL_MOVEMENT: Template = {
  id: "traditional_movement",
  use: "exhibit",
  title: "Movement in traditional embedded value",
  main: "ev",
  columns: [
    ...columnsLabelled({ net_worth: "Net worth", vif: "In-force value" }),
    { id: "ev", kind: "amount", label: "Embedded value", sums: ["net_worth", "vif"] },
  ],
  rows: ROWS,
};

type Item = (typeof ROWS)[number]["id"];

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
  return line === "economic" && (part === "net_worth" || own === "investment")
    ? "investment"
    : ITEMS[movementLine(line)];
}

const vifOf = (business: ValuedBusiness): Decimal => traditionalVif(traditionalParts(business));

const netWorthOf = ({ fs, rc }: ValuedBridge["lines"]["opening"]): Decimal => fs.plus(rc);

/** The business that is valued at the start, and then after each move. With no business, the in-force value is nil. */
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

export function planTraditionalMovement(bridge: ValuedBridge): Planned<Statement> {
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
): Statement {
  const figures = (net_worth: Decimal, vif: Decimal): RowFigures =>
    castColumns(TRADITIONAL_MOVEMENT, { net_worth, vif });
  const lines = castSteps(TRADITIONAL_MOVEMENT, figures(netWorthOf(bridge.lines.opening), opening), [
    ...bridge.steps.map((step) => ({
      row: itemOf(step, "net_worth"),
      figures: figures(netWorthOf(step.figures), ZERO),
    })),
    ...moves.map(([row, vif]) => ({ row, figures: figures(ZERO, vif) })),
  ]);
  return {
    template: TRADITIONAL_MOVEMENT,
    segment: bridge.segment.name,
    currency: bridge.segment.currency,
    lines,
  };
}

export function planTraditional(inputs: DisclosureScope): Planned<Disclosed> {
  const { bridges, segments, wants } = inputs;
  const hasRate = ({ assumptions }: SegmentPosition): boolean => isStated(assumptions, "risk_discount_rate");
  const isGiven = segments.some(({ position }) => position.assumptions.risk_discount_rate !== 0);
  if (!wants("traditional", isGiven)) return NOTHING_DISCLOSED;
  const own = bridges.filter(isValued);
  const complete = own.filter(({ opening, closing }) =>
    [opening, closing].every((one) => !one || hasRate(one)),
  );
  const rated = segments.filter(({ position }) => hasRate(position));
  const movements = together(complete.map(planTraditionalMovement));
  const message =
    "its traditional value or its movement is not shown, since a run gives no risk_discount_rate";
  return {
    requires: [...rated.map(({ position }) => traditionalRequirement(position)), ...movements.requires],
    apply: () => ({
      exhibits: [
        ...withTotal(
          inputs,
          rated.map((segment) => traditionalExhibit(segment)),
          "closing",
        ),
        ...movements.apply(),
      ],
      warnings: own
        .filter((bridge) => !complete.includes(bridge))
        .flatMap(({ segment }) => aboutSegment(segment.name, [{ id: "traditional", message }])),
    }),
  };
}
