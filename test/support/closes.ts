import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { inject } from "vitest";
import { InputError, run } from "../../src/index.js";
import { load } from "../../src/app/load/load.js";
import { perform } from "../../src/app/close/perform.js";
import { mcevTables } from "../../src/bases/mcev/statements.js";

export const scratchFolder = () => path.join(inject("scratch"), randomUUID());

export function writeFolder(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

const runYaml = (name, date, netWorth) => `name: ${name}
date: ${date}
economics:
  EUR: {curve: curve.csv, inflation: 0.02}
segments:
  life:
    currency: EUR
    net_worth: ${netWorth}
    tax_rate: 0.25
    policies: ${date.slice(0, 4)}.csv
    products:
      TERM:
        type: term
        mortality: {table: q.csv}
        lapse: [0.1, 0.05]
        expenses: {maintenance: 40}
        required_capital: {sum_at_risk: 0.002}
`;

const HEADER = "policy_id,product,sex,issue_date,issue_age,term_years,count,benefit,annual_premium";

/** A close that reconciles. It has no reserves, so its ledger adds up to the change in net worth by hand. */
const TINY = {
  "close.yaml": `name: tiny
currency: EUR
opening: opening.yaml
closing: closing.yaml
exits: exits.csv
ledger: ledger.csv
segments:
  life:
    capital_flows:
      - {label: Dividend, date: 2026-06-30, amount: -5000}
`,
  "opening.yaml": runYaml("start", "2025-12-31", 2_000_000),
  "closing.yaml": runYaml("end", "2026-12-31", 2_049_000),
  "curve.csv": "term,rate\n1,0.02\n5,0.025\n10,0.03\n",
  "q.csv": `age,q\n${Array.from({ length: 71 }, (_, i) => `${30 + i},${i < 70 ? 0.005 : 1}\n`).join("")}`,
  "2025.csv": `${HEADER}\nA1,TERM,M,2020-03-15,40,20,100,100000,800.50\nA2,TERM,F,2022-07-01,35,10,50,50000,400\nA3,TERM,F,2019-01-20,50,15,1,80000,900\n`,
  "2026.csv": `${HEADER}\nA1,TERM,M,2020-03-15,40,20,95,100000,800.50\nA2,TERM,F,2022-07-01,35,10,49,50000,400\nN1,TERM,M,2026-05-10,45,10,10,60000,600\n`,
  "exits.csv": `segment,policy_id,date,cause,count
life,A1,2026-04-30,lapse,5
life,A2,2026-08-31,death,1
life,A3,2026-02-28,lapse,
`,
  "ledger.csv": `segment,item,business,amount
life,premiums,existing,97000
life,expenses,existing,6100
life,death_claims,existing,50000
life,investment_income,existing,27600
life,premiums,new,4000
life,expenses,new,500
life,tax,,18000
`,
};

export const tiny = (edits) => edited(TINY, edits);

/** An edit is a whole file, a function of it, or [old, new] pairs that must each match. */
export function edited(original, edits = {}) {
  const files = { ...original };
  for (const [name, edit] of Object.entries(edits)) {
    if (!Array.isArray(edit)) files[name] = typeof edit === "function" ? edit(files[name]) : edit;
    for (const [from, to] of Array.isArray(edit) ? (Array.isArray(edit[0]) ? edit : [edit]) : []) {
      if (!files[name].includes(from)) throw new Error(`${name} has no ${from}`);
      files[name] = files[name].replaceAll(from, () => to);
    }
  }
  return files;
}

export const append = (more) => (text) => text + more;

export const closeFile = (files) => path.join(writeFolder(files), "close.yaml");

export function runFiles(session, files, options = {}) {
  return run(closeFile(files), { database: session, out: scratchFolder(), ...options });
}

/** The stages up to the result, without the cost of a workbook. */
export const resultOf = (session, files) => resultAt(session, closeFile(files));

export async function resultAt(session, file) {
  const { close } = await load(session, file, "close");
  return mcevTables((await perform(session, await session.database(), close.id)).result);
}

/** The lines of the error that loading gives, with paths from the close's folder. */
export async function errorsOf(session, files) {
  const file = closeFile(files);
  const error = await load(session, file, "close").then(
    () => new Error("the close was accepted"),
    (error) => error,
  );
  if (!(error instanceof InputError)) throw error;
  return error.message.replaceAll(path.dirname(file) + path.sep, "").split("\n");
}

export const stepOf = (result, id, segment = 0) =>
  result.segments[segment].steps.find((step) => step.id === id);
/** The tiny close has one curve for both dates, and is always warned of that. These are its other warnings. */
export const warningsOf = (result) =>
  result.warnings.filter(({ id }) => id !== "same_curve").map(({ message }) => message);
export const failures = (result) =>
  result.checks.filter(({ passed }) => !passed).map(({ message }) => message);
