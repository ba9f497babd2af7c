import type { Place } from "../errors.js";
import type { Problems } from "./problems.js";
import { quote } from "./wording.js";

interface Sighting {
  readonly place: Place;
  readonly text: string;
}

/**
 * Where commas do not part the cells, they may be decimal marks, and points may then part thousands.
 * This reads either as a decimal mark, and refuses the file unless its numbers as a whole bear that out.
 */
export class DecimalMarks {
  readonly #certain = new Map<string, Sighting>();
  readonly #doubtful = new Map<string, Sighting>();

  /** The number with a decimal point. */
  read(text: string, place: () => Place): string {
    const [, whole, mark, fraction] = /^[+-]?(\d*)([.,])(\d+)(?:[eE][+-]?\d+|\s*%)?$/.exec(text) ?? [];
    if (!mark) return text;
    const couldBeThousands = /^[1-9]\d{0,2}$/.test(whole!) && fraction!.length === 3;
    const sightings = couldBeThousands ? this.#doubtful : this.#certain;
    if (!sightings.has(mark)) sightings.set(mark, { place: place(), text });
    return text.replace(",", ".");
  }

  confirm(problems: Problems): void {
    const [point, comma] = [this.#certain.get("."), this.#certain.get(",")];
    if (point && comma) {
      const other = `row ${point.place.row} has a decimal point (${quote(point.text)})`;
      problems.add(comma.place, `${quote(comma.text)} has a decimal comma, but ${other}. Use one throughout`);
    }
    for (const [mark, { place, text }] of this.#doubtful) {
      if (this.#certain.has(mark)) continue;
      problems.add(
        place,
        `${quote(text)} is ambiguous: the "${mark}" could part thousands or be a decimal mark. Save the file ` +
          "with no thousands separators, or with a fourth decimal place",
      );
    }
  }
}
