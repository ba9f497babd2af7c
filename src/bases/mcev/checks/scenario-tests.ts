// Whether a run's scenarios are market-consistent: they must give back the prices that they were fitted to.
import type { Outcome, Warning } from "../../../core/checks.js";
import { formatCount, formatPercent } from "../../../core/money.js";
import { type ExhibitDraft, type RowDraft, exhibitOf } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import { columnsLabelled } from "../../../movement/template.js";
import { referenceCurve } from "../../../valuation/curves/reference-curve.js";
import type { Economics, ScenarioSettings } from "../../../valuation/run/economics.js";
import { type Market, marketOf } from "../../../valuation/scenarios/market.js";
import { type Repriced, isOption, reprice } from "../../../valuation/scenarios/repricing.js";

/** The shares of a price that are allowed for a file's own rounding, and for the option formulas, which do not step by months. */
const [ROUNDING, APPROXIMATION] = [0.0005, 0.02];

/** The tests are meant to show a yearly drift of this size, and an option's price that is out by this share. */
const [DRIFT_TO_SHOW, PRICE_ERROR_TO_SHOW] = [0.008, 0.2];

/** Every figure added here is a share of the price. */
interface Judged extends Repriced {
  readonly difference: number;
  readonly allowed: number;
  /** How far the fitted model's formula is from a quote. Sampling plays no part in it. */
  readonly misfit: number | undefined;
  readonly fault: "fit" | "sample" | undefined;
}

function judged(test: Repriced, { tolerance }: ScenarioSettings): Judged {
  const difference = test.simulated / test.price - 1;
  const misfit = test.modelPrice === undefined ? undefined : test.modelPrice / test.price - 1;
  const share = !isOption(test)
    ? ROUNDING
    : test.isQuoted && misfit === undefined
      ? tolerance
      : APPROXIMATION + Math.min(tolerance, Math.abs(misfit ?? 0));
  const allowed = share + test.margin / test.price;
  const isMisfitted = Math.abs(misfit ?? 0) > Math.max(tolerance, ROUNDING);
  const fault = isMisfitted ? "fit" : Math.abs(difference) <= allowed ? undefined : "sample";
  return { ...test, difference, allowed, misfit, fault };
}

function named({ kind, months, tenor }: Repriced): Pick<RowDraft, "id" | "label"> {
  const years = Number((months / 12).toFixed(2));
  const label = {
    bond: "Zero-coupon bond",
    equity: "Equity",
    equity_drift: "Equity's average yearly return against cash",
    equity_option: "Equity put",
    swaption: `Swaption on ${tenor} years`,
  }[kind];
  return {
    id: `${kind}_${months}${tenor ? `_${tenor}` : ""}`,
    label: `${label}, ${years} ${years === 1 ? "year" : "years"}`,
  };
}

function worstOf(tests: readonly Judged[], { tolerance }: ScenarioSettings): string {
  const most = (some: readonly Judged[], size: (test: Judged) => number): Judged =>
    some.reduce((a, b) => (size(b) <= size(a) ? a : b));
  const misfitted = tests.filter(({ fault }) => fault === "fit");
  if (misfitted.length) {
    const worst = most(misfitted, ({ misfit }) => Math.abs(misfit!));
    return `${named(worst).label}, is out by ${formatPercent(worst.misfit!)} in the fitted model itself (tolerance ${formatPercent(tolerance)})`;
  }
  const worst = most(tests, ({ difference, allowed }) => Math.abs(difference) / allowed);
  return `${named(worst).label}, is out by ${formatPercent(worst.difference)} (${formatPercent(worst.allowed)} allowed)`;
}

/** An error of this share fails nearly every time, and a smaller one may pass. */
const sureToFail = ({ allowed, standardError, plainError, price }: Judged): number =>
  allowed + (2 * Math.min(standardError, plainError)) / price;

const upTo = (share: number): string => (share < 1 ? `up to ${formatPercent(share)}` : "almost any size");

/** What the martingale tests could miss, where that is more than they are meant to show. */
function unseenDrift(tests: readonly Judged[]): string | undefined {
  const bonds = tests.filter(({ kind }) => kind === "bond").map((one) => (12 * sureToFail(one)) / one.months);
  const equity = tests.filter(({ kind }) => kind === "equity_drift").map(sureToFail);
  const drift = Math.max(...equity, bonds.length && Math.min(...bonds));
  return drift > DRIFT_TO_SHOW ? `a yearly drift of ${upTo(drift)}` : undefined;
}

function unseenPriceError(tests: readonly Judged[]): string | undefined {
  // Where a wide tolerance is the cause, more scenarios would not help.
  const noisy = tests.filter(({ margin, price }) => margin / price > PRICE_ERROR_TO_SHOW / 4);
  // A misfit is known and judged on its own, so it hides nothing.
  const error = Math.max(0, ...noisy.map((one) => sureToFail(one) - Math.abs(one.misfit ?? 0)));
  return error > PRICE_ERROR_TO_SHOW ? `a price error of ${upTo(error)}` : undefined;
}

