// Ages as national life tables print them: "5 years", "5–6", "under 1", and an open last age such as "110+".

export type AgeLabel =
  | { readonly kind: "single" | "open"; readonly age: number }
  | { readonly kind: "band"; readonly age: number; readonly to: number };

const YEARS = "(?:y|yrs?|years?(?: old)?|jahre?|ans?|años?|anni|anos?|jaar)";
const AND_OVER =
  "(?:\\+|plus|(?:and|or|&|und|u\\.|oder|et|ou|y|o|e|en|of) ?(?:over|older|above|more|up|älter|mehr|plus|más|oltre|più|mais|ouder))";

const SINGLE = new RegExp(`^(?:y|age )?(\\d{1,3}) ?${YEARS}?$`);
const OPEN = new RegExp(`^(?:(?:>=|≥|y_ge) ?(\\d{1,3})|(\\d{1,3}) ?${YEARS}? ?${AND_OVER}(?: ${YEARS})?)$`);
const FIRST_YEAR = new RegExp(`^(?:<|under|less than|y_lt) ?1 ?${YEARS}?$`);
const INTERVAL = new RegExp(`^(\\d{1,3}) ?(?:\\p{Pd}|to) ?(\\d{1,3}) ?${YEARS}?$`, "u");

/** Nothing for a plain number, which the general reader takes, or for text that is no age. */
export function ageLabel(written: string): AgeLabel | undefined {
  const text = written.toLowerCase().replace(/\s+/g, " ");
  if (/^\d+$/.test(text)) return undefined;
  if (FIRST_YEAR.test(text)) return { kind: "single", age: 0 };
  const [single, open, interval] = [SINGLE.exec(text), OPEN.exec(text), INTERVAL.exec(text)];
  if (single) return { kind: "single", age: Number(single[1]) };
  if (open) return { kind: "open", age: Number(open[1] ?? open[2]) };
  if (!interval) return undefined;
  const [age, to] = [Number(interval[1]), Number(interval[2])];
  // "5–6" is the year between two birthdays. Bands of two years would leave every other age missing.
  return to === age + 1 ? { kind: "single", age } : { kind: "band", age, to };
}
