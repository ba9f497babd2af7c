// A close is one period: two runs, what happened between them, and how to report it.
import type { IsoDate, Period } from "../core/calendar.js";
import type { Decimal } from "../core/money.js";
import type { Disclosure } from "../valuation/run/disclosure-inputs.js";
import type { LedgerEntry } from "../valuation/run/ledger.js";
import type { Projection } from "../valuation/run/projection.js";
import type { ExchangeRates } from "./currency.js";
import type { RowFigures } from "./figures.js";

/** A close's two runs. */
export const SIDES = ["opening", "closing"] as const;

export interface CapitalFlow {
  readonly label: string;
  readonly date: IsoDate;
  /** An amount paid into the segment is positive. */
  readonly amount: Decimal;
  readonly timing: "opening" | "closing";
}

/** Whether a segment is in both runs, only the closing one or only the opening one. */
export type Presence = "continuing" | "acquired" | "divested";

/** One run of the user's own model, within the bridge of a segment valued from the user's model results. */
export interface BridgeRun {
  readonly id: string;
  readonly line: string;
  readonly label: string;
  /** The assumption steps whose closing values the run takes on first. */
  readonly adopt: readonly string[];
  /** A run with no projection keeps the vectors of the run before. */
  readonly projection?: Projection | undefined;
  /** The change in net worth is net of tax. */
  readonly netWorthChange: Decimal;
}

/** Policies that were bought into, or sold out of, a segment valued from policies. */
export interface Block {
  readonly id: string;
  readonly label: string;
  readonly event: "acquired" | "divested";
  /** The assets that came or went with the block, net of the price and of tax. Into the segment is positive. */
  readonly assets: Decimal;
}

/** A row of a finished movement table, in whole currency units. `mcev` is its printed total. */
export interface ReportedRow {
  readonly row: number;
  /** The id of the row's step, if the row is a movement. */
  readonly id: string;
  readonly label: string;
  readonly line: string;
  /** A blank cell is absent. */
  readonly printed: RowFigures;
}

/** What a close says of a segment of any kind. */
export interface SegmentSettings {
  readonly name: string;
  readonly currency: string;
  readonly presence: Presence;
  readonly tolerance: Decimal;
  /** The commentary on each step, by its id. */
  readonly commentary: ReadonlyMap<string, string>;
  /** The MCEV that each step's commentary says it explains. The map is absent where no commentary says. */
  readonly explainedAmounts?: ReadonlyMap<string, Decimal> | undefined;
}

/** A segment valued from policies. */
export interface ModelledSettings extends SegmentSettings {
  readonly kind: "modelled";
  readonly capitalFlows: readonly CapitalFlow[];
  readonly ledger: readonly LedgerEntry[];
  readonly blocks: readonly Block[];
}

/** A segment valued from the user's model results. */
export interface ProjectedSettings extends SegmentSettings {
  readonly kind: "projected";
  readonly capitalFlows: readonly CapitalFlow[];
  readonly bridge: readonly BridgeRun[];
}

/** A segment that comes as a finished movement table. */
export interface ReportedSettings extends SegmentSettings {
  readonly kind: "reported";
  readonly rows: readonly ReportedRow[];
}

export type CloseSegment = ModelledSettings | ProjectedSettings | ReportedSettings;

type SegmentLists = Pick<ModelledSettings, "capitalFlows" | "ledger" | "blocks"> &
  Pick<ProjectedSettings, "bridge"> &
  Pick<ReportedSettings, "rows">;

/** For code that stores or lists every kind of segment alike: a list that the segment's kind lacks is empty. */
export function listsOf(segment: CloseSegment): SegmentLists {
  return { capitalFlows: [], ledger: [], blocks: [], bridge: [], rows: [], ...segment };
}

export interface CloseOptions {
  /** Whether new business is valued on the opening or the closing assumptions, or at its point of sale. */
  readonly new_business: "opening" | "closing" | "point_of_sale";
  readonly shapley: boolean;
  /** Shares of opening MCEV above which a step needs commentary. */
  readonly review: { readonly data: number; readonly variance: number };
  /** The line of each step that is not on its usual one. */
  readonly classify: Readonly<Partial<Record<string, string>>>;
  readonly disclosures?: Readonly<Partial<Record<Disclosure, boolean | undefined>>> | undefined;
  /** Each reported segment's change in MCEV, as exact decimal text. */
  readonly reported_sensitivities?:
    readonly Readonly<Record<"segment" | "id" | "amount", string>>[] | undefined;
  /** What equity returned over the period, by currency. */
  readonly equity_return?: Readonly<Partial<Record<string, number>>> | undefined;
}

/** What the user states of a business that is outside the embedded value. */
export const STATED_LINES = [
  "opening",
  "opening_adjustments",
  "operating_earnings",
  "non_operating_earnings",
  "other_movements",
  "closing_adjustments",
  "closing",
] as const;

export interface NonCovered {
  readonly name: string;
  readonly currency: string;
  readonly tolerance: Decimal;
  readonly stated: Readonly<Record<(typeof STATED_LINES)[number], Decimal>>;
}

/** A segment of a close on a basis other than MCEV. Its `kind` is that basis's id. */
export interface BasisSegment extends SegmentSettings {
  readonly kind: string;
  /** The values of the basis's own keys. */
  readonly settings: Readonly<Record<string, unknown>>;
}

export interface Close {
  readonly name: string;
  readonly currency: string;
  readonly period: Period;
  readonly options: CloseOptions;
  /** The exchange rates of each currency but the close's own. */
  readonly fx: ReadonlyMap<string, ExchangeRates>;
  readonly segments: readonly CloseSegment[];
  readonly nonCovered: readonly NonCovered[];
  /** Absent for MCEV, which has the options and the two lists above. */
  readonly basis?: { readonly id: string; readonly segments: readonly BasisSegment[] } | undefined;
}

export const basisIdOf = ({ basis }: Close): string => basis?.id ?? "mcev";

/** A close's segments on any basis, in the order of its result. */
export const segmentsOf = ({ basis, segments }: Close): readonly (BasisSegment | CloseSegment)[] =>
  basis?.segments ?? segments;
