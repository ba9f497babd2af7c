// The parts of a zip by name. fflate goes through the whole directory for each part that it is asked for, which
// in a workbook of many sheets takes the square of their number.
import { inflateSync } from "fflate";

export interface ZipPart {
  /** The size when unzipped, as the directory states it. */
  readonly size: number;
  bytes(): Uint8Array;
}

const [DIRECTORY_ENTRY, DIRECTORY_END, ZIP64_LOCATOR, ZIP64_END] = [
  0x02014b50, 0x06054b50, 0x07064b50, 0x06064b50,
];
const [STORED, DEFLATED] = [0, 8];
/** Stands for a size or an offset that is in the entry's Zip64 field. */
const IN_ZIP64_FIELD = 0xffffffff;
/** Deflate cannot shrink data by more than this factor. */
const BEST_COMPRESSION = 1032;

const uint64At = (zip: Buffer, at: number): number => Number(zip.readBigUInt64LE(at));

/** The directory's last record is followed only by a comment of up to 65,535 bytes. */
function directoryOf(zip: Buffer): { entries: number; offset: number } {
  for (let end = zip.length - 22; end >= Math.max(0, zip.length - 22 - 65_535); end--) {
    if (zip.readUInt32LE(end) !== DIRECTORY_END) continue;
    const large = end >= 20 && zip.readUInt32LE(end - 20) === ZIP64_LOCATOR ? uint64At(zip, end - 12) : -1;
    return large >= 0 && large < end && zip.readUInt32LE(large) === ZIP64_END
      ? { entries: uint64At(zip, large + 32), offset: uint64At(zip, large + 48) }
      : { entries: zip.readUInt16LE(end + 8), offset: zip.readUInt32LE(end + 16) };
  }
  throw new RangeError();
}

/** An entry's size, its zipped size and its offset, which is the order that a Zip64 field keeps too. */
function extentOf(zip: Buffer, entry: number, extra: Buffer): [number, number, number] {
  let field = 0;
  while (field + 4 < extra.length && extra.readUInt16LE(field) !== 1)
    field += 4 + extra.readUInt16LE(field + 2);
  let taken = 0;
  const at = (place: number): number => {
    const value = zip.readUInt32LE(entry + place);
    return value === IN_ZIP64_FIELD ? uint64At(extra, field + 4 + 8 * taken++) : value;
  };
  return [at(24), at(20), at(42)];
}

function partAt(zip: Buffer, entry: number, extra: Buffer): ZipPart {
  const [method, [size, zipped, offset]] = [zip.readUInt16LE(entry + 10), extentOf(zip, entry, extra)];
  const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  if (start + zipped > zip.length || (method === DEFLATED && size > BEST_COMPRESSION * zipped))
    throw new RangeError();
  return {
    size,
    bytes() {
      const data = zip.subarray(start, start + zipped);
      if (method === DEFLATED) return inflateSync(data, { out: new Uint8Array(size) });
      if (method !== STORED) throw new Error(`unknown compression type ${method}`);
      return data;
    },
  };
}

/** A zip's parts, by their names in lower case. */
export function zipParts(bytes: Uint8Array): Map<string, ZipPart> {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const parts = new Map<string, ZipPart>();
  try {
    const { entries, offset } = directoryOf(zip);
    for (let [count, entry] = [0, offset]; count < entries; count++) {
      if (zip.readUInt32LE(entry) !== DIRECTORY_ENTRY) throw new RangeError();
      const nameEnd = entry + 46 + zip.readUInt16LE(entry + 28);
      const extraEnd = nameEnd + zip.readUInt16LE(entry + 30);
      const encoding = zip.readUInt16LE(entry + 8) & 0x800 ? "utf8" : "latin1";
      const name = zip.toString(encoding, entry + 46, nameEnd).toLowerCase();
      parts.set(name, partAt(zip, entry, zip.subarray(nameEnd, extraEnd)));
      entry = extraEnd + zip.readUInt16LE(entry + 32);
    }
  } catch (error) {
    // A Buffer throws this too, for any offset that is outside the file.
    throw error instanceof RangeError ? new Error("invalid zip data") : error;
  }
  return parts;
}
