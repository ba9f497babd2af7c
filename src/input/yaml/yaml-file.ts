import {
  type Document,
  LineCounter,
  type Pair,
  type YAMLMap,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  visit,
} from "yaml";
import type { z } from "zod";
import { type Place, errorMessage } from "../../core/errors.js";
import {
  type FilesRead,
  GUESSED_ENCODING,
  type InputFile,
  encodingOf,
  looksGarbled,
  readWholeText,
  reportUnreadable,
} from "../files.js";
import { LIMITS } from "../limits.js";
import { type Problems, quote } from "../problems.js";
import { excessIn, resolveAliases } from "./yaml-limits.js";

export type KeyPath = readonly PropertyKey[];

export interface YamlFile {
  readonly file: InputFile;
  readonly data: unknown;
  /** The line of a key, or of the nearest one above it that is written out. */
  place(...path: KeyPath): Place;
}

/** An index of each mapping's keys. A file may have a problem at every key, and each key is looked up. */
const pairsByKey = new WeakMap<readonly Pair[], Map<unknown, Pair>>();

function pairAt({ items }: YAMLMap, key: PropertyKey): Pair | undefined {
  if (!pairsByKey.has(items))
    pairsByKey.set(items, new Map(items.map((pair) => [isScalar(pair.key) && pair.key.value, pair])));
  return pairsByKey.get(items)!.get(key);
}

function locate(document: Document, path: KeyPath): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const part of path) {
    const pair = isMap(node) ? pairAt(node, part) : undefined;
    const found = pair?.key ?? (isSeq(node) && typeof part === "number" ? node.items[part] : undefined);
    if (!isNode(found)) break;
    offset = found.range?.[0];
    node = pair ? pair.value : found;
  }
  return offset;
}