function fileNote(
  { count, swaptions = [], equity_options = [] }: ScenarioSettings,
  tests: readonly Judged[],
): string {
  const untested = (what: string, kind: Repriced["kind"], quotes: number, why: string): string[] => {
    const left = quotes - tests.filter((test) => test.kind === kind).length;
    if (!quotes)
      return [
        `With no ${what}, the volatility of ${kind === "swaption" ? "rates" : "equity"} is not tested.`,
      ];
    return left ? [`Of the ${quotes} quotes in ${what}, ${left} could not be tested: ${why}.`] : [];
  };
  return [
    `${count} scenarios from a file.`,
    ...untested("equity_options", "equity_option", equity_options.length, "a term must end within the file"),
    ...untested(
      "swaptions",
      "swaption",
      swaptions.length,
      "a tenor must be that of the file's yields, and an expiry one of the file's months",
    ),
  ].join(" ");
}

function parameters(market: Market, settings: ScenarioSettings, tests: readonly Judged[]): string {
  if (market.kind === "given") return fileNote(settings, tests);
  const factors = market.rates.factors.map(
    ({ volatility, mean_reversion }) =>
      `σ ${Number(volatility.toFixed(6))} and a ${Number(mean_reversion.toFixed(4))}`,
  );
  const between = factors.length > 1 ? `, correlated at ${Number(market.rates.correlation.toFixed(4))}` : "";
  const equity = [...new Set(market.volatility.map(formatPercent))].join(", then ");
  return `${settings.count} scenarios from seed ${settings.seed}. Rates have ${factors.join("; ")}${between}. Equity's own volatility is ${equity}, and its correlation with the short rate ${market.correlation}.`;
}

const FAULT_NOTES = { fit: "Failed: the fitted model misses the quote", sample: "Failed" };

function testsExhibit(heading: Omit<ExhibitDraft, "columns" | "rows">, tests: readonly Judged[]): Statement {
  return exhibitOf({
    ...heading,
    columns: [
      ...columnsLabelled(
        { years: "Years", price: "Price", simulated: "From the scenarios", standard_error: "Standard error" },
        "number",
      ),
      ...columnsLabelled({ difference: "Difference", allowed: "Allowed" }, "ratio"),
      ...(tests.some(({ misfit }) => misfit !== undefined)
        ? columnsLabelled({ misfit: "Model against quote" }, "ratio")
        : []),
    ],
    rows: [...tests]
      .sort((a, b) => a.kind.localeCompare(b.kind))
      .map((test) => {
        const { price, simulated, difference, allowed, misfit, fault } = test;
        const [years, standard_error] = [test.months / 12, test.standardError];
        return {
          ...named(test),
          figures: { years, price, simulated, standard_error, difference, allowed, misfit },
          note: fault && FAULT_NOTES[fault],
        };
      }),
  });
}

/** `run` is what the checks call it, such as "closing". */
export function scenarioTests(
  economics: Economics,
  currency: string,
  run: string,
  id: string = `${run}_scenarios`,
): { exhibit: Statement; checks: Outcome[]; warnings: Warning[] } {
  const [settings, market] = [economics.scenarios!, marketOf(economics)];
  const tests = reprice(settings, market, referenceCurve(economics, 0)).map((test) => judged(test, settings));
  const [martingales, options] = [tests.filter((test) => !isOption(test)), tests.filter(isOption)];
  const groups = [
    { id: "martingale", own: martingales, unseen: unseenDrift(martingales) },
    { id: "repricing", own: options, unseen: unseenPriceError(options) },
  ].filter(({ own }) => own.length);
  const [subject, count] = [`the ${run} ${currency} scenarios`, formatCount(settings.count)];

  const checks = groups.map(({ id, own, unseen }): Outcome => {
    const failed = own.filter(({ fault }) => fault).length;
    const verdict = `${failed ? `fail ${failed} of` : "pass all"} ${own.length} ${id} tests`;
    const limit = unseen && !failed ? `. With only ${count} scenarios, ${unseen} could pass` : "";
    return {
      id,
      passed: !failed,
      message: `${subject} ${verdict}. The worst, ${worstOf(own, settings)}${limit}`,
    };
  });
  // The generator has no drift by construction, and its fit is tested by formula. A file has only the sample to speak for it.
  const warnings = groups.flatMap(({ id, unseen }, index): Warning[] =>
    market.kind === "given" && unseen && checks[index]!.passed
      ? [
          {
            id: "few_scenarios",
            message: `${subject} pass the ${id} tests, but ${count} are too few to show ${unseen}. Give more paths`,
          },
        ]
      : [],
  );
  const title = `Tests of the ${run} scenarios`;
  const exhibit = testsExhibit(
    { id, subject: currency, title, note: parameters(market, settings, tests) },
    tests,
  );
  return { exhibit, checks, warnings };
}
