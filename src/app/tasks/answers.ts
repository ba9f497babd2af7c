// What ties a worker's answer to its task, and how a close tests the answers before it relies on them.
import { createHash, randomInt } from "node:crypto";
import { groupBy } from "../../core/records.js";
import { METHOD_VERSION, NODE_VERSION, VERSION } from "../../core/version.js";
import type { StoredAnswer } from "../../store/jobs/valuations.js";
import type { Task } from "../../valuation/tasks.js";

export interface Answer {
  readonly values: Float64Array;
  readonly worker: string;
  readonly nodeVersion: string;
}

const hashOf = (labels: readonly unknown[], text: string): string =>
  createHash("sha256").update(JSON.stringify(labels)).update(text).digest("hex");

/** The hash of every byte of an encoded task, and of the versions that are to work it out. */
export const keyOf = (task: string): string => hashOf([VERSION, METHOD_VERSION], task);

const sealOf = ({ key, method_version, node_version, worker, answer }: Omit<StoredAnswer, "seal">): string =>
  hashOf([key, method_version, node_version, worker], answer);

export function sealed(key: string, answer: string, worker: string): StoredAnswer {
  const stored = { key, answer, worker, method_version: METHOD_VERSION, node_version: NODE_VERSION };
  return { ...stored, seal: sealOf(stored) };
}

/** An answer is undefined if it was changed, moved from another task or worked out by another method. */
export function unsealed(stored: StoredAnswer): Answer | undefined {
  const { answer, worker, method_version, node_version: nodeVersion, seal } = stored;
  if (seal !== sealOf(stored) || method_version !== METHOD_VERSION || !worker || !nodeVersion)
    return undefined;
  return { values: decode(answer), worker, nodeVersion };
}

const SAMPLED_ONE_IN = 20;

/** Draws one item in twenty of each group, and at least one. The draw has no seed, so nobody can know it beforehand. */
export function sampleOf<Item>(items: readonly Item[], groupOf: (item: Item) => string): Item[] {
  return [...groupBy(items, groupOf).values()].flatMap((group) => {
    const left = [...group];
    const size = Math.ceil(group.length / SAMPLED_ONE_IN);
    return Array.from({ length: size }, () => left.splice(randomInt(left.length), 1)[0]!);
  });
}

/** Another processor or release of Node may differ in the last bits of each step, and by no more than these. */
const RELATIVE_ERROR = 1e-10;
const ERROR_OF_LARGEST = 1e-13;
/** A scenario task answers with the difference of two values of a policy, so it has the error of those values. */
const SHORTFALL_ERROR = 1e-7;

export function agrees(task: Pick<Task, "kind">, given: Float64Array, own: Float64Array): boolean {
  const largest = own.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const floor = ERROR_OF_LARGEST * largest + (task.kind === "scenarios" ? SHORTFALL_ERROR : 0);
  return (
    given.length === own.length &&
    own.every(
      (value, index) =>
        Object.is(value, given[index]) ||
        Math.abs(value - given[index]!) <= RELATIVE_ERROR * Math.abs(value) + floor,
    )
  );
}

const VECTORS = { float64: Float64Array, int32: Int32Array } as const;

/** A task or an answer as JSON, with every bit of its vectors kept. */
export function encode(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) => {
    if (!(member instanceof Float64Array || member instanceof Int32Array)) return member;
    const base64 = Buffer.from(member.buffer, member.byteOffset, member.byteLength).toString("base64");
    return { vector: member instanceof Int32Array ? "int32" : "float64", base64 };
  });
}

export function decode<Value>(text: string): Value {
  return JSON.parse(text, (_, member: { vector?: keyof typeof VECTORS; base64: string } | null) =>
    member?.vector
      ? new VECTORS[member.vector](Uint8Array.from(Buffer.from(member.base64, "base64")).buffer)
      : member,
  ) as Value;
}
