// node read.js FOLDER...: reads each run.yaml with all its tables, as a load does but with no database.
import path from "node:path";
import { openRunFile } from "../../src/app/load/stage-run.js";
import { inputFile } from "../../src/input/files.js";
import { streamPolicies } from "../../src/input/policies/policies.js";
import { newReading } from "../../src/input/table/source.js";

export interface Measured {
  /** The first problem, or the number of rows that were read. */
  readonly outcome: string;
  readonly processorSeconds: number;
  readonly mebibytes: number;
}

for (const folder of process.argv.slice(2)) {
  const [before, reading] = [process.cpuUsage(), newReading()];
  const runFile = await openRunFile(inputFile(path.join(folder, "run.yaml")), reading);
  for (const files of runFile?.policies.values() ?? []) {
    const batches = streamPolicies(files, runFile!.reading);
    while (!(await batches.next()).done);
  }
  const rows = runFile?.reading.tables.reduce((total, { rows_read }) => total + rows_read, 0);
  const { user, system } = process.cpuUsage(before);
  const measured: Measured = {
    outcome: reading.problems.reports
      ? reading.problems
          .toError()
          .message.split("\n")[0]!
          .replaceAll(folder + path.sep, "")
      : `${rows} rows read`,
    processorSeconds: (user + system) / 1e6,
    mebibytes: process.resourceUsage().maxRSS / 1024,
  };
  console.log(JSON.stringify(measured));
}
