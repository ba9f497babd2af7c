// Translates between objects in memory and their stored form, by tables that name every stored key.
import type { Warning } from "../../core/checks.js";
import type { Decimal } from "../../core/money.js";

type Leaf = string | number | boolean | Decimal | Float64Array | Int32Array;

/** The items of a list and the values of a map are each translated alike. */
type Key<Value> = [Value] extends [Leaf]
  ? string
  : [Value] extends [readonly (infer Item)[] | ReadonlyMap<string, infer Item>]
    ? Key<Item>
    : readonly [key: string, fields: Keys<Value>];

/**
 * The stored key of each field, with the keys within it if the field holds objects. Every field must be listed, so
 * the compiler objects when one is added or renamed. To rename a field, change the left side only.
 */
export type Keys<Value> = { readonly [Field in keyof Value]-?: Key<NonNullable<Value[Field]>> };

interface AnyKeys {
  readonly [field: string]: string | readonly [string, AnyKeys];
}

/** The order of the keys is kept. So is a key that is not listed, so that one added by tampering changes the hash. */
function translate(value: unknown, keys: AnyKeys, to: "stored" | "memory"): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => translate(item, keys, to));
  if (value instanceof Map)
    return new Map([...value].map(([name, item]) => [name, translate(item, keys, to)]));
  const rules = new Map(
    Object.entries(keys).map(([field, key]) => {
      const [stored, within] = typeof key === "string" ? [key] : key;
      return to === "stored" ? [field, { name: stored, within }] : [stored, { name: field, within }];
    }),
  );
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => {
      const { name = key, within } = rules.get(key) ?? {};
      return [name, within ? translate(member, within, to) : member];
    }),
  );
}

export interface StoredForm<Value> {
  encode(value: Value): unknown;
  decode(stored: unknown): Value;
}

export function storedForm<Value>(keys: Keys<Value>): StoredForm<Value> {
  return {
    encode: (value) => translate(value, keys, "stored"),
    decode: (stored) => translate(stored, keys, "memory") as Value,
  };
}

/** A heading may hold a NUL or half a surrogate pair, and jsonb takes neither. */
export const asJsonb = (value: unknown): string =>
  JSON.stringify(value, (_, member: unknown) =>
    typeof member === "string" ? member.replace(/[\0\p{Cs}]/gu, "\ufffd") : member,
  );

/**
 * The warnings are part of a version's content, or a file that is warned of could pass as an earlier one that was not.
 * With none, the hash is what it would be without this member.
 */
export function hashedWarnings(warnings: readonly Warning[]): Warning[] | undefined {
  return warnings.length ? (JSON.parse(asJsonb(warnings)) as Warning[]) : undefined;
}
