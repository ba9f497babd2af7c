// What there is to say about one step besides its figures: how it is worked out, and from which files.
import type { Origin, SourceFile } from "../../../core/provenance.js";
import { type CloseSegment, SIDES, listsOf } from "../../../movement/close.js";
import type { Movement } from "../../../report/movement.js";
import type { StepSource } from "../../../report/walkthrough/step.js";
import { tablesOf } from "../../../valuation/run/product.js";
import { type Run, productsOf } from "../../../valuation/run/run.js";
import type { StepMovement } from "../result.js";
import { possibleSteps } from "../segments/bridge.js";
import { BOTH_RUNS, type StepHeading } from "../steps/common-steps.js";

export function settingsOf({ close }: Movement, segment: string): CloseSegment {
  return close.segments.find(({ name }) => name === segment)!;
}

const headingOf = (settings: CloseSegment, id: string): StepHeading | undefined =>
  possibleSteps(settings).find((step) => step.id === id);

export function formulaOf(settings: CloseSegment, { id }: StepMovement): string {
  return headingOf(settings, id)?.formula ?? "";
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
  const [{ name }, { blocks, bridge }] = [settings, listsOf(settings)];
  const [block, run] = [blocks.findIndex((one) => one.id === id), bridge.findIndex((one) => one.id === id)];
  const drawsOn = id.endsWith("_capital_flows") ? [] : (headingOf(settings, id)?.drawsOn ?? BOTH_RUNS);
  const keys = [
    ...drawsOn,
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
    ...SIDES.filter((side) => drawsOn.includes(`${side} run`)).flatMap((side) =>
      from(`${side} run`, runSources(runs?.[side], provenance[side], name)),
    ),
  ];
}
