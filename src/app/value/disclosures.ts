// The disclosures of one run, outside a close.
import { newBusinessExhibit, salesByProduct } from "../../bases/mcev/disclosures/new-business.js";
import { pricingExhibit } from "../../bases/mcev/disclosures/pricing.js";
import { soleRate } from "../../bases/mcev/disclosures/roots.js";
import {
  faultWarnings,
  sensitivitiesOf,
  sensitivityExhibit,
  wantedBy,
} from "../../bases/mcev/disclosures/sensitivities.js";
import { type Valued, valued } from "../../bases/mcev/disclosures/valued.js";
import { assumptionWarnings } from "../../bases/mcev/warnings/assumption-warnings.js";
import { assetWarnings, unitWarnings } from "../../bases/mcev/warnings/units.js";
import { solvencyExhibit, solvencyWarnings, withoutFigures } from "../../bases/solvency2/solvency2.js";
import { traditionalExhibit, traditionalValue } from "../../bases/traditional/traditional.js";
import { type Warning, aboutSegment } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { TableReading } from "../../core/reading.js";
import { entry, recordOf } from "../../core/records.js";
import { missingInTables } from "../../input/run/products.js";
import type { Exhibit } from "../../movement/exhibit.js";
import { TEMPLATE_COLUMNS } from "../../movement/figures.js";
import { type ExhibitsJson, exhibitsJson } from "../../report/exhibits.js";
import { type Book, cellsWhere } from "../../valuation/policies/book.js";
import { isStated } from "../../valuation/run/disclosure-inputs.js";
import type { Session } from "../session.js";
import { openRun } from "./open-run.js";

/** `segments` has the main figures, and `exhibits` all of them with their labels. */
export interface DisclosureJson<Segment> {
  run: string;
  date: string;
  segments: Record<string, Segment>;
  exhibits: ExhibitsJson;
  warnings: Warning[];
  /** What was read from each table. */
  tables: readonly TableReading[];
}

export interface NewBusinessSettings {
  /** How many months' sales count as new. By default 12. */
  readonly months?: number | undefined;
}

interface Part<Segment> {
  readonly json?: Segment;
  readonly exhibits?: readonly Exhibit[];
  readonly warnings?: readonly Warning[];
}

/** The pure code that finds a fault in a run does not know which file the run came from. */
function withFile(error: unknown, file: string): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(error.problems.map((one) => (one.key?.startsWith("--") ? one : { file, ...one })));
}

async function disclose<Segment>(
  session: Session,
  reference: string,
  partOf: (segment: Valued, all: readonly Valued[]) => Part<Segment>,
): Promise<DisclosureJson<Segment>> {
  const { run, readings, warnings, segments, runner } = await openRun(session, reference);
  const parts = await session
    .stage("value", () =>
      runner.settle(() =>
        segments
          .map(({ name, position }) => valued(name, entry(run.segments, name).currency, position))
          .map((segment, _, all) => ({ ...partOf(segment, all), segment })),
      ),
    )
    .catch((error: unknown) => {
      throw withFile(error, reference);
    });
  return {
    run: run.name,
    date: run.date,
    segments: Object.fromEntries(parts.flatMap(({ segment, json }) => (json ? [[segment.name, json]] : []))),
    exhibits: exhibitsJson(parts.flatMap(({ exhibits = [] }) => exhibits)),
    warnings: [
      ...warnings,
      ...parts.flatMap(({ segment, warnings = [] }) => [
        ...aboutSegment(segment.name, [
          ...assumptionWarnings(segment.position, "this run"),
          ...unitWarnings(segment.position, segment.state, "this run"),
        ]),
        ...warnings,
      ]),
    ],
    tables: readings,
  };
}

/** A run's tables need cover only what is left of each policy, and a sale needs them from its start. */
function soldWithin({ name, position: { book, assumptions } }: Valued, months: number = 12): Book {
  if (!(Number.isInteger(months) && months >= 1))
    throw new InputError([{ key: "--months", message: "expected a whole number from 1" }]);
  const sold = cellsWhere(book, (duration) => duration <= months);
  const missing = new Set(
    sold.flatMap((cohort) => missingInTables(entry(assumptions.products, cohort.product), cohort, 0) ?? []),
  );
  if (missing.size)
    throw new InputError(
      [...missing].map((message) => ({
        key: `segments.${name}`,
        message: `${message}, which new business needs from its sale`,
      })),
    );
  return sold;
}

const warning = ({ name }: Valued, id: string, message: string): Warning[] =>
  aboutSegment(name, [{ id, message }]);

