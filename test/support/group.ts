import { append, edited, tiny } from "./closes.js";

const us = (netWorth, file) => `  us:
    currency: USD
    net_worth: ${netWorth}
    projection: ${file}
`;

const run = (netWorth, file) => (text) =>
  text
    .replace("segments:", "  USD: {curve: 0}\nsegments:")
    .replace("    products:", "    assets: {bonds: bonds.csv}\n    products:") + us(netWorth, file);

/**
 * The tiny close with a table of every kind. It reconciles, and the dollar curve is nil, so the projected
 * segment's figures are plain sums: it opens at 50,000 + 30,000.50 + 20,000 − 4,000.
 */
const GROUP = tiny({
  "opening.yaml": run(50_000, "us-2025.csv"),
  "closing.yaml": run(78_500.5, "us-2026.csv"),
  "2025.csv": append("S1,TERM,M,2018-11-23,38,20,1,1250000,4100.25\n"),
  "close.yaml": append(`    blocks:
      - {id: sale, event: divested, policies: sold.csv, assets: 0}
  us:
    bridge:
      - {id: sales, line: new_business, projection: us-2026.csv, net_worth_change: -1500}
  uk:
    currency: GBP
    reported: uk.csv
    lines: {experience: [Lapses, Expenses]}
fx:
  USD: {opening: 0.9, average: 0.85, closing: 0.8}
  GBP: {opening: 1.2, average: 1.25, closing: 1.1}
`),
  "sold.csv": "policy_id,buyer\nS1,Another\n",
  "bonds.csv": "month,cashflow\n12,1500.25\n24,101500\n",
  "us-2025.csv": "month,profit,required_capital,tvfog\n0,0,10000,4000\n12,30000.5,6000,1000\n24,20000,0,0\n",
  "us-2026.csv": "month,profit,required_capital,tvfog\n0,0,7000,1200\n12,26000,0,0\n",
  "uk.csv": `line,fs,rc,vif,total
opening,1000,3000,6000,10000
new_business,-1200.5,400,1500,699.5
Lapses,100,-50,-250,-200
Expenses,-30,0,0,-30
closing_adjustments,-500,0,0,-500
closing,-630.5,3350,7250,9969.5
`,
});

/** The group's assets ask for sensitivities, which warn of all that it lacks for them. */
export const NO_SENSITIVITIES = ["fx:", "disclosures: {sensitivities: false}\nfx:"];

export const group = (edits) => edited(GROUP, edits);

/** The group with a row in every table of the database, but for the signatures. */
export const everything = () =>
  group({
    "2026.csv": ["49,50000,400", "49,45000,400"],
    "closing.yaml": [
      ["inflation: 0.02}", "inflation: 0.02, scenarios: {paths: paths.csv}}"],
      ["    products:\n", "    products:\n      UNIT: {type: variable_annuity, mortality: {table: q.csv}}\n"],
    ],
    "paths.csv":
      "scenario,month,deflator,equity,yield\n1,0,1,1,0.03\n1,12,0.97,1.2,0.04\n2,0,1,1,0.03\n2,12,0.99,0.84,0.02\n",
    "close.yaml": [
      ["fx:", "shapley: true\nnon_covered: {Holding: {opening: 5, closing: 5}}\nfx:"],
      ["    blocks:", "    commentary: {policy_changes: Reduced cover.}\n    blocks:"],
    ],
  });

/** A close of one reported table. */
export const reported = (table, settings = "") => ({
  "close.yaml": `name: published
currency: EUR
period: {from: 2025-12-31, to: 2026-12-31}
segments:
  life:
    reported: table.csv
${settings.replace(/^(?=.)/gm, "    ")}
`,
  "table.csv": table,
});
