import type { Close, CloseSegment, Presence } from "../model/close.js";
import type { LedgerEntry } from "../model/ledger.js";
import type { CloseYaml } from "./close-schema.js";

export function segmentSettings(given: CloseYaml, name: string): CloseYaml["segments"][string] | undefined {
  return Object.hasOwn(given.segments, name) ? given.segments[name] : undefined;
}

/** A close.yaml and its ledger as one close, with an entry for every segment of either run. */
export function assembleClose(
  given: CloseYaml,
  presences: ReadonlyMap<string, Presence>,
  ledger: readonly LedgerEntry[],
): Close {
  const segments = [...presences].map(([name, presence]): CloseSegment => {
    const settings = segmentSettings(given, name);
    const commentary = Object.entries(settings?.commentary ?? {});
    return {
      name,
      presence,
      tolerance: settings?.tolerance ?? given.tolerance,
      capitalFlows: settings?.capital_flows ?? [],
      commentary: new Map(commentary.flatMap(([step, text]) => (text ? [[step, text]] : []))),
      ledger: ledger.filter((entry) => entry.segment === name),
    };
  });
  const { name, currency, new_business, shapley, review, classify } = given;
  return { name, currency, options: { new_business, shapley, review, classify }, segments };
}
