import type { Actions } from "./actions.js";

/** The examples in --help. They use double quotes only, which every shell reads alike. */
export const EXAMPLES: Readonly<Record<keyof Actions, readonly string[]>> = {
  init: ["demo", "large --policies 1000000"],
  run: ["demo/close.yaml", 'demo/close.yaml --units millions --reason "Late claims"'],
  load: ["demo/close.yaml", "demo/closing/run.yaml --database postgres://localhost/mcev"],
  close: ["FY2026", "FY2026 --distributed --out year-end"],
  list: ["", "--json"],
  report: ["FY2026@1 --units thousands"],
  value: ["demo/closing/run.yaml --cashflows flows.csv", "YE2026 --basis solvency2"],
  sensitivities: ["YE2026"],
  "new-business": ["YE2026 --months 6"],
  scenarios: ["run.yaml --out paths.csv --years 50"],
  explain: [
    "FY2026 --segment savings --step policy_changes --top 25",
    "FY2026 --segment savings --step policy_changes --policy S0000042 --out policy.xlsx",
  ],
  verify: ["FY2026", "FY2026@1.zip"],
  "sign-off": ["FY2026"],
  pack: ["FY2026 --out for-audit.zip", "FY2026 --sources year-end --sources archive/2025"],
  log: ["", "FY2026"],
  roles: ["--print"],
  reconcile: ["--year-end 3", '--accept FY2026 --reason "Lapse error"'],
  diff: ["FY2026@1 FY2026@2", "YE2025 YE2026"],
  "schedule add": [
    'nightly reconcile --cron "0 6 * * *" --tz Europe/Berlin',
    'month-end run close.yaml --cron "0 2 3 * *"',
  ],
  "schedule list": [""],
  "schedule remove": ["nightly"],
  "schedule fire": ["nightly"],
  "schedule history": ["nightly --limit 5"],
  worker: ["--database postgres://localhost/mcev"],
};

export const examplesOf = (name: keyof Actions): string =>
  ["", "Examples:", ...EXAMPLES[name].map((words) => `  mcev ${name} ${words}`.trimEnd())].join("\n");
