// Scenarios from a file, a row for each. They are floats to begin with, and are kept as such.
import { recordOf } from "../../core/records.js";
import { PATH_VECTORS, type ScenarioFile } from "../../valuation/run/scenarios.js";
import { insertAll } from "../bulk.js";
import type { PartReader } from "../rows.js";
import type { Db } from "../tables.js";

export async function insertScenarios(
  tx: Db,
  run_id: number,
  currency: string,
  paths: ScenarioFile,
): Promise<void> {
  const width = paths.months.length;
  const rows = Array.from({ length: paths.deflator.length / width }, (_, index) => ({
    run_id,
    currency,
    scenario: index + 1,
    months: [...paths.months],
    ...recordOf(PATH_VECTORS, (vector) => [...paths[vector].subarray(index * width, (index + 1) * width)]),
  }));
  await insertAll(tx, "scenario", rows);
}

export async function readScenarios(
  rowsOf: PartReader<"run">,
  currency: string,
): Promise<ScenarioFile | undefined> {
  const rows = (await rowsOf("scenario"))
    .filter((row) => row.currency === currency)
    .sort((a, b) => a.scenario - b.scenario);
  return (
    rows[0] && {
      months: Int32Array.from(rows[0].months),
      ...recordOf(PATH_VECTORS, (vector) => Float64Array.from(rows.flatMap((row) => row[vector]))),
    }
  );
}
