// What there is to say about one step besides its figures: how it is worked out, and from which files.
import type { Origin, SourceFile } from "../../../core/provenance.js";
import { type CloseSegment, listsOf } from "../../../movement/close.js";
import type { StepMovement } from "../../../movement/result.js";
import type { Movement } from "../../../report/movement.js";
import { tablesOf } from "../../../valuation/run/product.js";
import { type Run, productsOf } from "../../../valuation/run/run.js";
import { COMMON_STEPS } from "../steps/common-steps.js";
import { OWN_STEPS } from "../steps/steps.js";

export function settingsOf({ close }: Movement, segment: string): CloseSegment {
  return close.segments.find(({ name }) => name === segment)!;
}

export function formulaOf(settings: CloseSegment, { id }: StepMovement): string {
  const [{ kind }, { blocks, bridge }] = [settings, listsOf(settings)];
  const [block, run] = [blocks.find((one) => one.id === id), bridge.find((one) => one.id === id)];
  if (kind === "reported" && id !== "unexplained")
    return "The row as it was reported, times the table's unit.";
  if (run) {
    const adopts = run.adopt.length
      ? `, after taking on the closing values of ${run.adopt.join(" and ")}`
      : "";
    return `${run.projection ? "This run's vectors" : "The same vectors as before"} are valued${adopts}. Its change in net worth is added, as given.`;
  }
  const common = COMMON_STEPS.find((step) => step.id === (block?.event ?? id))?.formula;
  if (common) return block ? `${common} Net worth moves by those assets less its reserve.` : common;
  const own = OWN_STEPS.find((step) => step.id === id);
  const isTaxed = !["investment_tax", "tax_paid"].includes(id);
  return `${own?.formula ?? ""}${isTaxed ? " Cash and changes in reserve move net worth after tax, at the opening rate." : ""}`;
}

export interface StepSource extends SourceFile {
  readonly of: "opening run" | "closing run" | "close";
}

function runSources(run: Run | undefined, origin: Origin | undefined, name: string): SourceFile[] {
  const segment = run?.segments.get(name);
  if (!segment || !origin) return [];
  const tables = [...productsOf(segment).values()].flatMap(tablesOf).map(({ file }) => file);
  const keys = [
    `economics.${segment.currency}.curve`,
    ...["paths", "swaptions", "equity_options"].map(
      (key) => `economics.${segment.currency}.scenarios.${key}`,
    ),
    ...[...productsOf(segment).keys()].map(
      (product) => `segments.${name}.products.${product}.surrender_values`,
    ),
    `segments.${name}.policies`,
    `segments.${name}.projection`,
  ];
  const isUsed = (key: string): boolean => keys.includes(key.replace(/\.\d+$/, ""));
  return origin.sources.filter(
    (source) => !source.keys.length || tables.includes(source.path) || source.keys.some(isUsed),
  );
}

/** The files that the step draws on. Each step starts from the one before, so it rests on the earlier ones' too. */
export function sourcesOf(movement: Movement, settings: CloseSegment, { id }: StepMovement): StepSource[] {
  const { runs, provenance } = movement;
  const [{ name, kind }, { blocks, bridge }] = [settings, listsOf(settings)];
  const own = kind === "modelled" ? OWN_STEPS.find((step) => step.id === id) : undefined;
  const [block, run] = [blocks.findIndex((one) => one.id === id), bridge.findIndex((one) => one.id === id)];
  const isFlow = kind !== "reported" && id.endsWith("_capital_flows");
  const isOpeningOnly =
    /^(expected_|transfers$|divested$|(mortality|persistency|expense)_experience$)/.test(id) && run < 0;

  // What markets and payments did to the accounts is inferred from both.
  const isInferred = own && /^(fund_performance|premiums_and_withdrawals|account_changes)$/.test(id);

  const keys = [
    ...(isInferred ? ["ledger", "exits"] : []),
    ...(own?.cash || (kind === "modelled" && id === "unexplained") ? ["ledger"] : []),
    ...(own && /^(mortality_experience|persistency_experience|policy_changes)$/.test(id) ? ["exits"] : []),
    `segments.${name}.blocks.${block}.policies`,
    `segments.${name}.bridge.${run}.projection`,
    `segments.${name}.reported`,
  ];
  const from = (of: StepSource["of"], sources: readonly SourceFile[]): StepSource[] =>
    sources.map((source) => ({ ...source, of }));
  return [
    ...from(
      "close",
      provenance.close.sources.filter(
        (source) => !source.keys.length || source.keys.some((key) => keys.includes(key)),
      ),
    ),
    ...from(
      "opening run",
      isFlow || blocks[block]?.event === "acquired"
        ? []
        : runSources(runs?.opening, provenance.opening, name),
    ),
    ...from(
      "closing run",
      isFlow || isOpeningOnly || blocks[block]?.event === "divested"
        ? []
        : runSources(runs?.closing, provenance.closing, name),
    ),
  ];
}
