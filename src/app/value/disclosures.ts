// The disclosures of one run, outside a close.
import { newBusinessExhibit, salesByProduct } from "../../bases/mcev/disclosures/new-business.js";
import { pricingExhibit, pricingRequirement } from "../../bases/mcev/disclosures/pricing.js";
import { soleRate } from "../../bases/mcev/disclosures/real-world.js";
import {
  type SensitivityOutcome,
  faultWarnings,
  planSensitivities,
  sensitivityExhibit,
  wantedBy,
} from "../../bases/mcev/disclosures/sensitivities.js";
import { type Valued, valueRequirement, valued } from "../../bases/mcev/segments/position.js";
import { saleRequirement } from "../../bases/mcev/steps/point-of-sale.js";
import { TEMPLATE_COLUMNS } from "../../bases/mcev/template.js";
import { assetWarnings } from "../../bases/mcev/warnings/units.js";
import { positionWarnings } from "../../bases/mcev/warnings/warnings.js";
import { solvencyExhibit, solvencyWarnings } from "../../bases/solvency2/solvency2.js";
import {
  traditionalExhibit,
  traditionalRequirement,
  traditionalValue,
} from "../../bases/traditional/traditional.js";
import { type Warning, aboutSegment } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { TableReading } from "../../core/reading.js";
import { entry, recordOf } from "../../core/records.js";
import { missingInTables } from "../../input/mortality/mortality.js";
import { figureAt, withoutFigures } from "../../movement/exhibit.js";
import type { Statement } from "../../movement/statement.js";
import { type Planned, together } from "../../movement/step.js";
import { columnIn } from "../../movement/template.js";
import { type ExhibitsJson, exhibitsJson, figureText } from "../../report/json.js";
import { type Book, cellsWhere } from "../../valuation/policies/book.js";
import { isStated } from "../../valuation/run/disclosure-inputs.js";
import type { Session } from "../session.js";
import { type OpenRun, openRun } from "./open-run.js";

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
  readonly exhibits?: readonly Statement[];
  readonly warnings?: readonly Warning[];
}

type RunSegment = OpenRun["segments"][number];

async function disclose<Segment>(
  session: Session,
  reference: string,
  planPart: (segment: RunSegment, all: readonly RunSegment[]) => Planned<Part<Segment>, Valued>,
): Promise<DisclosureJson<Segment>> {
  const { run, readings, warnings, segments, runner } = await openRun(session, reference);
  const planSegment = (one: RunSegment): Planned<Part<Segment> & { segment: Valued }> => {
    const part = planPart(one, segments);
    return {
      requires: [valueRequirement(one.position), ...part.requires],
      apply() {
        const segment = valued(one.name, entry(run.segments, one.name).currency, one.position);
        return { ...part.apply(segment), segment };
      },
    };
  };
  const parts = await session.stage("value", () => runner.run(together(segments.map(planSegment))));
  return {
    run: run.name,
    date: run.date,
    segments: Object.fromEntries(parts.flatMap(({ segment, json }) => (json ? [[segment.name, json]] : []))),
    exhibits: exhibitsJson(parts.flatMap(({ exhibits = [] }) => exhibits)),
    warnings: [
      ...warnings,
      ...parts.flatMap(({ segment, warnings = [] }) => [...positionWarnings(segment), ...warnings]),
    ],
    tables: readings,
  };
}