export type SensitivitiesJson = DisclosureJson<
  Record<string, Record<(typeof TEMPLATE_COLUMNS)[number] | "new_business", string | null> | null>
>;

export function sensitivities(
  session: Session,
  reference: string,
  { months }: NewBusinessSettings,
): Promise<SensitivitiesJson> {
  return disclose(session, reference, (segment, all) => {
    const outcomes = sensitivitiesOf(segment, wantedBy(all), soldWithin(segment, months));
    const entries = outcomes.map(
      ({ id, change, newBusiness }) =>
        [
          id,
          change
            ? {
                ...recordOf(TEMPLATE_COLUMNS, (column) => change[column]!.toFixed(2)),
                new_business: newBusiness?.toFixed(2) ?? null,
              }
            : null,
        ] as const,
    );
    return {
      json: Object.fromEntries(entries),
      exhibits: [sensitivityExhibit(segment.name, segment.currency, outcomes)],
      warnings: [...faultWarnings(segment.name, outcomes), ...assetWarnings(segment)],
    };
  });
}

/** One column of an exhibit, by row. */
function columnOf(exhibit: Exhibit, column: string): Record<string, string | null> {
  const { rows } = exhibitsJson([{ ...exhibit, subject: undefined }])[exhibit.id]!.total!;
  return Object.fromEntries(Object.entries(rows).map(([id, { figures }]) => [id, figures[column] ?? null]));
}

/** By product. */
export type NewBusinessJson = DisclosureJson<Record<string, Record<string, string | null>>>;

export function newBusiness(
  session: Session,
  reference: string,
  { months = 12 }: NewBusinessSettings,
): Promise<NewBusinessJson> {
  return disclose(session, reference, (segment) => {
    const { name, currency, position } = segment;
    const sales = salesByProduct(soldWithin(segment, months), position.assumptions);
    if (!sales.length)
      return {
        warnings: warning(
          segment,
          "new_business",
          position.projection
            ? "it is projected, so it has no policies to value"
            : `no policy was sold in the last ${months} months`,
        ),
      };
    const exhibit = newBusinessExhibit(name, currency, sales);
    return {
      json: Object.fromEntries(sales.map(({ id }) => [id, columnOf(exhibit, id)])),
      exhibits: [exhibit, pricingExhibit(name, sales)],
    };
  });
}

const TRADITIONAL = ["pvfp", "cost_of_capital", "vif", "ev", "tvfog", "eev"] as const;

/** With no `risk_discount_rate`, only the implied rate can be worked out, and the rest are null. */
export type TraditionalJson = DisclosureJson<
  Record<(typeof TRADITIONAL)[number] | "risk_discount_rate" | "implied_discount_rate", string | null>
>;

export function traditional(session: Session, reference: string): Promise<TraditionalJson> {
  return disclose(session, reference, (segment) => {
    const [value, { assumptions }] = [traditionalValue(segment.position, segment.figures), segment.position];
    const [exhibit, hasRate] = [
      traditionalExhibit(segment, value),
      isStated(assumptions, "risk_discount_rate"),
    ];
    const json = {
      ...recordOf(TRADITIONAL, (part) => (hasRate ? value[part].toFixed(2) : null)),
      risk_discount_rate: hasRate ? String(assumptions.risk_discount_rate) : null,
      implied_discount_rate: soleRate(value.implied).rate?.toFixed(12) ?? null,
    };
    if (hasRate) return { json, exhibits: [exhibit] };
    const [known, reason] = [["net_worth", "mcev", "implied_discount_rate"], "it has no risk_discount_rate"];
    return {
      json,
      exhibits: [withoutFigures(exhibit, (id) => !known.includes(id), reason)],
      warnings: warning(segment, "traditional", `its traditional value cannot be computed, since ${reason}`),
    };
  });
}

export type Solvency2Json = DisclosureJson<Record<string, string | null>>;

export function solvency2(session: Session, reference: string): Promise<Solvency2Json> {
  return disclose(session, reference, (segment, all) => {
    if (!all.some(({ position }) => position.assumptions.solvency2))
      throw new InputError([
        { message: "no segment of this run has solvency2. Expected its own_funds, scr and risk_margin" },
      ]);
    const given = segment.position.assumptions.solvency2;
    if (!given) return { warnings: warning(segment, "solvency2", "it has no solvency2, so it is left out") };
    const exhibit = solvencyExhibit(segment, given);
    return {
      json: {
        ...columnOf(exhibit, "amount"),
        rc: exhibit.rows
          .find(({ id }) => id === "rc")!
          .figures.amount!.abs()
          .toFixed(2),
      },
      exhibits: [exhibit],
      warnings: solvencyWarnings(segment),
    };
  });
}
