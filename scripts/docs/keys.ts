// Joins the validators' keys to their descriptions, for both the published JSON Schemas and the reference pages.
import { parse } from "yaml";
import { closeSchema } from "../../src/bases/mcev/input/close-schema.js";
import { runSchema } from "../../src/input/run/run-schema.js";
import { mapping } from "../../src/input/yaml/schema-parts.js";
import { SOURCE_KEYS } from "../../src/input/table/source.js";
import { read } from "./files.js";
import { type Defaults, type JsonSchema, toJsonSchema } from "./json-schema.js";
import { choices } from "./markdown.js";

export const DESCRIPTIONS_FILE = "schemas/descriptions.yaml";

/** For each section of the reference, the descriptions of its keys, by their paths from that section. */
export type Descriptions = Readonly<Record<string, Readonly<Record<string, string>>>>;

export interface Key {
  /** Such as `run.segments.*.tax_rate`, where `*` is a name that the user chooses or an item of a list. */
  readonly path: string;
  readonly section: string;
  /** The path from the section. */
  readonly name: string;
  readonly kind: string;
  readonly required: boolean;
  readonly default: Defaults[string] | undefined;
  readonly description: string | undefined;
}

export interface DescribedKeys {
  readonly keys: readonly Key[];
  readonly schemas: Readonly<Record<"run" | "close", JsonSchema>>;
}

export const readDescriptions = (): Descriptions =>
  parse(read(DESCRIPTIONS_FILE), { merge: true }) as Descriptions;

const TABLE_SETTINGS = Object.keys(SOURCE_KEYS);

const hasTableSettings = ({ properties = {} }: JsonSchema): boolean =>
  TABLE_SETTINGS.every((key) => key in properties);

const isTable = (json: JsonSchema): boolean =>
  hasTableSettings(json) && Object.keys(json.properties!).length === TABLE_SETTINGS.length;

/** The schema of a list's items, or of the entries under names that the user chooses. */
function memberOf({ items, additionalProperties }: JsonSchema): JsonSchema | undefined {
  const member = items ?? additionalProperties;
  return typeof member === "object" ? (member as JsonSchema) : undefined;
}

/** The kind of value that a key takes, in words. */
function kindOf(json: JsonSchema): string {
  if (json.enum) return choices(json.enum.map(String));
  if (json.properties) return isTable(json) ? "a table" : "a set of keys";
  if (json.anyOf) {
    if (json.anyOf.some(isTable)) return "a table";
    const list = json.anyOf.find(({ items }) => items);
    return list ? `${kindOf(memberOf(list)!)}, or a list of them` : json.anyOf.map(kindOf).join(", or ");
  }
  if (json.items) return "a list";
  return memberOf(json) ? "entries by name" : json.description!;
}

export function describeKeys(descriptions: Descriptions): DescribedKeys {
  const keys: Key[] = [];
  const sections = Object.keys(descriptions).sort((a, b) => b.length - a.length);

  function describeProperties(json: JsonSchema, parent: string): void {
    const defaults = json.defaults as Defaults;
    const inherited = parent !== "table" && hasTableSettings(json) ? TABLE_SETTINGS : [];
    delete json.defaults;
    for (const [key, value] of Object.entries(json.properties as Record<string, JsonSchema>)) {
      if (inherited.includes(key)) {
        json.properties![key] = { $ref: `#/definitions/table/properties/${key}` };
        continue;
      }
      const path = `${parent}.${key}`;
      const section = sections.find((one) => path.startsWith(`${one}.`)) ?? parent;
      const name = path.slice(section.length + 1);
      const description = descriptions[section]?.[name];
      const required = json.required?.includes(key) ?? false;
      keys.push({ path, section, name, kind: kindOf(value), required, default: defaults[key], description });
      json.properties![key] = { ...described(value, path), description, default: defaults[key] };
    }
  }

  function described(json: JsonSchema, path: string): JsonSchema {
    if (path !== "table" && isTable(json)) return { $ref: "#/definitions/table" };
    const member = memberOf(json);
    if (member) json[json.items ? "items" : "additionalProperties"] = described(member, `${path}.*`);
    if (json.anyOf) json.anyOf = json.anyOf.map((form) => described(form, path));
    if (json.properties) describeProperties(json, path);
    return json;
  }

  const table = described(toJsonSchema(mapping(SOURCE_KEYS)), "table");
  const published = (kind: "run" | "close", json: JsonSchema): JsonSchema => ({
    $schema: "http://json-schema.org/draft-07/schema#",
    title: `mcev ${kind}.yaml`,
    ...described(json, kind),
    definitions: { table },
  });
  const schemas = {
    run: published("run", toJsonSchema(runSchema)),
    close: published("close", toJsonSchema(closeSchema)),
  };
  return { keys, schemas };
}

/** Keys that have no description, and descriptions that have no key. */
export function descriptionFaults(descriptions: Descriptions): string[] {
  const { keys } = describeKeys(descriptions);
  const written = Object.entries(descriptions).flatMap(([section, texts]) =>
    Object.keys(texts).map((name) => ({ section, name })),
  );
  return [
    ...keys.filter(({ description }) => !description).map(({ path }) => `${path} has no description`),
    ...written
      .filter(({ section, name }) => !keys.some((key) => key.section === section && key.name === name))
      .map(({ section, name }) => `${section}.${name} is described, but is not a key`),
  ];
}
