import { entry } from "../../core/records.js";
import { exchangeVariances, rateInWords } from "../../movement/currency.js";
import type { SegmentTable } from "../../movement/result.js";
import { RATE_NAMES, type TemplateRow, rowIn } from "../../movement/template.js";
import type { Movement } from "../movement.js";
import { waterfallChart } from "./charts.js";
import { type Content, type Html, markup } from "./html.js";
import { type StepExtras, stepDetails } from "./step.js";
import { figuresTable, linePanels, templateTable } from "./template.js";

export const segmentAnchor = (index: number): string => `segment-${index + 1}`;
export const stepAnchor = (segment: number, step: number): string =>
  `${segmentAnchor(segment)}-step-${step + 1}`;

/** What a basis may add to the section of a segment. */
export interface SegmentExtras {
  readonly description: string;
  /** Where the opening value comes from. */
  readonly opening: string;
  readonly charts?: Content;
  /** What is added to the step with this place in the segment. */
  readonly step: (index: number) => StepExtras;
}

function conversion(
  { close, result: { template } }: Movement,
  { currency, lines, converted }: SegmentTable,
  scope: string,
): Content {
  if (!converted) return undefined;
  const rates = entry(close.fx, currency);
  const { label, within } = rowIn(template, "exchange_variance");
  return markup`<h3 id="${scope}-currency">In ${close.currency}</h3>
    <p>${RATE_NAMES.map((name) => `At the ${name} rate, ${rateInWords(currency, close.currency, rates[name])}.`).join(" ")} Earnings convert at the average rate.</p>
    ${templateTable(`Movement in ${close.currency}`, template, converted.lines, scope)}
    ${figuresTable(
      `The foreign exchange variance, within the ${rowIn(template, within!).label.toLowerCase()}`,
      template,
      [
        ...exchangeVariances(template, lines, rates),
        { label: rowIn(template, "cents_lost").label, figures: converted.cents_lost },
        { label, figures: converted.exchange_variance, isTotal: true },
      ],
    )}`;
}

export function segmentSection(movement: Movement, index: number, extras: SegmentExtras): Html {
  const { template, segments } = movement.result;
  const [segment, scope] = [segments[index]!, segmentAnchor(index)];
  const { name, currency, lines, steps } = segment;
  const contentOf = ({ id, role, label }: TemplateRow): Content => {
    if (role === "opening")
      return markup`<p>${extras.opening}</p>${figuresTable("Its parts", template, [{ label, figures: lines[id]! }])}`;
    const own = steps.flatMap((step, place) =>
      step.row === id
        ? [stepDetails(template, segment, place, stepAnchor(index, place), extras.step(place))]
        : [],
    );
    return own.length ? own : markup`<p>No step is on this line.</p>`;
  };
  return markup`<section id="${scope}"><h2>${name}</h2>
    <p class="muted">${extras.description}</p>
    ${templateTable(`Movement in ${currency}`, template, lines, scope)}${waterfallChart(template, lines, currency)}
    ${extras.charts}${conversion(movement, segment, scope)}
    <h3>Lines and their steps, in ${currency}</h3>${linePanels(template, lines, scope, contentOf)}
  </section>`;
}
