import type { InputFile } from "../input/files.js";
import { streamPolicies } from "../input/policies.js";
import { MOST_FOR_ONE_FILE, type Problems } from "../input/problems.js";
import { type RunFile, readRunFile } from "../input/run-file.js";
import { quote } from "../input/wording.js";
import { readYaml } from "../input/yaml-file.js";
import { formatCount } from "../model/money.js";
import { type PolicyRows, repeatedIds, stagePolicies } from "../store/policies.js";
import type { Db } from "../store/tables.js";
import type { Session } from "./session.js";

/** Wherever a run is named, this tells a file from a stored run. */
export function isYamlFile(reference: string): boolean {
  return /\.ya?ml$/i.test(reference);
}

export async function openRunFile(file: InputFile, problems: Problems): Promise<RunFile | undefined> {
  const reading = { problems, sources: new Map() };
  const yaml = await readYaml(file, reading);
  return yaml && readRunFile(yaml, reading);
}

async function* withProgress<Row>(
  batches: AsyncIterable<Row[]>,
  onRows: (rows: number) => void,
): AsyncGenerator<Row[]> {
  let rows = 0;
  for await (const batch of batches) {
    onRows((rows += batch.length));
    yield batch;
  }
}

/** Streams a run's policy files into the transaction and checks them there. Nothing is stored yet. */
export async function stageRun(
  session: Session,
  tx: Db,
  { policies, reading }: RunFile,
): Promise<Map<string, PolicyRows>> {
  const staged = new Map<string, PolicyRows>();
  for (const [segment, policyFile] of policies) {
    const file = policyFile.file.shown;
    const onRows = (rows: number): void => session.progress("load", `${file}: ${formatCount(rows)} rows`);
    const rows = await stagePolicies(tx, withProgress(streamPolicies(policyFile, reading), onRows));
    staged.set(segment, rows);

    const { listed, found } = await repeatedIds(tx, rows, MOST_FOR_ONE_FILE);
    for (const { policy_id, source_row, first_row } of listed) {
      const message = `${quote(policy_id)} is a duplicate of row ${first_row}. Expected each id once in a segment`;
      reading.problems.add({ file, row: source_row, key: "policy_id" }, message);
    }
    reading.problems.addUnlisted(found - listed.length);
  }
  return staged;
}
