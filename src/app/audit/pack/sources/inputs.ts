// What a close and its runs were each loaded from: a YAML file, the files that it names, and tables of Postgres.
import type { Origin, Reloaded, SourceFile } from "../../../../core/provenance.js";
import { fileInMemory } from "../../../../input/files.js";
import { newReading } from "../../../../input/table/source.js";
import { readYaml } from "../../../../input/yaml/yaml-file.js";
import type { StoredClose } from "../../../../store/closes/read-close.js";
import { sourcePathOf } from "../manifest.js";
import type { PackSources, Reload } from "./summary.js";

/** A stored run or close. */
export interface StoredInput {
  readonly of: Reloaded["of"];
  readonly kind: "run" | "close";
  readonly id: number;
  readonly origin: Origin;
}

export interface SourcedInput extends StoredInput {
  /** The run.yaml or close.yaml, which is also among the files. */
  readonly yaml: SourceFile | undefined;
  readonly files: readonly (SourceFile & { readonly inPack: string })[];
  readonly postgresTables: readonly SourceFile[];
}

/** The close, and then its runs. */
export function storedInputs({ id, origin, runs }: StoredClose): StoredInput[] {
  const close: StoredInput = { of: "close", kind: "close", id, origin };
  if (!runs) return [close];
  return [
    close,
    { of: "opening run", kind: "run", id: runs.opening.id, origin: runs.opening.origin },
    { of: "closing run", kind: "run", id: runs.closing.id, origin: runs.closing.origin },
  ];
}

/** Finds the YAML file, as the source that no key names. A table whose name ends in .yaml has no key either. */
function yamlOf({ sources, tables = [] }: Origin): SourceFile | undefined {
  return sources.find(({ path, keys }) => !keys.length && !tables.some(({ file }) => file === path));
}

function fileNamesIn(data: unknown): string[] {
  if (typeof data === "string") return [data.trim().replaceAll("\\", "/")];
  return typeof data === "object" && data !== null ? Object.values(data).flatMap(fileNamesIn) : [];
}

/**
 * A table of Postgres is stored under the path "table NAME", which a file could have too. Only a file's path is
 * written whole in the YAML. `read` gives a source's content, if that is at hand.
 */
async function withSources(
  input: StoredInput,
  read: (source: SourceFile) => Promise<Uint8Array | undefined>,
): Promise<Omit<SourcedInput, "files"> & { files: SourceFile[] }> {
  const [{ sources }, yaml] = [input.origin, yamlOf(input.origin)];
  const candidates = sources.filter((source) => source !== yaml && source.path.startsWith("table "));
  const bytes = yaml && candidates.length ? await read(yaml) : undefined;
  const parsed =
    yaml && bytes && (await readYaml(fileInMemory(yaml.path, new Map([[yaml.path, bytes]])), newReading()));
  const written = fileNamesIn(parsed?.data);
  const postgresTables = candidates.filter(({ path }) => !written.includes(path));
  return {
    ...input,
    yaml,
    files: sources.filter((source) => !postgresTables.includes(source)),
    postgresTables,
  };
}

/** A file that was used twice, under whatever names, has one place in the pack. */
export async function sourcedInputs(
  stored: StoredClose,
  read: (source: SourceFile) => Promise<Uint8Array | undefined>,
): Promise<SourcedInput[]> {
  const inputs = await Promise.all(storedInputs(stored).map((input) => withSources(input, read)));
  const firstUses = inputs.flatMap(({ files }) => files);
  const inPack = (file: SourceFile): string =>
    sourcePathOf(firstUses.find(({ sha256 }) => sha256 === file.sha256)!);
  return inputs.map((input) => ({
    ...input,
    files: input.files.map((file) => ({ ...file, inPack: inPack(file) })),
  }));
}

export function describeSources(inputs: readonly SourcedInput[], reloads: Reload[] = []): PackSources {
  return {
    included: true,
    loaded_again: reloads.length === inputs.length && reloads.every(({ hash }) => hash !== null),
    files: inputs.flatMap(({ of, files }) =>
      files.map(({ path, sha256, bytes, inPack }) => ({ of, path, sha256, bytes, in_pack: inPack })),
    ),
    postgres_tables: inputs.flatMap(({ of, postgresTables }) =>
      postgresTables.map(({ path }) => ({ of, path })),
    ),
    reloads,
  };
}
