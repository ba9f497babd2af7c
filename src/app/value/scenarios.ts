// A run's scenarios on their own: their tests and, on request, the paths in the form that a run can read.
import { scenarioTests } from "../../bases/mcev/checks/scenario-tests.js";
import type { Check, Warning } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { TableReading } from "../../core/reading.js";
import { writeTogether } from "../../disk/files.js";
import { notOneOf } from "../../input/problems.js";
import { type ExhibitsJson, exhibitsJson } from "../../report/json.js";
import { referenceCurve } from "../../valuation/curves/reference-curve.js";
import { DEFAULT_YIELD_TERM, type Economics } from "../../valuation/run/economics.js";
import { batchBounds, marketOf } from "../../valuation/scenarios/market.js";
import { Economy, pathsOf } from "../../valuation/scenarios/paths.js";
import type { Session } from "../session.js";
import { openRun } from "./open-run.js";

export interface ScenariosSettings {
  /** The currency must be given with `out`, where several currencies have scenarios. */
  readonly currency?: string | undefined;
  /** A CSV file for the paths, by month. */
  readonly out?: string | undefined;
  /** How long the paths are. By default 30. */
  readonly years?: number | undefined;
  /** Whether the paths have the run's risk premiums. */
  readonly realWorld?: boolean | undefined;
}

export interface ScenariosJson {
  run: string;
  exhibits: ExhibitsJson;
  checks: Check[];
  warnings: Warning[];
  /** What was read from each table. */
  tables: readonly TableReading[];
  file?: string;
}

const refuse = (message: string): InputError => new InputError([{ message }]);

function* pathRows(
  economics: Economics,
  months: number,
  isRealWorld: boolean | undefined,
): Generator<string> {
  const settings = economics.scenarios!;
  const economy = new Economy(
    referenceCurve(economics, 0),
    months,
    settings.yield_term ?? DEFAULT_YIELD_TERM,
    isRealWorld ? settings.real_world : {},
  );
  let scenario = 0;
  yield "scenario,month,deflator,equity,yield\n";
  for (let batch = 0; batch < batchBounds(settings).length - 1; batch++) {
    for (const path of pathsOf(marketOf(economics), settings, batch, months)) {
      const { deflator, equity } = economy.follow(path);
      let [rows, index] = ["", 1];
      scenario++;
      for (let t = 0; t <= months; t++)
        rows += `${scenario},${t},${deflator[t]},${(index *= equity[t]!)},${economy.yieldAt(t)}\n`;
      yield rows;
    }
  }
}

export async function scenarios(
  session: Session,
  reference: string,
  { currency, out, years = 30, realWorld }: ScenariosSettings,
): Promise<ScenariosJson> {
  if (!(Number.isInteger(years) && years >= 1 && years <= 121)) throw refuse("--years must be from 1 to 121");
  if (realWorld && !out)
    throw refuse("--real-world is for the paths that --out writes. The tests are of the risk-neutral ones");
  const { run, readings, warnings } = await openRun(session, reference, out);
  const all = [...run.economics].filter(([, economics]) => economics.scenarios);
  const chosen = all.filter(([name]) => name === (currency ?? name));
  if (!chosen.length)
    throw refuse(
      currency
        ? notOneOf(
            currency,
            "a currency with scenarios",
            all.map(([name]) => name),
          )
        : `${run.name} has no scenarios`,
    );
  if (out && chosen.length > 1)
    throw refuse(`name a currency with --currency: ${all.map(([name]) => name).join(", ")}`);
  if (realWorld && !chosen[0]![1].scenarios!.real_world)
    throw refuse("--real-world needs the risk premiums, under scenarios.real_world");

  return session.stage("value", async () => {
    const tests = chosen.map(([name, economics]) =>
      scenarioTests(economics, name, "risk-neutral", "scenarios"),
    );
    if (out) await writeTogether([[out, pathRows(chosen[0]![1], 12 * years, realWorld)]]);
    return {
      run: run.name,
      exhibits: exhibitsJson(tests.map(({ exhibit }) => exhibit)),
      checks: tests.flatMap(({ checks }) => checks),
      warnings: [...warnings, ...tests.flatMap((test) => test.warnings)],
      tables: readings,
      ...(out && { file: out }),
    };
  });
}
