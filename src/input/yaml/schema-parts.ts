// YAML is read with every scalar as text, so that amounts stay exact and a product named 001 keeps its name.
// These parts turn that text into values.
import { z } from "zod";
import { monthEnd } from "../../core/calendar.js";
import { Decimal } from "../../core/money.js";
import { Fault, type Range, parseDate, parseName, parseNumber } from "../values/values.js";
import { notOneOf, quote } from "../problems.js";

export const isBlank = (value: unknown): boolean =>
  value === null || value === "" || value === "~" || value === "null";

function wrongShape(input: unknown, expected: string): string {
  if (input === undefined) return `is missing. Expected ${expected}`;
  if (isBlank(input)) return `is blank. Expected ${expected}`;
  const found = typeof input === "string" ? quote(input) : Array.isArray(input) ? "a list" : "a set of keys";
  return `expected ${expected}, and found ${found}`;
}

interface Form {
  readonly expected?: string;
  readonly values?: readonly string[];
  readonly alternatives?: readonly z.ZodType[];
}

/** What a part takes, where only its code would otherwise know. The JSON Schemas are made from this. */
export const FORMS = new WeakMap<z.core.$ZodType, Form>();

function withForm<Schema extends z.ZodType>(schema: Schema, form: Form): Schema {
  FORMS.set(schema, form);
  return schema;
}

export function scalar<Value>(
  expected: string,
  parse: (text: string) => Value | Fault,
  values?: readonly string[],
): z.ZodType<Value> {
  const given = z.string({ error: ({ input }) => wrongShape(input, expected) });
  return withForm(given, { expected, values }).transform((text, context) => {
    const value = text.trim() === "" ? new Fault(wrongShape("", expected)) : parse(text.trim());
    if (!(value instanceof Fault)) return value;
    context.addIssue({ code: "custom", message: value.message });
    return z.NEVER;
  });
}

const digits = (range: Range): z.ZodType<string> => scalar("a number", (text) => parseNumber(text, range));

export const number = (range: Range): z.ZodType<number> => digits(range).transform(Number);
export const amount = (range: Range): z.ZodType<Decimal> =>
  digits(range).transform((text) => new Decimal(text));

export const date = scalar("a date", parseDate);
export const name = scalar("a name", parseName);
export const fileName = scalar("a file name", (text) =>
  /\p{Cc}/u.test(text)
    ? new Fault(`${quote(text)} has a control character. Use / in a quoted path, not \\`)
    : text,
);

export const storedName = scalar("a name", (text) =>
  /@\d+$/.test(text)
    ? new Fault(`${quote(text)} ends in @ and a number, which is how versions are named`)
    : parseName(text),
);

export const currency = scalar("a currency", (text) =>
  /^[A-Z]{3}$/.test(text)
    ? text
    : new Fault(`${quote(text)} is not a currency. Expected three capitals, such as EUR`),
);

export function oneOf<Value extends string>(what: string, values: readonly Value[]): z.ZodType<Value> {
  return scalar(
    what,
    (text) => values.find((value) => value === text) ?? new Fault(notOneOf(text, what, values)),
    values,
  );
}

export const flag = scalar("true or false", (text) => {
  if (/^(true|yes)$/i.test(text)) return true;
  return /^(false|no)$/i.test(text) ? false : new Fault(`${quote(text)} is neither true nor false`);
});

const orEmpty = (value: unknown): unknown => (isBlank(value) ? {} : value);

/** A mapping with fixed keys. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const unknownKey = (key: string): string => notOneOf(key, "a key here", Object.keys(shape));
  const error: z.core.$ZodErrorMap = (issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map(unknownKey).join("\n")
      : wrongShape(issue.input, `keys such as ${Object.keys(shape)[0]}`);
  return z.preprocess(orEmpty, z.strictObject(shape, { error }));
}

/** A mapping whose keys the user chooses. */
export function keyed<Value>(
  key: z.ZodType<string>,
  value: z.ZodType<Value>,
): z.ZodType<Record<string, Value>> {
  const error: z.core.$ZodErrorMap = (issue) =>
    issue.code === "invalid_key" ? issue.issues[0]?.message : wrongShape(issue.input, "entries by name");
  return z.preprocess(orEmpty, z.record(key, value, { error }));
}

export function list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  const items = z.array(item, { error: ({ input }) => wrongShape(input, "a list") });
  return z.preprocess((value) => (isBlank(value) ? [] : value), items);
}

/** Takes some other forms too, and rewrites them as the schema's own. */
export function alsoWritten<Value>(
  others: readonly z.ZodType[],
  rewrite: (value: unknown) => unknown,
  schema: z.ZodType<Value>,
): z.ZodType<Value> {
  return withForm(z.unknown(), { alternatives: [...others, schema] })
    .transform(rewrite)
    .pipe(schema);
}

const anyScalar = scalar("one value", (text) => text);

/** Lets one scalar stand for a longer form. */
export function shorthand<Value>(
  expand: (text: string) => unknown,
  schema: z.ZodType<Value>,
): z.ZodType<Value> {
  return alsoWritten([anyScalar], (value) => (typeof value === "string" ? expand(value) : value), schema);
}

/** One of two shapes, told apart by a look at the value, so that only the one that was meant reports faults. */
export function either<Value>(
  isFirst: (value: unknown) => boolean,
  first: z.ZodType<Value>,
  second: z.ZodType<Value>,
): z.ZodType<Value> {
  return withForm(z.unknown(), { alternatives: [first, second] }).transform((input, context) => {
    const { data, error } = (isFirst(input) ? first : second).safeParse(input);
    if (!error) return data;
    for (const issue of error.issues) context.issues.push({ ...issue, input } as z.core.$ZodRawIssue);
    return z.NEVER;
  });
}

/** A list, or its only item. */
export function oneOrMore<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return either(
    Array.isArray,
    list(item),
    item.transform((only) => [only]),
  );
}

/** A heading or a label, which a spreadsheet may have wrapped over lines. */
export const label = scalar("a label", (text) => parseName(text.replace(/\s+/g, " ")));

/** A cell's value, where "" stands for a blank cell. */
export const labelOrBlank = either(
  (value) => value === "",
  withForm(z.string(), { expected: "a blank" }),
  label,
);

export const monthEndDate = scalar("a month end", (text) => {
  const date = parseDate(text);
  if (date instanceof Fault || date === monthEnd(date)) return date;
  return new Fault(`${quote(text)} is not a month end. Expected ${monthEnd(date)}`);
});
