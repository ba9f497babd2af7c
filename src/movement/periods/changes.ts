// Compares two versions of an input, key by key.
import { contentHash } from "../../core/content-hash.js";
import { Decimal, sum } from "../../core/money.js";
import { groupBy } from "../../core/records.js";
import { type MortalityTable, mapTables } from "../../valuation/run/product.js";
import { type Projection, pointsOf } from "../../valuation/run/projection.js";
import type { Run } from "../../valuation/run/run.js";
import { type Close, listsOf } from "../close.js";

export interface Change {
  /** The input's path of keys in run.yaml or close.yaml. */
  readonly input: string;
  /** A value is null where that version does not have the input. */
  readonly before: string | null;
  readonly after: string | null;
}

function entriesOf(value: unknown): Map<string, unknown> | undefined {
  if (value instanceof Map) return value as Map<string, unknown>;
  const isLeaf =
    typeof value !== "object" || value === null || Array.isArray(value) || Decimal.isDecimal(value);
  return isLeaf ? undefined : new Map(Object.entries(value));
}

const sortedJson = (item: object): string => JSON.stringify(item, Object.keys(item).sort());

function shown(value: unknown): string | null {
  if (value === undefined || value === null) return null;
  if (Array.isArray(value))
    return `[${value.map((item) => (typeof item === "object" ? sortedJson(item as object) : shown(item))).join(", ")}]`;
  if (Decimal.isDecimal(value)) return value.toFixed();
  return typeof value === "string" ? value : typeof value === "object" ? "present" : JSON.stringify(value);
}

/** Something that only one version has is one change, however many keys it holds. */
export function changesBetween(before: unknown, after: unknown, path: readonly string[] = []): Change[] {
  const [a, b] = [entriesOf(before), entriesOf(after)];
  if (a && b)
    return [...new Set([...a.keys(), ...b.keys()])].flatMap((key) =>
      changesBetween(a.get(key), b.get(key), [...path, key]),
    );
  return shown(before) === shown(after)
    ? []
    : [{ input: path.join("."), before: shown(before), after: shown(after) }];
}

const keyed = <Item>(
  items: readonly Item[],
  entry: (item: Item, index: number) => [string, unknown],
): Map<string, unknown> => new Map(items.map(entry));

const byMonth = (projection: Projection | undefined): unknown =>
  projection && keyed(pointsOf(projection), ({ month, ...point }) => [`month ${month}`, point]);

/** A mortality table is compared by its rates alone, since a renamed file is the same table. */
const tableOf = ({ hash }: MortalityTable): string => `the rates with hash ${hash.slice(0, 12)}`;

/** A run without its policies, under the keys that its user knows. */
export function runInputs({ date, economics, segments }: Run): unknown {
  return {
    date,
    economics: keyed([...economics], ([currency, { curve, method, curveDate, scenarios, ...rest }]) => [
      currency,
      {
        ...rest,
        scenarios: scenarios && {
          ...scenarios,
          paths: scenarios.paths && `the paths with hash ${contentHash(scenarios.paths).slice(0, 12)}`,
        },
        curve: {
          ...method,
          date: curveDate,
          ...Object.fromEntries(curve.map(({ term, rate }) => [`term ${term}`, rate])),
        },
      },
    ]),
    segments: keyed([...segments], ([name, segment]) => {
      const { currency, netWorth, assumptions } = segment;
      const { assets } = assumptions;
      const bonds = [...groupBy(assets?.bonds ?? [], ({ month }) => `month ${month}`)];
      const own =
        segment.kind === "projected"
          ? { projection: byMonth(segment.projection) }
          : {
              results_by: segment.dimensions,
              products: keyed([...segment.products], ([code, product]) => [
                code,
                mapTables(product, tableOf),
              ]),
            };
      const held = assets && {
        ...assets,
        bonds: keyed(bonds, ([month, rows]) => [
          month,
          sum(rows.map(({ cashflow }) => new Decimal(cashflow))),
        ]),
      };
      return [name, { currency, net_worth: netWorth, ...assumptions, assets: held, ...own }];
    }),
  };
}

/** A close without its runs, exits and blocks' policies. */
export function closeInputs({ currency, period, options, fx, segments, nonCovered, basis }: Close): unknown {
  if (basis)
    return {
      currency,
      period,
      fx,
      segments: keyed(basis.segments, ({ name, settings, ...rest }) => [name, { ...rest, ...settings }]),
    };
  return {
    currency,
    period,
    ...options,
    fx,
    segments: keyed(segments, (segment) => {
      const { name, kind, currency, presence, tolerance, commentary, explainedAmounts } = segment;
      const { capitalFlows, ledger, blocks, bridge, rows } = listsOf(segment);
      const items = groupBy(ledger, ({ item, business, tags }) =>
        [
          item,
          business,
          ...Object.keys(tags)
            .sort()
            .map((tag) => tags[tag]),
        ].join(", "),
      );
      return [
        name,
        {
          kind,
          currency,
          presence,
          tolerance,
          commentary,
          commentary_amounts: explainedAmounts ?? new Map(),
          capital_flows: keyed(capitalFlows, ({ label, date, amount, timing }, index) => [
            `${index + 1}`,
            `${label}, ${date}, ${amount.toFixed()}, ${timing}`,
          ]),
          ledger: keyed([...items], ([item, entries]) => [item, sum(entries.map(({ amount }) => amount))]),
          blocks: keyed(blocks, ({ id, ...block }) => [id, block]),
          bridge: keyed(bridge, ({ id, projection, netWorthChange, ...run }, index) => [
            id,
            {
              ...run,
              position: index + 1,
              net_worth_change: netWorthChange,
              projection: byMonth(projection),
            },
          ]),
          reported: keyed(rows, ({ id, label, line, printed }) => [id, { label, line, ...printed }]),
        },
      ];
    }),
    non_covered: keyed(nonCovered, ({ name, stated, ...rest }) => [name, { ...rest, ...stated }]),
  };
}