/** In "data\new\policies.csv" the backslashes part folders, though YAML would read them as escapes. */
const QUOTED_WINDOWS_PATH =
  /"(?<=(?:^|[\s{[,])[\w"]+: +"|- ")((?:[^"\\\n]+\\)+[^"\\\n]+\.(?:csv|tsv|txt|xls[xm]|xml|rpt|pro|fac|ya?ml))"/gim;

function asTyped(text: string): string {
  return (
    text
      .replace(/\r(?!\n)/g, "\n")
      // Text pasted from a web page or an e-mail has no-break spaces.
      .replace(/^[ \u00a0-]+|:\u00a0/gm, (spaces) => spaces.replaceAll("\u00a0", " "))
      .replace(QUOTED_WINDOWS_PATH, (whole, name: string) =>
        /\\(u[0-9a-f]{4}|x[89a-f][0-9a-f])/i.test(name) ? whole : `"${name.replaceAll("\\", "/")}"`,
      )
  );
}

export async function readYaml(file: InputFile, reading: FilesRead): Promise<YamlFile | undefined> {
  const { problems } = reading;
  let text: string;
  let encoding: string;
  try {
    encoding = await encodingOf(file);
    text = await readWholeText(file, reading, encoding, LIMITS.yamlCharacters);
  } catch (error) {
    reportUnreadable(file, error, problems);
    return undefined;
  }

  const lineCounter = new LineCounter();
  const options = {
    schema: "failsafe",
    merge: true,
    // The yaml package's own check for repeated keys takes time in the square of their number.
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: "error",
    lineCounter,
  } as const;
  const typed = asTyped(text);
  const excess = excessIn(typed);
  if (excess) return void problems.add({ file: file.shown, line: excess.line }, excess.message);
  const document = parseDocument(typed, options);
  const at = (offset: number | undefined): Place => ({
    file: file.shown,
    ...(offset !== undefined && { line: lineCounter.linePos(offset).line }),
  });

  const reportsBefore = problems.reports;
  const tabbed = /^ *\t[^\S\r\n]*[^\s#]/m.exec(typed);
  // A tab makes the parser misread all that follows, so its other errors would mislead.
  if (tabbed && document.errors.length)
    problems.add(at(tabbed.index), "is not valid YAML: the line is indented with a tab. Use spaces");
  for (const { pos, code, message } of tabbed ? [] : document.errors) {
    const hint =
      code === "BAD_DQ_ESCAPE" ? ". Write a Windows path with no quotation marks, or with single ones" : "";
    problems.add(at(pos[0]), `is not valid YAML: ${message}${hint}`);
  }
  const mappings: YAMLMap[] = [];
  visit(document, {
    Scalar(_, { value, range }) {
      if (encoding === GUESSED_ENCODING && typeof value === "string" && looksGarbled(value))
        problems.add(
          at(range?.[0]),
          `${quote(value)} is neither UTF-8 nor, it seems, Windows-1252. Save the file as UTF-8`,
        );
    },
    Map: (_, mapping) => void mappings.push(mapping),
  });
  const aliasFault = resolveAliases(document);
  if (aliasFault && !document.errors.length)
    problems.add(at(aliasFault.offset), `is not valid YAML: ${aliasFault.message}`);
  for (const { items } of mappings) {
    const seen = new Set<unknown>();
    for (const { value, range } of items.map((pair) => pair.key).filter(isScalar)) {
      if (seen.has(value))
        problems.add(at(range?.[0]), `is not valid YAML: the key ${quote(String(value))} is given twice`);
      // The validator would drop this key, and a whole segment with it, without a word.
      if (value === "__proto__") problems.add(at(range?.[0]), "__proto__ cannot be a name");
      seen.add(value);
    }
  }
  if (problems.reports > reportsBefore) return undefined;

  try {
    // Through JSON, a value with a tag such as !!timestamp becomes plain data too.
    const data: unknown = JSON.parse(JSON.stringify(document.toJS()));
    const place = (...path: KeyPath): Place => ({
      ...at(locate(document, path)),
      ...(path.length && {
        key: path
          .map(String)
          .join(".")
          .replace(/\p{Cc}/gu, "?"),
      }),
    });
    return { file, data, place };
  } catch (error) {
    problems.add(at(undefined), `is not valid YAML: ${errorMessage(error).split("\n")[0]}`);
    return undefined;
  }
}

function isMapping(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Whether the user wrote a key, even one whose value was refused. */
export function isWritten({ data }: YamlFile, ...path: KeyPath): boolean {
  const valueAt = (value: unknown, key: PropertyKey): unknown =>
    isMapping(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return path.reduce(valueAt, data) !== undefined;
}

/** The deepest key along a path that the user wrote, and the mapping that holds it. */
function writtenKey(data: unknown, path: KeyPath): { holder: object; depth: number } | undefined {
  let found: { holder: object; depth: number } | undefined;
  let value = data;
  for (const [depth, part] of path.entries()) {
    if (typeof value !== "object" || value === null) break;
    if (!Object.hasOwn(value, part)) return undefined;
    if (isMapping(value)) found = { holder: value, depth };
    value = (value as Record<PropertyKey, unknown>)[part];
  }
  return found;
}

function faultsOf(issue: z.core.$ZodIssue): { path: KeyPath; message: string }[] {
  if (issue.code !== "unrecognized_keys") return [issue];
  const messages = issue.message.split("\n");
  return issue.keys.map((key, index) => ({ path: [...issue.path, key], message: messages[index] ?? "" }));
}

/**
 * Validates a file and reports every fault. Where the faulty keys are optional, it also returns the rest, so
 * that the files it names can be checked in the same go.
 */
export function validate<Value>(
  yaml: YamlFile,
  schema: z.ZodType<Value>,
  problems: Problems,
): Value | undefined {
  const first = schema.safeParse(yaml.data);
  if (first.success) return first.data;

  const rest = structuredClone(yaml.data);
  let hasHoles = false;
  for (const { path, message } of first.error.issues.flatMap(faultsOf)) {
    const written = writtenKey(yaml.data, path);
    // A shorthand's longer form has keys that the user never wrote.
    const shown =
      written && typeof path[written.depth + 1] === "string" ? path.slice(0, written.depth + 1) : path;
    problems.add(yaml.place(...shown), message);
    const copy = writtenKey(rest, path);
    if (copy) Reflect.deleteProperty(copy.holder, path[copy.depth]!);
    // Without a segment or a product, everything that refers to it would be reported too.
    hasHoles ||= ["segments", "products", "economics"].includes(String(path[(written?.depth ?? 0) - 1]));
  }
  return hasHoles ? undefined : schema.safeParse(rest).data;
}
