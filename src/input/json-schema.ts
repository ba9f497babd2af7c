// JSON Schemas for editors. They know each key and its kind of value. Only the validators know ranges and rules.
import { z } from "zod";
import { closeSchema } from "../bases/mcev/input/close-schema.js";
import { runSchema } from "./run/run-schema.js";
import { FORMS } from "./yaml/schema-parts.js";

type JsonSchema = z.core.JSONSchema.BaseSchema;

function described(schema: z.ZodType): JsonSchema {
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
      if (alternatives) jsonSchema.anyOf = alternatives.map(described);
      if (jsonSchema.type === "object" || jsonSchema.type === "array")
        Object.assign(jsonSchema, { type: [jsonSchema.type, "null"] });
      delete jsonSchema.propertyNames;
      // Zod's are the validators' own results, and not what a user would type.
      delete jsonSchema.default;
    },
  });
  delete json.$schema;
  return json;
}

const SCHEMAS = { run: runSchema, close: closeSchema };

export const schemaFile = (kind: keyof typeof SCHEMAS): string => `schemas/${kind}.schema.json`;

export function schemaText(kind: keyof typeof SCHEMAS): string {
  const heading = { $schema: "http://json-schema.org/draft-07/schema#", title: `mcev ${kind}.yaml` };
  return `${JSON.stringify({ ...heading, ...described(SCHEMAS[kind]) })}\n`;
}
