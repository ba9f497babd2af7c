// Tasks and answers as JSON, with every bit of their vectors kept.
const VECTORS = { float64: Float64Array, int32: Int32Array } as const;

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
