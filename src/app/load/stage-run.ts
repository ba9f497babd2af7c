import { formatCount } from "../../core/money.js";
import {
  type PolicyRows,
  indexIds,
  memberCount,
  repeatedIds,
  stagePolicies,
} from "../../store/runs/policies.js";
import type { Db } from "../../store/tables.js";
import type { Session } from "../session.js";
import type { InputFile } from "../../input/files.js";
import { streamPolicies } from "../../input/policies/policies.js";
import { MOST_FOR_ONE_FILE, quote } from "../../input/problems.js";
import { type RunFile, readRunFile } from "../../input/run/run-file.js";
import type { Reading } from "../../input/table/source.js";
import { readYaml } from "../../input/yaml/yaml-file.js";

/** Each member of a dimension is bridged on its own, and more than this would be a list of policies. */
const MOST_MEMBERS = 200;

/** A run is named either by a YAML file or as a stored run, and the extension tells which. */
export function isYamlFile(reference: string): boolean {
  return /\.ya?ml$/i.test(reference);
}

export async function openRunFile(file: InputFile, shared: Reading): Promise<RunFile | undefined> {
  const reading = { ...shared, sources: new Map(), tables: [] };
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
  { policies, reading, yaml }: RunFile,
): Promise<Map<string, PolicyRows>> {
  const staged = new Map<string, PolicyRows>();
  for (const [segment, files] of policies) {
    const onRows = (rows: number): void =>
      session.progress("load", `${segment}: ${formatCount(rows)} policies`);
    const rows = await stagePolicies(tx, withProgress(streamPolicies(files, reading), onRows));
    staged.set(segment, rows);

    const { listed, found } = (await indexIds(tx, rows))
      ? { listed: [], found: 0 }
      : await repeatedIds(tx, rows, MOST_FOR_ONE_FILE);
    for (const { policy_id, source_file, source_row, first_file, first_row } of listed) {
      const [file, firstFile] = [source_file, first_file].map(
        (position) => files.sources[position - 1]!.shown,
      );
      const first = `row ${first_row}${first_file === source_file ? "" : ` of ${firstFile}`}`;
      reading.problems.add(
        { file, row: source_row, key: "policy_id" },
        `${quote(policy_id)} is a duplicate of ${first}. Expected each id once in a segment`,
      );
    }
    reading.problems.addUnlisted(found - listed.length);

    for (const dimension of files.dimensions) {
      const members = await memberCount(tx, rows, dimension);
      if (members <= MOST_MEMBERS) continue;
      reading.problems.add(
        yaml.place("segments", segment, "results_by"),
        `${quote(dimension)} has ${formatCount(members)} different values. Expected at most ${MOST_MEMBERS}`,
      );
    }
  }
  return staged;
}
