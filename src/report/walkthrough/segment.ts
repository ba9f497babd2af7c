import { RATE_NAMES } from "../../movement/close.js";
import { formatCount } from "../../core/money.js";
import { versionedName } from "../../core/provenance.js";
import { entry } from "../../core/records.js";
import type { SegmentMovement } from "../../movement/result.js";
import { LINE_WORDING, type LineId } from "../../movement/template.js";
import type { AssumptionGroup } from "../../bases/mcev/report/assumptions.js";
import { exchangeVariances, rateInWords } from "../../movement/currency.js";
import type { Movement } from "../movement.js";
import { settingsOf } from "../../bases/mcev/report/step-facts.js";
import { shownAmount } from "../units.js";
import { capitalised } from "../wording.js";
import { experienceChart, runOffChart, waterfallChart } from "./charts.js";
import { type Content, type Html, markup } from "./html.js";
import { stepDetails } from "../../bases/mcev/report/walkthrough/step.js";
import { figuresTable, linePanels, templateTable } from "./template.js";

export const segmentAnchor = (index: number): string => `segment-${index + 1}`;
export const stepAnchor = (segment: number, step: number): string =>
  `${segmentAnchor(segment)}-step-${step + 1}`;

function experience({ exits, cash, currency }: SegmentMovement): Content {
  const expenses = cash.find(({ item }) => item === "expenses");
  if (!expenses) return undefined;
  return markup`<div class="three">
    ${exits.map(({ cause, expected, actual }) => experienceChart(capitalised(cause), expected, actual, (count) => formatCount(count.toDecimalPlaces(1))))}
    ${experienceChart(`Expenses, ${currency}`, expenses.expected, expenses.actual, (value) => shownAmount(value, "units"))}
    </div>`;
}

function conversion(
  { close }: Movement,
  { currency, lines, converted }: SegmentMovement,
  scope: string,
): Content {
  if (!converted) return undefined;
  const rates = entry(close.fx, currency);
  const [onOpening, onEarnings] = exchangeVariances(lines.adjusted_opening, lines.total_earnings, rates);
  return markup`<h3 id="${scope}-currency">In ${close.currency}</h3>
    <p>${RATE_NAMES.map((name) => `At the ${name} rate, ${rateInWords(currency, close.currency, rates[name])}.`).join(" ")} Earnings convert at the average rate.</p>
    ${templateTable(`Movement in ${close.currency}`, converted.lines, scope)}
    ${figuresTable("The foreign exchange variance, within the closing adjustments", [
      { label: "Adjusted opening × (closing − opening rate)", figures: onOpening },
      { label: "Total earnings × (closing − average rate)", figures: onEarnings },
      { label: "Cents lost in converting", figures: converted.cents_lost },
      { label: "Foreign exchange variance", figures: converted.exchange_variance, isTotal: true },
    ])}`;
}

export function segmentSection(
  movement: Movement,
  index: number,
  allAssumptions: readonly AssumptionGroup[],
): Html {
  const segment = movement.result.segments[index]!;
  const { name, currency, lines, steps, runOff } = segment;
  const [settings, scope] = [settingsOf(movement, name), segmentAnchor(index)];
  const facts = {
    settings,
    segment,
    assumptions: allAssumptions.filter(({ segments }) => segments.includes(name)),
  };

  const opening =
    settings.kind === "reported"
      ? "As the table reports it."
      : settings.presence === "acquired"
        ? "Nil, as it was acquired within the period."
        : `The value of the run ${versionedName(movement.provenance.opening!)}.`;
  const contentOf = (line: LineId): Content => {
    if (line === "opening")
      return markup`<p>${opening}</p>${figuresTable("Its parts", [{ label: LINE_WORDING.opening, figures: lines.opening }])}`;
    const own = steps.flatMap((step, position) =>
      step.row === line ? [stepDetails(movement, facts, step, stepAnchor(index, position))] : [],
    );
    return own.length ? own : markup`<p>No step is on this line.</p>`;
  };

  return markup`<section id="${scope}"><h2>${name}</h2>
    <p class="muted">A ${settings.kind} segment, in ${currency}${settings.presence !== "continuing" && `, ${settings.presence} within the period`}.</p>
    ${templateTable(`Movement in ${currency}`, lines, scope)}${waterfallChart(lines, currency)}
    ${experience(segment)}${runOff.length > 0 && runOffChart(runOff, currency)}${conversion(movement, segment, scope)}
    <h3>Lines and their steps, in ${currency}</h3>${linePanels(lines, scope, contentOf)}
    </section>`;
}
