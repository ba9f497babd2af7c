// What a close and its two runs must agree on.
import type { Place } from "../errors.js";
import { type Period, isInPeriod } from "../model/calendar.js";
import type { Presence } from "../model/close.js";
import type { Run } from "../model/run.js";
import { segmentSettings } from "./close-file.js";
import type { CloseYaml } from "./close-schema.js";
import { type Scope, outsidePeriod } from "./movements.js";
import type { Problems } from "./problems.js";
import { notOneOf, quote } from "./wording.js";
import type { KeyPath, YamlFile } from "./yaml-file.js";

/** A run that a close names. */
export interface NamedRun {
  readonly run: Run;
  /** The place of one of its keys or, for a stored run, the key of the close that names it. */
  readonly place: (...path: KeyPath) => Place;
}

interface Parties {
  readonly yaml: YamlFile;
  readonly given: CloseYaml;
  readonly opening: NamedRun;
  readonly closing: NamedRun;
  readonly problems: Problems;
}

function periodOf({ opening, closing, problems }: Parties): Period | undefined {
  const period = { from: opening.run.date, to: closing.run.date };
  if (opening.run.name === closing.run.name && period.from !== period.to) {
    const message = `both runs are named ${quote(closing.run.name)}, so each would be stored as a new version of the other. Give each date its own name`;
    problems.add(closing.place("name"), message);
  }
  if (period.to > period.from) return period;
  problems.add(
    closing.place("date"),
    `the closing date, ${period.to}, is not after the opening date, ${period.from}`,
  );
  return undefined;
}

/** A segment's joining or leaving must be declared, so that a renamed one cannot pass as both. */
function presenceOf(name: string, { yaml, given, opening, closing, problems }: Parties): Presence {
  const [inOpening, inClosing] = [opening.run.segments.has(name), closing.run.segments.has(name)];
  const presence = !inOpening ? "acquired" : !inClosing ? "divested" : "continuing";
  const settings = segmentSettings(given, name);
  const where =
    presence === "continuing" ? "in both runs" : `only in the ${inOpening ? "opening" : "closing"} run`;

  for (const event of ["acquired", "divested"] as const) {
    if (settings?.[event] && presence !== event) {
      problems.add(
        yaml.place("segments", name, event),
        `${quote(name)} is ${where}, so it cannot be ${event}`,
      );
    }
  }
  if (presence === "continuing") return presence;
  if (!settings?.[presence]) {
    problems.add(
      (inOpening ? opening : closing).place("segments", name),
      `the segment ${quote(name)} is ${where}. Give it the same name in both runs, or declare it in ` +
        `${yaml.file.shown} with ${presence}: true`,
    );
    // Its ledger rows and exits are probably right, and should not be reported as well.
    return "continuing";
  }
  if (settings.capital_flows.length) {
    const message = `${quote(name)} is ${presence}, so it has no movements within the period`;
    problems.add(yaml.place("segments", name, "capital_flows"), message);
  }
  return presence;
}

function checkCurrencies({ given, opening, closing, problems }: Parties): void {
  for (const { run, place } of [opening, closing]) {
    for (const [name, { currency }] of run.segments) {
      if (currency === given.currency) continue;
      problems.add(
        place("segments", name, "currency"),
        `the segment ${quote(name)} is in ${currency} and the close in ${given.currency}. Closes in several currencies are not supported`,
      );
    }
  }
}

/** No step adopts a product's type, so a change in it would come out as unexplained. */
function checkProductTypes({ opening, closing, problems }: Parties): void {
  for (const [name, { products }] of closing.run.segments) {
    for (const [code, { type }] of products) {
      const before = opening.run.segments.get(name)?.products.get(code)?.type;
      if (!before || before === type) continue;
      problems.add(
        closing.place("segments", name, "products", code, "type"),
        `${quote(code)} is ${type} in the closing run and ${before} in the opening run. A different product needs a different name`,
      );
    }
  }
}

function checkSettings(
  { yaml, given, problems }: Parties,
  names: string[],
  period: Period | undefined,
): void {
  for (const [name, { capital_flows }] of Object.entries(given.segments)) {
    if (!names.includes(name)) {
      problems.add(yaml.place("segments", name), notOneOf(name, "a segment of either run", names));
    }
    capital_flows.forEach(({ date }, index) => {
      if (!period || isInPeriod(date, period)) return;
      problems.add(yaml.place("segments", name, "capital_flows", index, "date"), outsidePeriod(date, period));
    });
  }
}

/** Reports every disagreement, and returns the period and the segments that the close covers. */
export function checkClose(parties: Parties): Scope {
  const { yaml, given, opening, closing, problems } = parties;
  const period = periodOf(parties);
  const names = [...new Set([...opening.run.segments.keys(), ...closing.run.segments.keys()])];
  const segments = new Map(names.map((name) => [name, presenceOf(name, parties)]));
  checkCurrencies(parties);
  checkProductTypes(parties);
  checkSettings(parties, names, period);
  if (!given.ledger && [...segments.values()].includes("continuing")) {
    problems.add(yaml.place("ledger"), "is missing. Expected the file of the period's cash flows and tax");
  }
  return { period, segments };
}