/** A run's tables need cover only what is left of each policy, and a sale needs them from its start. */
function soldWithin(
  file: string,
  { name, position: { book, assumptions } }: RunSegment,
  months: number = 12,
): Book {
  if (!(Number.isInteger(months) && months >= 1))
    throw new InputError([{ key: "--months", message: "expected a whole number from 1" }]);
  const sold = cellsWhere(book, (duration) => duration <= months);
  const missing = new Set(
    sold.flatMap((cohort) => missingInTables(entry(assumptions.products, cohort.product), cohort, 0) ?? []),
  );
  if (missing.size)
    throw new InputError(
      [...missing].map((message) => ({
        file,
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
  return disclose(session, reference, (one, all) => {
    const { requires, apply } = planSensitivities(
      one.position,
      wantedBy(all),
      soldWithin(reference, one, months),
    );
    return { requires, apply: (segment) => sensitivitiesPart(segment, apply(segment)) };
  });
}

function sensitivitiesPart(
  segment: Valued,
  outcomes: readonly SensitivityOutcome[],
): Part<SensitivitiesJson["segments"][string]> {
  const jsonOf = ({ change, newBusiness }: SensitivityOutcome) =>
    change
      ? {
          ...recordOf(TEMPLATE_COLUMNS, (column) => change[column]!.toFixed(2)),
          new_business: newBusiness?.toFixed(2) ?? null,
        }
      : null;
  return {
    json: Object.fromEntries(outcomes.map((outcome) => [outcome.id, jsonOf(outcome)])),
    exhibits: [sensitivityExhibit(segment.name, segment.currency, outcomes)],
    warnings: [...faultWarnings(segment.name, outcomes), ...assetWarnings(segment)],
  };
}

/** One column of an exhibit, by row. */
function columnOf(exhibit: Statement, column: string): Record<string, string | null> {
  const { template } = exhibit;
  return Object.fromEntries(
    template.rows.map((row) => [row.id, figureText(exhibit, row, columnIn(template, column))]),
  );
}

/** Each segment's figures are by product. */
export type NewBusinessJson = DisclosureJson<Record<string, Record<string, string | null>>>;

export function newBusiness(
  session: Session,
  reference: string,
  { months = 12 }: NewBusinessSettings,
): Promise<NewBusinessJson> {
  return disclose(session, reference, (one) => {
    const [sold, { assumptions }] = [soldWithin(reference, one, months), one.position];
    const requires = [saleRequirement(sold, assumptions), pricingRequirement(sold, assumptions)];
    return { requires, apply: (segment) => newBusinessPart(segment, sold, months) };
  });
}

function newBusinessPart(
  segment: Valued,
  sold: Book,
  months: number,
): Part<NewBusinessJson["segments"][string]> {
  const { name, currency, position } = segment;
  const sales = salesByProduct(sold, position.assumptions);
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
}

const TRADITIONAL = ["pvfp", "cost_of_capital", "vif", "ev", "tvfog", "eev"] as const;

/** With no `risk_discount_rate`, only the implied rate can be worked out, and the rest are null. */
export type TraditionalJson = DisclosureJson<
  Record<(typeof TRADITIONAL)[number] | "risk_discount_rate" | "implied_discount_rate", string | null>
>;

export function traditional(session: Session, reference: string): Promise<TraditionalJson> {
  return disclose(session, reference, ({ position }) => ({
    requires: [traditionalRequirement(position)],
    apply: traditionalPart,
  }));
}

function traditionalPart(segment: Valued): Part<TraditionalJson["segments"][string]> {
  const [value, { assumptions }] = [traditionalValue(segment), segment.position];
  const exhibit = traditionalExhibit(segment, value);
  const hasRate = isStated(assumptions, "risk_discount_rate");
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
}

export type Solvency2Json = DisclosureJson<Record<string, string | null>>;

export function solvency2(session: Session, reference: string): Promise<Solvency2Json> {
  return disclose(session, reference, (_, all) => {
    if (!all.some(({ position }) => position.assumptions.solvency2))
      throw new InputError([
        {
          file: reference,
          message: "no segment of this run has solvency2. Expected its own_funds, scr and risk_margin",
        },
      ]);
    return { requires: [], apply: solvency2Part };
  });
}

function solvency2Part(segment: Valued): Part<Solvency2Json["segments"][string]> {
  const given = segment.position.assumptions.solvency2;
  if (!given) return { warnings: warning(segment, "solvency2", "it has no solvency2, so it is left out") };
  const exhibit = solvencyExhibit(segment, given);
  return {
    json: {
      ...columnOf(exhibit, "amount"),
      rc: figureAt(exhibit, "rc", "amount")!.abs().toFixed(2),
    },
    exhibits: [exhibit],
    warnings: solvencyWarnings(segment),
  };
}
