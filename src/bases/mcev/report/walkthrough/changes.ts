// The inputs that one step brings in, old beside new.
import { longDate } from "../../../../core/calendar.js";
import { Decimal, formatCount } from "../../../../core/money.js";
import { keysOf } from "../../../../core/records.js";
import { type CloseSegment, listsOf } from "../../../../movement/close.js";
import { capitalised } from "../../../../report/status.js";
import type { Content } from "../../../../report/walkthrough/html.js";
import { amount, amounts, table } from "../../../../report/walkthrough/tables.js";
import { itemWording } from "../../../../valuation/run/ledger.js";
import { pointsOf } from "../../../../valuation/run/projection.js";
import { EXCEPTION_WORDING } from "../../policies/policy-counts.js";
import type { SegmentMovement, StepMovement } from "../../result.js";
import { concerns } from "../../steps/moves.js";
import { OWN_STEPS } from "../../steps/steps.js";
import { COLUMN_WORDING, TEMPLATE_COLUMNS } from "../../template.js";
import type { AssumptionGroup, Comparison } from "../assumptions.js";
import { printedRows } from "../explain-json.js";

const MOST_ROWS = 13;

export interface SegmentFacts {
  readonly settings: CloseSegment;
  readonly segment: SegmentMovement;
  readonly assumptions: readonly AssumptionGroup[];
}

type Part = (facts: SegmentFacts, step: StepMovement) => Content;

function shownValue(kind: Comparison["kind"], value: Comparison["opening"]): string {
  if (typeof value !== "number") return value ?? "";
  return kind === "rate" ? `${new Decimal(value).times(100).toDecimalPlaces(6).toFixed()}%` : String(value);
}

const cut = (caption: string, rows: number): string =>
  rows > MOST_ROWS ? `${caption} (the first ${MOST_ROWS} of ${formatCount(rows)})` : caption;

const assumptions: Part = ({ settings, assumptions }, { id }) => {
  const adopted =
    settings.kind === "modelled"
      ? [id]
      : (listsOf(settings).bridge.find((run) => run.id === id)?.adopt ?? []);
  const rows = assumptions.flatMap(({ title, rows }) =>
    rows
      .filter(({ changed, step }) => changed && step && adopted.includes(step))
      .map(({ name, kind, opening, closing }) => ({
        label: `${title}: ${name}`,
        cells: [shownValue(kind, opening), shownValue(kind, closing)],
      })),
  );
  return rows.length > 0 && table("Assumptions that changed", ["", "Opening run", "Closing run"], rows);
};

const exits: Part = ({ segment }, { id }) => {
  const cause = { mortality_experience: "deaths", persistency_experience: "lapses" }[id];
  const rows = segment.exits
    .filter((one) => one.cause === cause)
    .map(({ cause, expected, actual }) => ({
      label: capitalised(cause),
      cells: [formatCount(expected), formatCount(actual)],
    }));
  return rows.length > 0 && table("Numbers of policies", ["", "Expected", "Actual"], rows);
};

/** The ledger's items for the three steps that belong to no policy. */
const SEGMENT_ITEMS: Readonly<Record<string, readonly string[]>> = {
  booked_reserve: ["reserve_change"],
  investment_tax: ["investment_income", "investment_tax"],
  tax_paid: ["tax"],
};

const cash: Part = ({ settings, segment }, { id }) => {
  const used = settings.kind === "modelled" ? OWN_STEPS.find((step) => step.id === id)?.cash : undefined;
  if (!used) return undefined;
  const entries = listsOf(settings).ledger.filter((entry) =>
    used === "segment" ? SEGMENT_ITEMS[id]?.includes(entry.item) : concerns(used, entry),
  );
  const compared =
    used !== "segment" && used.business === "existing"
      ? segment.cash.filter(
          ({ item, expected, actual }) =>
            used.items.includes(item) && !(expected.isZero() && actual.isZero()),
        )
      : [];
  return [
    compared.length > 0 &&
      table(
        "Cash flows, before tax",
        ["", "Expected", "Actual"],
        compared.map(({ item, expected, actual }) => ({
          label: capitalised(itemWording(item)),
          cells: [amount(expected), amount(actual)],
        })),
      ),
    entries.length > 0 &&
      table(
        cut("Rows of the ledger", entries.length),
        ["", "Row", "Amount"],
        entries.slice(0, MOST_ROWS).map((entry) => ({
          label: capitalised(itemWording(entry.item)),
          cells: [entry.row, amount(entry.amount)],
        })),
      ),
  ];
};

const exceptions: Part = ({ segment: { rollForward } }, { id }) => {
  const listed =
    id === "policy_changes"
      ? (rollForward?.exceptions.filter(({ kind }) => kind !== "unknown_exit") ?? [])
      : [];
  if (!rollForward || !listed.length) return undefined;
  const total = keysOf(EXCEPTION_WORDING).reduce(
    (sum, kind) => sum + (kind === "unknown_exit" ? 0 : rollForward.exceptionCounts[kind]),
    0,
  );
  return table(
    cut("Policies that changed", total),
    ["Policy", "Exception", "Detail"],
    listed
      .slice(0, MOST_ROWS)
      .map(({ policyId, kind, detail }) => ({ label: policyId, cells: [EXCEPTION_WORDING[kind], detail] })),
    "text",
  );
};

const givenAmounts: Part = ({ settings }, { id }) => {
  const [{ kind }, { capitalFlows, blocks, bridge }] = [settings, listsOf(settings)];
  const rows = [
    ...capitalFlows
      .filter(({ timing }) => kind !== "reported" && id === `${timing}_capital_flows`)
      .map(({ label, date, amount }) => ({ label: `${label}, ${longDate(date)}`, value: amount })),
    ...blocks
      .filter((block) => block.id === id)
      .map(({ assets }) => ({ label: "Assets, after the price and tax", value: assets })),
    ...bridge
      .filter((run) => run.id === id)
      .map(({ netWorthChange }) => ({ label: "Change in net worth, after tax", value: netWorthChange })),
  ];
  return (
    rows.length > 0 &&
    table(
      "As the close gives them",
      ["", "Amount"],
      rows.map(({ label, value }) => ({ label, cells: [amount(value)] })),
    )
  );
};

const vectors: Part = ({ settings }, { id }) => {
  const projection = listsOf(settings).bridge.find((run) => run.id === id)?.projection;
  const points = projection ? pointsOf(projection) : [];
  const rows = points.slice(0, MOST_ROWS).map(({ month, ...stocks }) => ({
    label: month,
    cells: Object.values(stocks).map((value) => amount(new Decimal(value).toDecimalPlaces(2))),
  }));
  return (
    projection &&
    table(
      cut("This run's vectors", points.length),
      ["Month", "Profit", "Reserve", "Required capital", "Non-hedgeable capital", "TVFOG"],
      rows,
    )
  );
};

const printed: Part = ({ settings }, step) => {
  const rows = printedRows(settings, step).map(({ row, label, printed }) => ({
    label: `Row ${row}: ${label}`,
    cells: amounts(printed, TEMPLATE_COLUMNS),
  }));
  return (
    rows.length > 0 &&
    table("As reported", ["", ...TEMPLATE_COLUMNS.map((column) => COLUMN_WORDING[column])], rows)
  );
};

export const changesOf: Part = (facts, step) =>
  [assumptions, exits, cash, exceptions, givenAmounts, vectors, printed].map((part) => part(facts, step));
