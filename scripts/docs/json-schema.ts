// JSON Schemas made from the validators. They know each key, its kind of value and its default, but no ranges or rules.
import { z } from "zod";
import { FORMS } from "../../src/input/yaml/schema-parts.js";
import { Decimal } from "../../src/core/money.js";

export type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The defaults of a mapping's keys. They are kept on the mapping, because keys can share one schema. */
export type Defaults = Record<string, string | number | boolean>;

/** What a validator gives for a key that is left out, if a user could type that value. */
function typedDefault(value: unknown): string | number | boolean | undefined {
  if (value instanceof Decimal) return value.toNumber();
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean"
    ? value
    : undefined;
}

/** Zod cannot see through every transform, so each key's validator is asked what it does with nothing. */
function markRequiredAndDefaults(json: JsonSchema, shape: z.ZodRawShape): void {
  const required = [];
  const defaults: Defaults = {};
  for (const [key, validator] of Object.entries(shape)) {
    const { success, data } = z.safeParse(validator, undefined);
    if (!success) required.push(key);
    const value = typedDefault(data);
    if (value !== undefined) defaults[key] = value;
  }
  Object.assign(json, { defaults }, required.length ? { required } : {});
}

/** In the result, a scalar's `description` is its kind of value, such as "a number". */
export function toJsonSchema(schema: z.ZodType): JsonSchema {
  const json = z.toJSONSchema(schema, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const { expected, values, alternatives } = FORMS.get(zodSchema) ?? {};
      // An editor, unlike the validators, reads 2026 as a number and a blank as null.
      if (expected)
        Object.assign(jsonSchema, { type: ["string", "number", "boolean"], description: expected });
      if (values)
        jsonSchema.enum = values.flatMap((value) => (/^\d+$/.test(value) ? [value, Number(value)] : [value]));
      if (alternatives) jsonSchema.anyOf = alternatives.map(toJsonSchema);
      if (jsonSchema.type === "object" || jsonSchema.type === "array")
        Object.assign(jsonSchema, { type: [jsonSchema.type, "null"] });
      delete jsonSchema.propertyNames;
      // Zod's own defaults are the validators' results, and not what a user would type.
      delete jsonSchema.default;
      if (zodSchema instanceof z.ZodObject) markRequiredAndDefaults(jsonSchema, zodSchema.shape);
    },
  });
  delete json.$schema;
  return json;
}
